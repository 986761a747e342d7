//! A module as the interpreter runs it.

use fleece_logic::{Clause, Origin, Shared, Sym, Term};

use super::{Action, TestKind};

#[derive(Clone, Default)]
pub struct Code {
    pub interface: Vec<Clause>,
    pub beliefs: Vec<Clause>,
    pub directives: Vec<Clause>,
    pub goals: Vec<(Term, Origin)>,
    pub updates: Vec<Rule<Term, Vec<Term>>>,
    pub plans: Vec<Rule<()>>,
    /// The head of a reactive rule is `true`.
    pub goal_rules: Vec<Rule<Term>>,
    pub procedures: Vec<Rule<Term>>,
    pub repairs: Vec<Rule<Block>>,
}

#[derive(Clone)]
pub struct Rule<Head, Body = Block> {
    pub head: Head,
    pub guard: Term,
    pub body: Body,
    /// The name of each slot.
    pub variables: Shared<Vec<Sym>>,
    pub origin: Origin,
}

pub type Block = Shared<Vec<Instruction>>;

/// One step of a plan. Arithmetic in its terms that is to be done before the step has the kind `Arithmetic`.
#[derive(Clone)]
pub struct Instruction {
    pub operation: Operation,
    /// The name and arguments, with any that may be left out filled in.
    pub call: Term,
    /// The instance before the dot, or `[]`.
    pub receiver: Term,
    /// The condition or stopping condition: a list of what [`TestPart::of`] reads.
    pub test: Term,
    /// The contents of a block or loop, or the branches of an `if`.
    pub bodies: Vec<Block>,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Named(Action),
    /// The call is `environment(Action, Result, Timeout)`. Only the newer dialect takes a result as it is.
    External {
        wraps_result: bool,
    },
    DirectUpdate {
        adds: bool,
    },
    /// The call is its name, as an atom.
    PlanVariable,
    Test,
    If,
    While,
    Atomic,
}

/// What a `send` with three arguments sends as its language and ontology.
pub const USUAL_ENVELOPE: [&str; 2] = ["prolog", "aplFunction"];

pub struct TestPart<'a> {
    pub kind: TestKind,
    pub receiver: &'a Term,
    pub formula: &'a Term,
}

impl TestKind {
    pub fn letter(self) -> &'static str {
        match self {
            TestKind::Belief => "B",
            TestKind::Goal => "G",
            TestKind::WholeGoal => "!G",
            TestKind::Plan => "P",
        }
    }
}

impl TestPart<'_> {
    pub fn of(term: &Term) -> Option<TestPart<'_>> {
        let (literal, kinds) =
            (term.as_literal()?, [TestKind::Belief, TestKind::Goal, TestKind::WholeGoal, TestKind::Plan]);
        let kind = kinds.into_iter().find(|kind| kind.letter() == literal.functor.as_str())?;
        let [receiver, formula] = literal.arguments else { return None };
        Some(TestPart { kind, receiver, formula })
    }
}

impl Instruction {
    pub fn new(operation: Operation, origin: Origin) -> Instruction {
        let (call, receiver, test, bodies) = Default::default();
        Instruction { operation, call, receiver, test, bodies, origin }
    }

    pub fn terms(&self) -> [&Term; 3] {
        [&self.receiver, &self.call, &self.test]
    }

    /// A copy with `change` applied to its terms, and to those of the steps in it.
    pub fn map(&self, change: &mut impl FnMut(&Term) -> Term) -> Instruction {
        let [receiver, call, test] = self.terms().map(&mut *change);
        let block = |block: &Block| block.iter().map(|it| fleece_logic::deeper(|| it.map(change))).collect();
        Instruction { receiver, call, test, bodies: self.bodies.iter().map(block).collect(), ..*self }
    }
}

impl Code {
    /// The platform's textual include: each section of `other` goes after this one's.
    pub fn append(&mut self, other: Code) {
        self.interface.extend(other.interface);
        self.beliefs.extend(other.beliefs);
        self.directives.extend(other.directives);
        self.goals.extend(other.goals);
        self.updates.extend(other.updates);
        self.plans.extend(other.plans);
        self.goal_rules.extend(other.goal_rules);
        self.procedures.extend(other.procedures);
        self.repairs.extend(other.repairs);
    }
}
