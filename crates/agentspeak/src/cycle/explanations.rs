//! Why a query holds or does not, and why a goal's plans apply or do not.

use fleece_logic::symbol;
use fleece_logic::{Bindings, Clause, Key, Kind, Term};
use fleece_runtime::{FrameId, Reason};

use super::console::Typed;
use super::{Cycle, unify_with};
use crate::intention::Event;
use crate::library::key_of;
use crate::loading::with_own_source;
use crate::view;

const DEEPEST_RULE: usize = 6;
const MOST_LINES: usize = 60;

impl Cycle<'_, '_> {
    fn is_true(&mut self, formula: &Term, bindings: &mut Bindings) -> bool {
        self.holds_without_effects(formula, bindings) == Some(true)
    }

    /// `formula` holds under `bindings`, which have the values of the answer.
    fn prove(&mut self, formula: &Term, bindings: &mut Bindings, depth: usize, lines: &mut Vec<Reason>) {
        if lines.len() >= MOST_LINES {
            return;
        }
        match formula.of_kind(Kind::Logic).map(|it| (it.functor, &*it.arguments)) {
            Some((operator, parts)) if operator == symbol::AND => {
                return parts.iter().for_each(|part| self.prove(part, bindings, depth, lines));
            }
            Some((operator, parts)) if operator == symbol::OR => {
                let part = parts.iter().find(|part| self.is_true(part, &mut bindings.clone()));
                return part.into_iter().for_each(|part| self.prove(part, bindings, depth, lines));
            }
            _ => {}
        }
        let goal = bindings.expand(formula);
        let clauses: Vec<Clause> = match goal.as_literal().is_some_and(|it| it.kind == Kind::Literal) {
            true => self.agent.beliefs.matching(&goal).cloned().collect(),
            false => Vec::new(),
        };
        for clause in clauses {
            let (mut own, base) = (bindings.clone(), bindings.size());
            if !unify_with(&goal, &clause, &mut own) {
                continue;
            }
            let (text, body) =
                (view::belief_text(&clause), clause.body.as_ref().filter(|_| !view::is_fact(&clause)));
            let Some(body) = body.map(|body| fleece_logic::Renaming::shift(body, base)) else {
                return lines
                    .push(Reason { fact: Some((text.clone(), None)), ..Reason::new(depth, text, None) });
            };
            if self.is_true(&body, &mut own) {
                let place = self.agent.program.place(clause.head.origin());
                lines.push(Reason::new(
                    depth,
                    format!("{} follows from the rule", view::as_written(&own.expand(&goal))),
                    place,
                ));
                if depth < DEEPEST_RULE {
                    self.prove(&body, &mut own, depth + 1, lines);
                }
                return;
            }
        }
        lines.push(Reason::new(depth, format!("{} holds", view::as_written(&goal)), None));
    }

    /// The other namespaces or arities under which the agent knows a name.
    fn namesakes(wanted: Key, known: impl Iterator<Item = Key>) -> Vec<Key> {
        let mut found = Vec::new();
        for key in known.filter(|key| key.functor == wanted.functor && *key != wanted) {
            if !found.contains(&key) {
                found.push(key);
            }
        }
        found
    }

    fn refute(&mut self, formula: &Term, bindings: &mut Bindings) -> Vec<Reason> {
        let goal = bindings.expand(formula);
        let Some(key) =
            Key::of(&goal).filter(|_| goal.as_literal().is_some_and(|it| it.kind == Kind::Literal))
        else {
            return vec![Reason::new(0, self.first_false_part(formula, bindings), None)];
        };
        let mut lines = vec![Reason::new(0, format!("{} is not believed", view::as_written(&goal)), None)];
        let clauses: Vec<Clause> =
            self.agent.beliefs.clauses().filter(|it| Key::of(&it.head) == Some(key)).cloned().collect();
        for clause in clauses.iter().take(MOST_LINES / 4) {
            let (mut own, base, place) =
                (bindings.clone(), bindings.size(), self.agent.program.place(clause.head.origin()));
            lines.push(match clause.body.as_ref().filter(|_| unify_with(&goal, clause, &mut own)) {
                Some(body) => {
                    let why = self.first_false_part(&fleece_logic::Renaming::shift(body, base), &mut own);
                    Reason::new(1, format!("not by the rule, as {why}"), place)
                }
                None if view::is_fact(clause) => {
                    Reason::new(1, format!("it has {}", view::belief_text(clause)), None)
                }
                None => {
                    Reason::new(1, format!("not by the rule for {}", view::as_written(&clause.head)), place)
                }
            });
        }
        let others = Cycle::namesakes(key, self.agent.beliefs.clauses().filter_map(|it| Key::of(&it.head)));
        lines.extend(
            others.into_iter().map(|key| Reason::new(1, format!("it has beliefs {}", named(key)), None)),
        );
        lines
    }

    pub fn derive(&mut self, text: &str, at: Option<FrameId>) -> Result<Vec<Reason>, String> {
        let Typed { term, mut bindings, .. } = self.read_typed(text, at)?;
        if !self.harmlessly(&mut bindings, |cycle, bindings| cycle.holds(&term, bindings))? {
            return Ok(self.refute(&term, &mut bindings));
        }
        let mut lines = Vec::new();
        self.prove(&term, &mut bindings, 0, &mut lines);
        Ok(lines)
    }

    pub fn weigh_plans(&mut self, text: &str, at: Option<FrameId>) -> Result<Vec<Reason>, String> {
        let Typed { term, mut bindings, .. } = self.read_typed(text, at)?;
        let goal = self.harmlessly(&mut bindings, |cycle, bindings| bindings.resolve(&term, cycle))?;
        let key = key_of(&goal).ok_or_else(|| format!("`{text}` is not a goal"))?;
        let (event, scope) = (
            Event::new(symbol::ON_ACHIEVE, &with_own_source(&goal)),
            self.frame_at(at).and_then(|it| it.scope.clone()),
        );
        let mut lines = Vec::new();
        for candidate in
            self.candidates(symbol::ON_ACHIEVE, Some(key), scope.as_ref()).into_iter().take(MOST_LINES)
        {
            let verdict = self
                .objection(&candidate, &event)
                .map_or("this plan applies".to_owned(), |why| format!("not this plan: {why}"));
            lines.push(Reason::new(0, verdict, self.agent.program.place(candidate.0.source().origin())));
        }
        lines.extend(
            self.plans_elsewhere(&event).into_iter().map(|(text, place)| Reason::new(0, text, place)),
        );
        Ok(lines)
    }

    /// The first plan of each goal that differs from the event's only in its namespace or arity.
    pub(super) fn plans_elsewhere(&self, event: &Event) -> Vec<(String, Option<fleece_runtime::Place>)> {
        let plans =
            || self.agent.library.plans().iter().filter(|plan| plan.operator() == event.trigger.operator);
        let others = key_of(&event.trigger.literal)
            .map(|key| Cycle::namesakes(key, plans().filter_map(|plan| plan.key)));
        let describe = |key: Key| {
            let place = plans()
                .find(|plan| plan.key == Some(key))
                .and_then(|plan| self.agent.program.place(plan.source().origin()));
            (format!("there is a plan for {}{}", event.trigger.operator, named(key)), place)
        };
        others.into_iter().flatten().take(MOST_LINES / 4).map(describe).collect()
    }
}

fn named(key: Key) -> String {
    format!("{}::{}{}/{}", key.namespace, if key.negated { "~" } else { "" }, key.functor, key.arity)
}
