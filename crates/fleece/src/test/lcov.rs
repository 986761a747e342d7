//! Coverage as LCOV. A plan is a function, and its first line and those of its steps are lines.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use fleece_inspect::testing::PlanCoverage;

use crate::render::shown;

/// By file, and by the plan's line and column.
#[derive(Default)]
pub(super) struct Coverage(BTreeMap<PathBuf, BTreeMap<(u32, u32), PlanCoverage>>);

impl Coverage {
    pub fn add(&mut self, plans: Vec<PlanCoverage>) {
        for mut plan in plans {
            let (in_file, place) = (self.0.entry(plan.file.clone()).or_default(), (plan.line, plan.column));
            if let Some(earlier) = in_file.get(&place) {
                plan.times_chosen += earlier.times_chosen;
                plan.steps.iter_mut().zip(&earlier.steps).for_each(|(step, earlier)| step.1 += earlier.1);
            }
            in_file.insert(place, plan);
        }
    }
}

/// It must be unique in its file, and readers of LCOV split at commas.
fn name(plan: &PlanCoverage) -> String {
    format!("{} at {}:{}", plan.trigger.replace([',', '\n', '\r'], " "), plan.line, plan.column)
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (file, plans) in &self.0 {
            writeln!(f, "TN:\nSF:{}", shown(file))?;
            plans.values().try_for_each(|plan| writeln!(f, "FN:{},{}", plan.line, name(plan)))?;
            plans.values().try_for_each(|plan| writeln!(f, "FNDA:{},{}", plan.times_chosen, name(plan)))?;
            writeln!(
                f,
                "FNF:{}\nFNH:{}",
                plans.len(),
                plans.values().filter(|plan| plan.times_chosen > 0).count()
            )?;
            let mut lines: BTreeMap<u32, u64> = BTreeMap::new();
            for (line, hits) in
                plans.values().flat_map(|it| it.steps.iter().copied().chain([(it.line, it.times_chosen)]))
            {
                lines.entry(line).and_modify(|most| *most = hits.max(*most)).or_insert(hits);
            }
            lines.iter().try_for_each(|(line, hits)| writeln!(f, "DA:{line},{hits}"))?;
            writeln!(
                f,
                "LF:{}\nLH:{}\nend_of_record",
                lines.len(),
                lines.values().filter(|hits| **hits > 0).count()
            )?;
        }
        Ok(())
    }
}
