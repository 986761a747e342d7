//! Which plans were chosen, and which of their steps were run.

use std::path::PathBuf;

use fleece_logic::{Kind, Origin, Term, deeper, symbol};

use crate::{Program, view};

pub struct PlanCoverage {
    pub file: PathBuf,
    pub line: u32,
    pub column: u32,
    pub trigger: String,
    pub times_chosen: u64,
    /// The line of each step, and how often it was run.
    pub steps: Vec<(u32, u64)>,
}

/// For each plan of the files that the run has read.
pub fn coverage(program: &Program) -> Vec<PlanCoverage> {
    let hits = program.log.as_ref().map(|log| log.findings().hits.clone()).unwrap_or_default();
    let count = |origin: Origin| hits.get(&origin).copied().unwrap_or(0);
    let (mut pending, mut plans) = (program.written_plans(), Vec::new());
    while let Some((file, plan)) = pending.pop() {
        let (Some(place), [_, trigger, _, body, _, sub_plans]) =
            (program.place(plan.origin()), plan.arguments())
        else {
            continue;
        };
        pending.extend(sub_plans.items().map(|plan| (file.clone(), plan.clone())));
        plans.push(PlanCoverage {
            file,
            line: place.line,
            column: place.column,
            trigger: view::as_written(trigger),
            times_chosen: count(plan.origin()),
            steps: steps(body)
                .into_iter()
                .filter_map(|step| Some((program.place(step)?.line, count(step))))
                .collect(),
        });
    }
    plans
}

fn steps(body: &Term) -> Vec<Origin> {
    let mut origins = Vec::new();
    for cell in body.cells() {
        origins.push(cell.origin());
        let call = cell.arguments().first().and_then(|formula| formula.of_kind(Kind::Action));
        if let Some(call) =
            call.filter(|it| [symbol::IF, symbol::FOR, symbol::WHILE, symbol::FORK].contains(&it.functor))
        {
            origins.extend(call.arguments.iter().skip(1).flat_map(|block| deeper(|| steps(block))));
        }
    }
    origins
}
