//! A plan under way. 2APL substitutes bindings into the rest of a plan; here the steps stay as they were compiled, and
//! each part of the plan has the values of its variables beside it.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use fleece_logic::{
    Bindings, Clause, Fault, Kind, Origin, PureFunctions, Renaming, Shared, Sym, Term, Var, deeper,
};
use fleece_program::twoapl::code::{Block, Instruction, Operation, Rule};
use fleece_runtime::{Ticket, Timer};
use rustc_hash::FxHashMap;

use crate::prolog::arithmetic;

pub(crate) type PlanId = u64;

/// Each agent counts its own plans, so that its cycles do not depend on those of others.
#[derive(Clone)]
pub(crate) struct Numbering {
    pub agent: Sym,
    made: PlanId,
}

impl Numbering {
    pub fn new(agent: Sym) -> Numbering {
        Numbering { agent, made: 0 }
    }

    pub fn take(&mut self) -> PlanId {
        self.made += 1;
        self.made
    }
}

#[derive(Clone)]
pub(crate) struct Plan {
    /// The last comes first. None is finished.
    frames: Vec<Frame>,
    pub bindings: Bindings,
    /// The goal, message or event that it is for. A reactive rule has `true`, and an initial plan `[]`.
    pub cause: Term,
    pub purpose: Option<Purpose>,
    /// Why its first step did not go through when it was last tried.
    pub hitch: Option<Hitch>,
    /// Until when an external action is retried in silence.
    pub patience: Option<(Duration, Timer)>,
    /// Of the external action that is under way.
    pub ticket: Option<Ticket>,
    /// At this many slots, those that no step can reach are dropped.
    tidy_at: u32,
    blocks_entered: u64,
}

/// The PG-rule that made a plan, and its head as it was instantiated.
#[derive(Clone)]
pub(crate) struct Purpose {
    pub rule: usize,
    pub head: Clause,
    /// Those of the goal that it was made for.
    pub atoms: Vec<Term>,
    /// It was still wanted after its agent had lost so many goals.
    pub wanted_after: Option<u64>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Hitch {
    /// PR-rules may repair it.
    Failed(Cow<'static, str>),
    Waits(Cow<'static, str>),
}

#[derive(Clone)]
pub(crate) struct Frame {
    block: Block,
    next: usize,
    pub scope: Scope,
    /// Neighbouring frames with the same number are one atomic block.
    atomic: Option<u64>,
}

#[derive(Clone)]
pub(crate) struct Scope {
    /// By slot of the rule, over the plan's bindings.
    pub values: Arc<[Term]>,
    pub call: Arc<Call>,
}

/// One application of a rule, for views.
pub(crate) struct Call {
    /// As written, if an abstract action called it.
    pub head: Option<Term>,
    pub variables: Shared<Vec<Sym>>,
    /// The block and step, in the next call out, that led to it.
    pub site: Option<(Block, usize)>,
}

impl<T: Into<Cow<'static, str>>> From<T> for Hitch {
    fn from(reason: T) -> Hitch {
        Hitch::Failed(reason.into())
    }
}

impl Hitch {
    pub fn reason(&self) -> &str {
        let (Hitch::Failed(reason) | Hitch::Waits(reason)) = self;
        reason
    }
}

/// A written term with its variables' values, and with the arithmetic done that was marked and has numbers.
pub(crate) fn fill(written: &Term, value: &impl Fn(Var) -> Term, bindings: &mut Bindings) -> Term {
    match written {
        _ if !written.is_evaluable() => {
            written.replace_variables(&mut |variable| bindings.resolve(&value(variable), &mut PureFunctions))
        }
        Term::Node(node) => deeper(|| {
            let mut node = node.map(|part| fill(part, value, bindings));
            if node.kind == Kind::Arithmetic {
                node.kind = Kind::Literal;
                match node.arguments.iter().map(Term::as_number).collect::<Option<Vec<f64>>>() {
                    None => {}
                    Some(numbers) => match arithmetic::apply(node.functor.as_str(), &numbers) {
                        Some(number) if number.is_finite() => return Term::number(number),
                        _ => bindings.fail_with(Fault::DivisionByZero),
                    },
                }
            }
            node.into_term()
        }),
        list => Term::list(list.items().map(|item| fill(item, value, bindings))),
    }
}

/// For [`fill`], where a rule's variables have just been given the slots from `base`.
pub(crate) fn from_base(base: u32) -> impl Fn(Var) -> Term {
    move |variable| Term::Var(Var::new(base + variable.slot(), variable.name()))
}

impl Scope {
    /// Of a rule whose variables count from `base`.
    pub fn new(variables: &Shared<Vec<Sym>>, base: u32, bindings: &mut Bindings) -> Scope {
        Scope::of(Call { head: None, variables: variables.clone(), site: None }, base, bindings)
    }

    fn of(call: Call, base: u32, bindings: &mut Bindings) -> Scope {
        let value = |(name, slot): (&Sym, u32)| {
            bindings.resolve(&Term::Var(Var::new(slot, *name)), &mut PureFunctions)
        };
        Scope { values: call.variables.iter().zip(base..).map(value).collect(), call: Arc::new(call) }
    }

    pub fn value(&self, variable: Var) -> Term {
        self.values[variable.slot() as usize].clone()
    }

    pub fn fill(&self, written: &Term, bindings: &mut Bindings) -> Term {
        fill(written, &|variable| self.value(variable), bindings)
    }

    /// A copy that does not lean on the present bindings, with its open variables where `renaming` puts them.
    pub fn renamed(&self, renaming: &mut Renaming, bindings: &mut Bindings) -> Scope {
        let values = self.values.iter().map(|it| renaming.apply(&bindings.resolve(it, &mut PureFunctions)));
        Scope { values: values.collect(), call: self.call.clone() }
    }
}

impl Frame {
    pub fn site(&self) -> Option<&Instruction> {
        self.scope.call.site.as_ref().and_then(|(block, index)| block.get(*index))
    }

    /// Whether the step is the one that it has last left, or inside that, or inside a loop that it is in.
    pub fn has_made(&self, step: &Instruction) -> bool {
        fn holds(outer: &Instruction, step: &Instruction) -> bool {
            std::ptr::eq(outer, step)
                || deeper(|| outer.bodies.iter().flat_map(|body| body.iter()).any(|it| holds(it, step)))
        }
        self.block[self.next.saturating_sub(1)..].iter().take(2).any(|outer| holds(outer, step))
    }

    pub fn rest(&self) -> &[Instruction] {
        &self.block[self.next..]
    }

    /// Inside any brackets.
    pub fn next_step(&self) -> Option<&Instruction> {
        std::iter::successors(self.rest().first(), |step| step.bodies.first()?.first())
            .find(|step| step.operation != Operation::Atomic)
    }
}

impl Plan {
    /// The variables of `scope` are those of `bindings`.
    pub fn new(cause: Term, body: &Block, scope: Scope, bindings: Bindings) -> Box<Plan> {
        let (frames, purpose, hitch, patience) = Default::default();
        let mut plan = Plan {
            frames,
            bindings,
            cause,
            purpose,
            hitch,
            patience,
            ticket: None,
            tidy_at: 0,
            blocks_entered: 0,
        };
        plan.push(body, scope, None);
        plan.tidy();
        Box::new(plan)
    }

    pub fn initial(rule: &Rule<()>) -> Box<Plan> {
        let mut bindings = Bindings::new(rule.variables.len() as u32);
        Plan::new(Term::Nil, &rule.body, Scope::new(&rule.variables, 0, &mut bindings), bindings)
    }

    pub fn is_finished(&self) -> bool {
        self.frames.is_empty()
    }

    /// The one that comes first is first.
    pub fn frames(&self) -> impl ExactSizeIterator<Item = &Frame> {
        self.frames.iter().rev()
    }

    /// The innermost frame of each call. Its branches and loops are frames too.
    pub fn calls(&self) -> Vec<&Frame> {
        let mut frames: Vec<&Frame> = self.frames().collect();
        frames.dedup_by(|outer, inner| Arc::ptr_eq(&outer.scope.call, &inner.scope.call));
        frames
    }

    pub fn first_origin(&self) -> Option<Origin> {
        Some(self.frames.last()?.next_step()?.origin)
    }

    pub fn front(&self) -> Option<&Instruction> {
        self.frames.last()?.rest().first()
    }

    pub fn first_step(&self) -> Option<(Instruction, Scope)> {
        Some((self.front()?.clone(), self.frames.last()?.scope.clone()))
    }

    /// The atomic block that its first step is in.
    pub fn atomic(&self) -> Option<u64> {
        self.frames.last()?.atomic
    }

    fn push(&mut self, block: &Block, scope: Scope, atomic: Option<u64>) {
        if !block.is_empty() {
            self.frames.push(Frame { block: block.clone(), next: 0, scope, atomic });
        }
    }

    pub fn advance(&mut self) {
        if let Some(frame) = self.frames.last_mut() {
            frame.next += 1;
        }
        self.frames.pop_if(|frame| frame.rest().is_empty());
    }

    /// Puts a block before the first step.
    pub fn prepend(&mut self, block: &Block, scope: Scope) {
        self.push(block, scope, self.atomic());
    }

    /// Puts a block in place of the first step.
    pub fn expand(&mut self, block: &Block, scope: Scope) {
        let atomic = self.atomic();
        self.advance();
        self.push(block, scope, atomic);
    }

    /// Puts the body of a rule, whose variables count from `base`, in place of the first step.
    pub fn call(&mut self, rule: &Rule<Term>, base: u32) {
        let Some((top, below)) = self.frames.split_last() else { return };
        let is_last = top.rest().len() == 1
            && below.last().is_none_or(|it| !Arc::ptr_eq(&it.scope.call, &top.scope.call));
        // The call that ends with this step leaves no frame, so the new one takes its place.
        let site =
            top.scope.call.site.clone().filter(|_| is_last).or_else(|| Some((top.block.clone(), top.next)));
        let call = Call { head: Some(rule.head.clone()), variables: rule.variables.clone(), site };
        let scope = Scope::of(call, base, &mut self.bindings);
        self.expand(&rule.body, scope);
    }

    /// Opening a bracket takes no step.
    pub fn open_brackets(&mut self) {
        while let Some(frame) = self.frames.last()
            && let Some(Instruction { operation: Operation::Atomic, bodies, .. }) = frame.rest().first()
        {
            self.blocks_entered += 1;
            let (body, scope, atomic) = (bodies[0].clone(), frame.scope.clone(), frame.atomic);
            self.advance();
            self.push(&body, scope, atomic.or(Some(self.blocks_entered)));
        }
    }

    /// Drops the slots of finished calls now and then, so that an endless plan needs no endless memory.
    pub fn tidy(&mut self) {
        self.bindings.commit();
        if self.bindings.size() < self.tidy_at {
            return;
        }
        let (mut renaming, mut work) = (Renaming::default(), 32);
        for frame in &mut self.frames {
            frame.scope = frame.scope.renamed(&mut renaming, &mut self.bindings);
            work += frame.scope.values.len() as u32 + 1;
        }
        self.bindings = Bindings::new(renaming.size());
        self.tidy_at = renaming.size().saturating_add(work).saturating_mul(2);
    }

    /// All that is left, as one sequence. Its variables are added to `variables`, each with its value.
    pub fn flattened(&self, variables: &mut Vec<(Sym, Term)>) -> Vec<Instruction> {
        let mut steps = Vec::new();
        for frames in self.frames.chunk_by(|a, b| a.atomic == b.atomic).rev() {
            let mut own = Vec::new();
            for frame in frames.iter().rev() {
                let mut slots = FxHashMap::default();
                let mut place = |variable: Var| {
                    let slot = *slots.entry(variable.slot()).or_insert_with(|| {
                        variables.push((variable.name(), frame.scope.value(variable)));
                        variables.len() as u32 - 1
                    });
                    Term::Var(Var::new(slot, variable.name()))
                };
                own.extend(
                    frame.rest().iter().map(|it| it.map(&mut |term| term.replace_variables(&mut place))),
                );
            }
            match frames[0].atomic {
                None => steps.extend(own),
                Some(_) => {
                    let brackets = Instruction::new(Operation::Atomic, own[0].origin);
                    steps.push(Instruction { bodies: vec![own.into()], ..brackets });
                }
            }
        }
        steps
    }

    pub fn rewrite(&mut self, steps: Vec<Instruction>, variables: Vec<(Sym, Term)>) {
        let (names, values): (Vec<Sym>, Vec<Term>) = variables.into_iter().unzip();
        let call = Arc::new(Call { head: None, variables: names.into(), site: None });
        self.frames.clear();
        self.push(&steps.into(), Scope { values: values.into(), call }, None);
        self.tidy();
    }
}
