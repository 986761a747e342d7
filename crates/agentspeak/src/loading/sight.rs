//! What a system's programs can see of the plans on an intention.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Kind, Term};
use rustc_hash::FxHashSet;

use super::sources::Part;

/// They look for a goal that unifies with their first argument.
const SEEKERS: [&str; 9] = [
    ".desire",
    ".drop_desire",
    ".drop_intention",
    ".done",
    ".intend",
    ".resume",
    ".succeed_goal",
    ".suspend",
    ".suspended",
];
const WHOLE_STACK: [&str; 2] = [".current_intention", ".intention"];
const ENUMERATORS: [&str; 4] = [".count", ".findall", ".foreach", ".setof"];

#[derive(Clone, Default)]
pub(crate) struct Sight {
    /// Whether some action may tell any two plans apart.
    pub is_total: bool,
    /// The goals of which more is asked than whether there is one of this name.
    pub goals: FxHashSet<Sym>,
}

impl Sight {
    pub(super) fn add(&mut self, parts: &[Part]) {
        for part in parts {
            match part {
                Part::Plan(plan, _) => self.look_in(&plan.term),
                Part::Belief(clause) | Part::Goal(clause) => self.look_in(&clause.term),
                Part::Pattern { .. } => self.is_total = true,
                Part::Skipped(_, parts) => self.add(parts),
                Part::Include(_) | Part::Function(_) | Part::Refused(_) => {}
            }
        }
    }

    fn look_in(&mut self, term: &Term) {
        let mut pending = vec![(term, false)];
        while let Some((term, is_enumerated)) = pending.pop() {
            let name = term
                .as_compound()
                .filter(|it| matches!(it.kind, Kind::Action | Kind::Function))
                .map_or("", |it| it.functor.as_str());
            match (name, term.arguments()) {
                (".intention", [] | [_] | [_, _]) => {}
                _ if WHOLE_STACK.contains(&name) => self.is_total = true,
                (".fail_goal", [goal, ..]) => self.seek(goal, true),
                (_, [goal, ..]) if SEEKERS.contains(&name) => self.seek(goal, is_enumerated),
                (".send", [_, kind, goal, ..]) | (".broadcast", [kind, goal])
                    if kind.as_name().is_none_or(|it| it.as_str() == "unachieve") =>
                {
                    self.seek(goal, false);
                }
                // It may be read as a plan.
                _ => {
                    self.is_total |= term.as_text().is_some_and(|text| {
                        SEEKERS.iter().chain(&WHOLE_STACK).chain(&[".fail_goal"]).any(|it| text.contains(it))
                    })
                }
            }
            // In a rule it may be asked for all its answers.
            let is_enumerated =
                is_enumerated || ENUMERATORS.contains(&name) || term.of_kind(Kind::Rule).is_some();
            pending.extend(term.arguments().iter().chain(term.items()).map(|part| (part, is_enumerated)));
        }
    }

    fn seek(&mut self, goal: &Term, is_enumerated: bool) {
        let is_any = |it: &Term| matches!(it, Term::Var(it) if it.name() == symbol::UNDERSCORE);
        match goal.as_literal() {
            Some(it) if is_enumerated || !it.annotations.is_nil() || !it.arguments.iter().all(is_any) => {
                self.goals.insert(it.functor);
            }
            Some(_) => {}
            None => self.is_total |= is_enumerated || !is_any(goal),
        }
    }
}
