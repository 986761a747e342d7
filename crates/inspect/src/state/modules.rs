//! 2APL's module instances as text.

use std::fmt::{Formatter, Result};

use fleece_runtime::{FrameView, ImportView, ModuleView};
use indexmap::IndexMap;

use super::section;

/// Deeper levels of a tree are not indented further.
const DEEPEST_INDENT: usize = 30;

/// One or more trees, each breadth first.
pub(super) fn show(f: &mut Formatter<'_>, modules: &[ModuleView]) -> Result {
    section(f, 1, "module tree", tree(modules))?;
    let mut scopes: IndexMap<&str, Vec<&str>> = IndexMap::new();
    modules.iter().for_each(|module| scopes.entry(&module.scope).or_default().push(&module.id));
    section(f, 1, "sharing scopes", scopes.values().map(|members| members.join(", ")))?;
    modules.iter().try_for_each(|module| instance(f, module))
}

fn tree(modules: &[ModuleView]) -> Vec<String> {
    let mut children: IndexMap<Option<&str>, Vec<&ModuleView>> = IndexMap::new();
    modules.iter().for_each(|module| children.entry(module.parent.as_deref()).or_default().push(module));
    let below = |id, depth| children.get(&id).into_iter().flatten().rev().map(move |module| (*module, depth));
    let (mut pending, mut lines): (Vec<(&ModuleView, usize)>, _) = (below(None, 0).collect(), Vec::new());
    while let Some((module, depth)) = pending.pop() {
        let link = match module.link.as_str() {
            "main" | "inactive" => String::new(),
            "section" => ", from `Include:`".to_owned(),
            link => format!(", {link}"),
        };
        let until = module.until.as_ref().map(|test| format!(" until {test}")).unwrap_or_default();
        let (indent, file) =
            ("  ".repeat(depth.min(DEEPEST_INDENT)), module.file.as_deref().unwrap_or("no file"));
        lines.push(format!("{indent}{}: {file}{link}{until}", module.id));
        pending.extend(below(Some(&module.id), depth + 1));
    }
    lines
}

fn instance(f: &mut Formatter<'_>, module: &ModuleView) -> Result {
    let import = |it: &ImportView| {
        format!("{} from {}{}", it.text, it.from, if it.on_demand { ", on demand" } else { "" })
    };
    writeln!(f, "  instance {}", module.id)?;
    section(f, 2, "interface", (!module.interface.is_empty()).then(|| module.interface.join(", ")))?;
    section(f, 2, "beliefs", module.beliefs.iter().chain(&module.rules))?;
    section(f, 2, "imported beliefs", module.imported_beliefs.iter().map(import))?;
    section(f, 2, "goals", &module.goals)?;
    section(f, 2, "imported goals", module.imported_goals.iter().map(import))?;
    for plan in &module.plans {
        let state = plan.waits_for.as_ref().map(|reason| format!(", blocked: {reason}")).unwrap_or_default();
        let line = |frame: &FrameView| match (&frame.step, &frame.place) {
            (Some(step), Some(place)) => format!("{step} at {place}, in {}", frame.trigger),
            _ => format!("in {}", frame.trigger),
        };
        section(f, 2, &format!("plan {}{state}", plan.id), plan.plans.iter().map(line))?;
    }
    section(f, 2, "mail", &module.mail)
}
