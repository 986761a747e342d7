//! Putting the parts of linked files together.

use std::sync::Arc;

use fleece_logic::symbol::{self, Sym};
use fleece_program::agentspeak::{Compiled, Linked, Namespace, fill_slots};
use fleece_runtime::Report;
use rustc_hash::FxHashMap;

use super::sources::{Part, SourceId, Sources};
use super::{Contents, Loaded, patterns};
use crate::library::Plan;

/// Gives `None` if something was refused, which has then been reported.
pub(super) fn assemble(
    sources: &Sources,
    linked: &Linked<SourceId>,
    reports: &mut Vec<Report>,
) -> Option<Contents> {
    let children =
        linked.loads.iter().enumerate().filter_map(|(id, load)| Some((load.parent?, id))).collect();
    let mut assembly = Assembly { sources, linked, children, reports, is_refused: false };
    let mut contents = Contents::default();
    assembly.load(0, &mut contents);
    (!assembly.is_refused).then_some(contents)
}

struct Assembly<'a> {
    sources: &'a Sources,
    linked: &'a Linked<SourceId>,
    children: FxHashMap<(usize, usize), usize>,
    reports: &'a mut Vec<Report>,
    is_refused: bool,
}

impl Assembly<'_> {
    fn load(&mut self, id: usize, contents: &mut Contents) {
        let load = &self.linked.loads[id];
        let (source, name) =
            (self.sources.get(load.file), |namespace: &Namespace| Sym::new(&namespace.to_string()));
        let (namespace, locals) =
            (name(&load.namespaces.own), load.namespaces.locals.iter().map(name).collect());
        contents.modules.loads.push(Loaded {
            file: source.name.clone(),
            namespace,
            locals,
            source: load.file,
        });
        self.parts(id, &source.parts, contents);
    }

    fn parts(&mut self, id: usize, parts: &[Part], contents: &mut Contents) {
        let load = &self.linked.loads[id];
        let (namespaces, annotations) = (&load.namespaces, &self.sources.get(load.file).label_annotations);
        for part in parts {
            match part {
                Part::Belief(belief) => contents.beliefs.push(belief.filled(namespaces)),
                Part::Goal(goal) => contents.goals.push(goal.filled(namespaces)),
                Part::Plan(plan, in_default) => {
                    let slots: Box<[(u32, Sym)]> = plan.namespace_slots(namespaces).collect();
                    let fill = || Arc::new(Compiled::closed(fill_slots(&plan.term, &slots), plan.slots));
                    let plan = match slots.iter().all(|(_, name)| *name == symbol::DEFAULT) {
                        true => Plan::new(in_default.get_or_init(fill).clone(), Box::default()),
                        false => Plan::new(plan.clone(), slots),
                    };
                    contents.plans.push((plan, annotations.clone()));
                }
                Part::Include(index) => {
                    if let Some(&child) = self.children.get(&(id, *index)) {
                        self.load(child, contents);
                    }
                }
                Part::Function(function) => contents.modules.functions.push(function.clone()),
                Part::Pattern { call, place, parts } => {
                    let mut inner = Contents::default();
                    self.parts(id, parts, &mut inner);
                    contents.modules.loads.append(&mut inner.modules.loads);
                    let plans = inner.plans.into_iter().map(|(plan, _)| plan.term()).collect();
                    match patterns::expand(&call.filled(namespaces), plans) {
                        Ok(expansion) => {
                            contents.beliefs.extend(expansion.belief);
                            contents.plans.extend(
                                expansion
                                    .plans
                                    .iter()
                                    .map(|plan| (Plan::from_term(plan), annotations.clone())),
                            );
                        }
                        Err(message) => self.refuse(Report::error(message, self.sources.place(*place))),
                    }
                }
                Part::Refused(report) => self.refuse(report.clone()),
                Part::Skipped(warning, parts) => {
                    self.reports.push(warning.clone());
                    self.parts(id, parts, contents);
                }
            }
        }
    }

    fn refuse(&mut self, report: Report) {
        self.is_refused = true;
        self.reports.push(report);
    }
}
