//! Where a system can be run, debugged or inspected, and where tests can be run.

use std::path::PathBuf;

use fleece_analysis::{Db, File, file, graph, instances};
use fleece_program::agentspeak::{ExprKind, Plan};
use fleece_program::{Format, TextRange};

use crate::symbols::agentspeak::loads_of;
use crate::tree;

/// The most projects that one agent's file offers to run.
const MOST_PROJECTS: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LensAction {
    Run,
    Debug,
    Inspect,
    /// One test by its goal's name, or all of them.
    Test(Option<String>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeLens {
    pub range: TextRange,
    pub title: String,
    pub action: LensAction,
    /// The file to act on.
    pub target: PathBuf,
}

pub(crate) fn code_lenses(db: &dyn Db, file: File) -> Vec<CodeLens> {
    let first = tree::next_token(&file::parse(db, file).root(), 0.into());
    let Some(top) = first.map(|token| token.text_range()) else { return Vec::new() };
    let lens = |range, title: String, action, target: File| CodeLens {
        range,
        title,
        action,
        target: target.path(db).to_owned(),
    };
    let mut lenses = Vec::new();
    for root in systems_started_by(db, file).into_iter().take(MOST_PROJECTS) {
        let name = if root == file { String::new() } else { format!(" {}", root.name(db)) };
        let actions =
            [("Run", LensAction::Run), ("Debug", LensAction::Debug), ("Inspect", LensAction::Inspect)];
        lenses.extend(actions.map(|(verb, action)| lens(top, format!("{verb}{name}"), action, root)));
    }
    if file::format(db, file) == Format::AgentSpeak {
        let plans = file::module(db, file).plans();
        let tests: Vec<_> =
            plans.into_iter().filter_map(|plan| Some((plan.range, test_name(plan)?))).collect();
        lenses.extend(
            (!tests.is_empty()).then(|| lens(top, "Run all tests".to_owned(), LensAction::Test(None), file)),
        );
        for (range, name) in tests {
            lenses.push(lens(range, "Run test".to_owned(), LensAction::Test(Some(name)), file));
        }
    }
    lenses
}

/// A project itself; for an agent's program the projects that have the agent, or else the file alone.
fn systems_started_by(db: &dyn Db, file: File) -> Vec<File> {
    let as_agentspeak = loads_of(db, file).filter(|it| it.id.load == 0).map(|it| it.id.root);
    let is_main = |id: &&graph::InstanceId| {
        let instance = &instances::system(db, id.root).instances[id.instance];
        instance.parent.is_none() && instance.files[0] == file
    };
    let as_twoapl = graph::setting(db, file).instances.iter().filter(is_main).map(|id| id.root);
    let mut roots: Vec<File> = as_agentspeak.chain(as_twoapl).collect();
    roots.extend(file::format(db, file).is_project().then_some(file));
    roots.dedup();
    roots
}

pub(crate) fn test_name(plan: &Plan) -> Option<String> {
    let ExprKind::List(marks, _) = &plan.label.as_ref()?.as_literal()?.annotations.as_ref()?.kind else {
        return None;
    };
    let is_test =
        plan.trigger.operator == "+!" && marks.iter().any(|it| it.as_name().is_some_and(|it| it == "test"));
    plan.trigger.literal.as_literal().filter(|_| is_test).map(|goal| goal.name.to_string())
}
