//! Runs an agent's tests one after another, beside whatever else it does, as Jason's tester does.

use std::collections::VecDeque;
use std::sync::Arc;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Kind, Renaming, Shared, Term};
use fleece_program::agentspeak::{Compiler, lower_term};
use fleece_runtime::{Report, Timer};
use rustc_hash::FxHashMap;

use super::TestRecord;
use crate::agent::{AgentSpeakAgent, Task};
use crate::cycle::Cycle;
use crate::intention::{Event, Frame, Intention, IntentionId};
use crate::library::Plan;
use crate::{Options, Program};

/// How long a test may take on the run's clock. It is what Jason's manager gives a whole suite.
const PATIENCE_SECONDS: f64 = 600.0;
/// Goals that the last tests set off get this long to assert something.
const GRACE_MILLISECONDS: f64 = 2000.0;
/// Jason's tester spends about this many steps before each test, and tests count on the agent's own goals using them.
const STEPS_BEFORE_A_TEST: usize = 10;
const CATCH_ALL: &str = "fleece_catch_all";

#[derive(Clone, Default)]
pub(crate) struct Runner {
    waiting: VecDeque<Term>,
    /// The plan at the bottom of the intention of the test under way.
    launcher: Option<Shared<Plan>>,
    /// The end of that test's time, or with no test left of the run.
    deadline: Option<Timer>,
    /// The test that each intention came from.
    owners: FxHashMap<IntentionId, usize>,
    /// The latest failure of each intention, in case no plan of the user's takes it.
    pub failures: FxHashMap<Option<IntentionId>, Report>,
}

/// The goals of the plans that are marked `[test]`, each once.
fn goals(agent: &AgentSpeakAgent) -> Vec<Term> {
    let is_test = |plan: &&Shared<Plan>| {
        plan.operator() == symbol::ON_ACHIEVE
            && plan.label.annotations().any(|it| it.as_name() == Some(Sym::new("test")))
            && plan.literal().as_literal().is_some()
    };
    let mut goals: Vec<Term> = Vec::new();
    for plan in agent.library.plans().iter().filter(is_test) {
        let goal = Renaming::default().apply_keeping_names(&plan.with_namespaces(plan.literal()));
        if !goals.contains(&goal) {
            goals.push(goal);
        }
    }
    goals
}

/// The names of an agent's tests, and the files that it has loaded.
pub fn tests_of(agent: &AgentSpeakAgent) -> (Vec<String>, Vec<std::path::PathBuf>) {
    let files = agent.modules.loads.iter().map(|load| agent.program.root.join(&*load.file));
    (goals(agent).iter().map(Term::to_string).collect(), files.collect())
}

/// Makes an agent run the tests with these names, and then stop the system.
pub fn prepare(agent: &mut AgentSpeakAgent, names: &[String]) {
    let waiting = goals(agent).into_iter().filter(|goal| names.contains(&goal.to_string())).collect();
    agent.runner = Some(Box::new(Runner { waiting, ..Runner::default() }));
    let starts_tests = |event: &Event| {
        event.trigger.literal.as_literal().is_some_and(|goal| goal.functor.as_str() == "execute_test_plans")
    };
    agent.tasks.retain(|task| !matches!(task, Task::Post(event) if starts_tests(event)));
}

/// An agent to be named `test_manager`. A project's own copy of the test library reports to it, and it does nothing.
pub fn manager(program: &Arc<Program>) -> Option<AgentSpeakAgent> {
    let mut agent = program.agent(None, Options::default(), (&[], &[]), &mut Vec::new())?;
    for text in ["{ +!count_tests(_, _, _) : true }", "{ +!count_plans(_, _, _) : true }"] {
        Arc::make_mut(&mut agent.library).add(Plan::from_term(&term(text)?), &[], false).ok()?;
    }
    Some(agent)
}

fn term(text: &str) -> Option<Term> {
    Some(Compiler::default().compile(&lower_term(text).ok()?).term)
}

/// The first also adds the plan that takes all failures, after the agent has had a step to turn that off.
fn launcher(goal: &Term, is_first: bool) -> Option<Plan> {
    let catch_all = format!("{{ @{CATCH_ALL} -!_[error(_)] : true }}");
    let idle = "0 == 0; ".repeat(STEPS_BEFORE_A_TEST);
    let text = format!(
        "{{ +!execute_test_plan <- 0 == 0; if ({is_first} & auto_create_fail_plan) {{ .add_plan({catch_all}) }}; {idle} 0 == 0 }}"
    );
    let plan = term(&text)?;
    let call = Term::node(
        Kind::Body,
        symbol::ACHIEVE,
        [Renaming::shift(goal, Plan::from_term(&plan).slots()), Term::empty_body()],
    );
    Some(Plan::from_term(&plan.with(|plan| plan.arguments[3] = Term::join_bodies(&plan.arguments[3], &call))))
}

impl Runner {
    pub fn owner(&self, intention: IntentionId) -> Option<usize> {
        self.owners.get(&intention).copied()
    }

    pub fn inherit(&mut self, parent: IntentionId, child: IntentionId) {
        self.owners.extend(self.owner(parent).map(|test| (child, test)));
    }

    pub fn is_launcher(&self, frame: &Frame) -> bool {
        self.launcher.as_ref().is_some_and(|plan| Shared::ptr_eq(plan, &frame.plan))
    }

    fn is_test(&self, intention: &Intention) -> bool {
        intention.beside.is_none() && intention.frames().first().is_some_and(|frame| self.is_launcher(frame))
    }
}

impl Cycle<'_, '_> {
    /// At the end of each cycle: if no test is under way, starts the next.
    pub(crate) fn tend_tests(&mut self) {
        let Some(runner) = &self.agent.runner else { return };
        if runner.launcher.is_some() && !self.agent.agenda.intentions().any(|(it, _)| runner.is_test(it)) {
            self.end_test(Some(Report::error("the test's intention was dropped before its end", None)));
        }
        let (Some(runner), Some(log)) = (&mut self.agent.runner, &self.agent.program.log) else { return };
        if runner.deadline.is_some() {
            return;
        }
        let is_first = log.findings().tests.is_empty();
        let Some(plan) =
            runner.waiting.pop_front().and_then(|goal| launcher(&goal, is_first)).map(Shared::new)
        else {
            return runner.deadline = Some(self.context.start_timer(GRACE_MILLISECONDS));
        };
        (runner.launcher, runner.deadline) =
            (Some(plan.clone()), Some(self.context.start_timer(PATIENCE_SECONDS * 1000.0)));
        // The id is that of the intention about to be made.
        runner.owners.insert(self.agent.ids_used + 1, log.findings().tests.len());
        log.findings().tests.push(TestRecord::default());
        self.start_plan(plan);
    }

    /// `failure` counts only if the test has none that explains more.
    pub(crate) fn end_test(&mut self, failure: Option<Report>) {
        let (Some(runner), Some(log)) = (&mut self.agent.runner, &self.agent.program.log) else { return };
        runner.launcher = None;
        runner.deadline.take().into_iter().for_each(|timer| self.context.cancel_timer(timer));
        log.note(None, |test| {
            test.is_over = true;
            test.failures.extend(failure.filter(|_| test.failures.is_empty()));
        });
    }

    pub(crate) fn ring_for_tests(&mut self, timer: Timer) {
        let Some(runner) = self.agent.runner.clone().filter(|runner| runner.deadline == Some(timer)) else {
            return;
        };
        let Some((intention, wait)) = self.agent.agenda.intentions().find(|(it, _)| runner.is_test(it))
        else {
            return self.context.stop_system(0.0, 0);
        };
        let view = self.agent.intention_view(intention, wait, 0);
        let state = view
            .waits_for
            .map_or("was still running".to_owned(), |reason| format!("still waited for {reason}"));
        let place = view.plans.first().and_then(|plan| plan.place.clone());
        let report = Report::error(
            format!("after {PATIENCE_SECONDS} seconds of the run's clock, the test {state}"),
            place,
        );
        self.fail_test(None, Report { notes: self.agent.stack_notes(intention.frames()), ..report });
        self.drop_intentions(|intention| runner.is_test(intention));
    }

    /// Blames the test that an intention came from, or else the latest.
    pub(super) fn fail_test(&mut self, intention: Option<IntentionId>, report: Report) {
        let owner = self.agent.runner.as_ref().zip(intention).and_then(|(runner, id)| runner.owner(id));
        let agent = self.agent.runner.is_none().then(|| self.context.name().to_string());
        if let Some(log) = &self.agent.program.log {
            log.note(owner, |test| test.failures.push(Report { is_error: true, agent, ..report }));
        }
    }

    /// A plan has been chosen for the event of `intention`.
    pub(crate) fn note_choice(&mut self, plan: &Plan, intention: Option<IntentionId>) {
        let Some(log) = &self.agent.program.log else { return };
        log.hit(plan.source().origin());
        let is_catch_all = plan.label.as_literal().is_some_and(|label| label.functor.as_str() == CATCH_ALL);
        let runner = self.agent.runner.as_mut().filter(|_| is_catch_all);
        if let Some(report) = runner.and_then(|runner| runner.failures.remove(&intention)) {
            self.fail_test(intention, report);
        }
    }

    /// Says whether the loss of this intention is a test's failure, and if so records it.
    pub(crate) fn loses_test(&mut self, intention: &Intention, report: &Report) -> bool {
        let is_test = self.agent.runner.as_ref().is_some_and(|runner| runner.is_test(intention));
        if is_test {
            self.fail_test(None, report.clone());
        }
        is_test
    }
}
