//! Running the first step of a plan.

use fleece_logic::{Bindings, Key, Origin, Renaming, Sym, Term};
use fleece_program::twoapl::Action;
use fleece_program::twoapl::code::{Instruction, Operation, Rule};

use fleece_runtime::Cause;

use super::{Cycle, Locus};
use crate::plan::{Hitch, Plan, PlanId, Scope, fill, from_base};
use crate::print::show;

/// Why a test action fails.
pub const FALSE_TEST: &str = "the test is false";
/// How many steps of an atomic block count as one cycle.
const STEPS_PER_CYCLE: usize = 1000;
const MOST_FRAMES: usize = 1_000_000;

pub(super) type Outcome = Result<(), Hitch>;

/// A step under way. Its plan is in no instance meanwhile.
pub(super) struct Step<'p> {
    /// The index of the plan's instance, until the step changes the tree.
    pub me: usize,
    pub id: PlanId,
    pub plan: &'p mut Plan,
    pub instruction: Instruction,
    pub scope: Scope,
}

impl Cycle<'_, '_> {
    pub(super) fn add_plan(&mut self, me: usize, plan: Box<Plan>, rule: Origin) {
        let id = self.next_plan();
        self.trace_plan(me, id, &plan, rule);
        if !plan.is_finished() {
            self.agent.tree[me].plans.insert(id, plan);
        }
    }

    /// One step, or an atomic block up to its end or a failure. Says whether the turn is over.
    pub(super) fn take_turn(&mut self, instance: Sym, id: PlanId) -> bool {
        let Some(mut plan) = self.running(instance).and_then(|me| self.agent.tree[me].plans.remove(&id))
        else {
            return true;
        };
        plan.open_brackets();
        let (block, mut steps_left, mut is_over) =
            (plan.atomic(), self.resumed.unwrap_or(STEPS_PER_CYCLE), false);
        while let Some(me) =
            self.running(instance).filter(|_| steps_left > 0 && !self.context.is_interrupted())
        {
            let is_resumed = self.resumed.take().is_some();
            if !is_resumed && self.is_needless(me, &mut plan) {
                self.trace_discard(me, id);
                self.stop_retrying(&mut plan);
                self.has_changed = true;
                return true;
            } else if is_over {
                break;
            } else if self.context.is_stepped() && !is_resumed && !plan.is_finished() {
                self.stop_before(id, &plan, steps_left);
                self.agent.tree[me].plans.insert(id, plan);
                return false;
            }
            let went_through = self.step(me, id, &mut plan);
            is_over = !went_through || block.is_none() || plan.atomic() != block;
            // The platform looks at the goal once more after the last step of a block.
            if !went_through || block.is_none() {
                break;
            }
            steps_left -= 1;
        }
        if let Some(me) = self.agent.tree.find(instance).filter(|_| !plan.is_finished()) {
            self.agent.tree[me].plans.insert(id, plan);
        }
        is_over || steps_left > 0
    }

    /// Says whether it went through.
    pub(super) fn step(&mut self, me: usize, id: PlanId, plan: &mut Plan) -> bool {
        plan.open_brackets();
        let Some((instruction, scope)) = plan.first_step() else { return false };
        let traced = self.describe_step(me, plan);
        self.origin = instruction.origin;
        let mut step = Step { me, id, plan, instruction, scope };
        let hitch = self.carry_out(&mut step).err();
        self.report_fault(step.instruction.origin, &mut step.plan.bindings);
        // A blocked step is tried in every cycle, and would fill the trace.
        if hitch.is_none() || hitch != plan.hitch {
            self.trace_step(traced, id, hitch.as_ref());
        }
        self.trace_beliefs(Cause::Step);
        plan.hitch = hitch;
        plan.tidy();
        self.has_changed |= plan.hitch.is_none();
        plan.hitch.is_none()
    }

    fn carry_out(&mut self, step: &mut Step<'_>) -> Outcome {
        let call = step.scope.fill(&step.instruction.call, &mut step.plan.bindings);
        if step.plan.bindings.has_fault() {
            return Err("its arithmetic has no value".into());
        }
        match step.instruction.operation {
            Operation::If => return self.branch(step),
            Operation::While => return self.repeat(step),
            Operation::Test => self.test(step)?,
            Operation::Atomic => {}
            Operation::PlanVariable => {
                return Err("only the head of a PR-rule gives a plan variable a value".into());
            }
            Operation::DirectUpdate { adds } => self.update_directly(step.me, adds, &call),
            Operation::External { wraps_result } => self.act(step, &call, wraps_result)?,
            Operation::Named(action) => return self.named_action(step, action, &call),
        }
        step.plan.advance();
        Ok(())
    }

    fn named_action(&mut self, step: &mut Step<'_>, action: Action, call: &Term) -> Outcome {
        let receiver = step.scope.fill(&step.instruction.receiver, &mut step.plan.bindings);
        let (me, arguments) = (step.me, call.arguments());
        let has_rule =
            || Key::of(call).is_some_and(|key| self.agent.tree[me].spec.procedures.contains_key(&key));
        match action {
            Action::AdoptFirst | Action::AdoptLast => {
                self.adopt(me, &receiver, &arguments[0], action == Action::AdoptFirst)?
            }
            Action::DropGoal | Action::DropSubgoals | Action::DropSupergoals => {
                self.drop_goals(me, &receiver, &arguments[0], action)?
            }
            Action::UpdateBeliefs => self.update_beliefs(me, &receiver, arguments)?,
            Action::Execute => return self.execute(step, &receiver),
            _ if !receiver.is_nil() => return Err("this action cannot be done to another instance".into()),
            // These are the thesis's words, and free for a program of the platform.
            Action::Include | Action::Seclude | Action::Exclude
                if step.instruction.test.is_nil() && has_rule() =>
            {
                return self.call_procedure(step, call);
            }
            Action::Call => return self.call_procedure(step, call),
            Action::Skip => {}
            Action::Print => self.print(show(&arguments[0])),
            Action::Send => self.send(step, arguments)?,
            Action::Update => self.apply_update(me, call, &mut step.plan.bindings)?,
            Action::Create => self.create(step, arguments)?,
            Action::Clone => self.copy_instance(step, &arguments[0], &arguments[1])?,
            Action::Release => self.release(me, &arguments[0])?,
            Action::Include | Action::Seclude => {
                self.activate(step, &arguments[0], action == Action::Include)?
            }
            Action::Exclude => self.exclude(me, &arguments[0])?,
        }
        step.plan.advance();
        Ok(())
    }

    fn holds(&mut self, Step { me, plan, instruction, scope, .. }: &mut Step<'_>) -> Result<bool, Hitch> {
        let holds =
            self.passes(*me, &instruction.test, &|variable| scope.value(variable), &mut plan.bindings);
        if self.context.is_interrupted() && !holds {
            Err(Hitch::Waits("the run was stopped".into()))
        } else {
            Ok(holds)
        }
    }

    fn test(&mut self, step: &mut Step<'_>) -> Outcome {
        if self.holds(step)? {
            return Ok(());
        }
        for part in step.instruction.test.items().filter_map(|part| part.arguments().first()) {
            self.target(step.me, &step.scope.fill(part, &mut step.plan.bindings))?;
        }
        Err(FALSE_TEST.into())
    }

    /// What a condition binds holds only in the scope that this returns. `shares` says whether the variables that it
    /// leaves open are still those of the plan.
    fn under_condition(&mut self, step: &mut Step<'_>, shares: bool) -> Result<Option<Scope>, Hitch> {
        let (mark, size) = (step.plan.bindings.mark(), step.plan.bindings.size());
        if !self.holds(step)? {
            return Ok(None);
        }
        let (mut renaming, bindings) =
            (Renaming::keeping(if shares { size } else { 0 }, size), &mut step.plan.bindings);
        let scope = step.scope.renamed(&mut renaming, bindings);
        bindings.undo(mark);
        bindings.grow(renaming.size() - size);
        Ok(Some(scope))
    }

    fn branch(&mut self, step: &mut Step<'_>) -> Outcome {
        match self.under_condition(step, true)? {
            Some(scope) => step.plan.expand(&step.instruction.bodies[0], scope),
            None => step.plan.expand(&step.instruction.bodies[1], step.scope.clone()),
        }
        Ok(())
    }

    fn repeat(&mut self, step: &mut Step<'_>) -> Outcome {
        match self.under_condition(step, false)? {
            Some(scope) => step.plan.prepend(&step.instruction.bodies[0], scope),
            None => step.plan.advance(),
        }
        Ok(())
    }

    fn call_procedure(&mut self, step: &mut Step<'_>, call: &Term) -> Outcome {
        if step.plan.frames().len() >= MOST_FRAMES {
            return Err(format!("calls nest {MOST_FRAMES} deep; does a rule call itself for ever?").into());
        }
        let spec = self.agent.tree[step.me].spec.clone();
        let rules = Key::of(call).and_then(|key| spec.procedures.get(&key));
        let rules = rules.ok_or("no PC-rule has this name and number of arguments")?;
        let (rule, base) =
            self.choose(step.me, rules, call, &mut step.plan.bindings).ok_or("no PC-rule applies")?;
        step.plan.call(rule, base);
        Ok(())
    }

    /// The first rule whose head unifies and whose guard holds, and the slot that its variables count from.
    pub(super) fn choose<'r, Body>(
        &mut self,
        me: usize,
        rules: &'r [Rule<Term, Body>],
        call: &Term,
        bindings: &mut Bindings,
    ) -> Option<(&'r Rule<Term, Body>, u32)> {
        rules.iter().find_map(|rule| {
            let (mark, base) = (bindings.mark(), bindings.grow(rule.variables.len() as u32));
            if bindings.unify_at(call, 0, &rule.head, base) {
                let guard = fill(&rule.guard, &from_base(base), bindings);
                if self.believes(Locus::own(me), &guard, bindings) {
                    return Some((rule, base));
                }
            }
            self.report_fault(rule.origin, bindings);
            bindings.undo(mark);
            None
        })
    }
}
