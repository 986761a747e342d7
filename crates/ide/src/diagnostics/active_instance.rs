use fleece_analysis::{Db, File};
use fleece_program::twoapl::{Action, Expr, Query, Step, StepKind};

use super::Diagnostic;
use crate::Location;
use crate::lints::lint;
use crate::lints::twoapl::{Context, all_steps};

lint! {
    /// In 2APL, access to an instance that the plan has activated for good.
    ///
    /// Only an inactive instance can be asked, updated, activated or released. With no stopping condition and no `exclude`,
    /// the action fails for ever.
    ///
    /// ```
    /// // file: a.2apl
    /// Plans: { create(pump, p); include(p); p.adopta(wet) }
    /// // file: pump.2apl
    /// Beliefs: idle.
    /// ```
    LINT: "active-instance", Warning, twoapl: check
}

struct Activations<'m> {
    db: &'m dyn Db,
    file: File,
    /// The ids that some plan excludes. A variable may be any.
    excluded: Vec<&'m str>,
    active: Vec<&'m Expr>,
    found: Vec<Diagnostic>,
}

fn module_action(step: &Step) -> Option<(Action, &Expr)> {
    let StepKind::Action { call, receiver: None, .. } = &step.kind else { return None };
    let (name, arguments) = call.as_compound()?;
    Some((Action::of(name, arguments.len(), false), arguments.first()?))
}

impl<'m> Activations<'m> {
    fn id(&self, instance: &Expr) -> &'m str {
        &self.file.text(self.db)[instance.range]
    }

    fn access(&mut self, instance: &Expr) {
        let id = self.id(instance);
        if let Some(activation) = self.active.iter().find(|it| self.id(it) == id) {
            self.found.push(
                LINT.at(
                    instance.range,
                    format!("`{id}` is active here, and only an inactive instance can be accessed"),
                )
                .see(Location::new(self.db, self.file, activation.range), "it is activated here")
                .help(format!("do this before activating it, or `exclude({id})` first")),
            );
        }
    }

    fn test(&mut self, test: &[Query]) {
        test.iter().filter_map(|query| query.receiver.as_ref()).for_each(|instance| self.access(instance));
    }

    fn branch(&mut self, steps: &'m [Step]) {
        let outer = self.active.clone();
        self.steps(steps);
        self.active.retain(|it| outer.contains(it));
    }

    fn steps(&mut self, steps: &'m [Step]) {
        for step in steps {
            match (&step.kind, module_action(step)) {
                (StepKind::Action { until, .. }, Some((Action::Include | Action::Seclude, instance))) => {
                    self.access(instance);
                    let id = self.id(instance);
                    let is_variable = |id: &str| !id.starts_with(char::is_lowercase);
                    let may_end =
                        self.excluded.iter().any(|it| *it == id || is_variable(it) || is_variable(id));
                    self.active.extend((until.is_empty() && !may_end).then_some(instance));
                }
                (_, Some((Action::Release, instance))) => self.access(instance),
                (_, Some((Action::Exclude, instance))) => {
                    let (id, text) = (self.id(instance), self.file.text(self.db));
                    self.active.retain(|it| text[it.range] != *id);
                }
                (StepKind::Action { receiver, .. }, _) => {
                    receiver.iter().for_each(|instance| self.access(instance))
                }
                (StepKind::Test(test), _) => self.test(test),
                (StepKind::If(test, then, otherwise), _) => {
                    self.test(test);
                    self.branch(then);
                    self.branch(otherwise);
                }
                (StepKind::While(test, body), _) => {
                    self.test(test);
                    self.branch(body);
                }
                (StepKind::Atomic(body), _) => self.steps(body),
                _ => {}
            }
        }
    }
}

fn check(context: &Context<'_>) -> Vec<Diagnostic> {
    let (db, file, mut found) = (context.db, context.file, Vec::new());
    for body in context.bodies() {
        // An `exclude` further on in the same plan is never reached.
        let others = context
            .bodies()
            .filter(|other| !std::ptr::eq(*other, body))
            .flat_map(all_steps)
            .filter_map(module_action);
        if !all_steps(body)
            .into_iter()
            .filter_map(module_action)
            .any(|(action, _)| matches!(action, Action::Include | Action::Seclude))
        {
            continue;
        }
        let excluded = others
            .filter(|(action, _)| *action == Action::Exclude)
            .map(|(_, it)| &file.text(db)[it.range])
            .collect();
        let mut activations = Activations { db, file, excluded, active: Vec::new(), found: Vec::new() };
        activations.steps(body);
        found.extend(activations.found);
    }
    found
}
