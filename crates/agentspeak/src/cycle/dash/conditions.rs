//! Tests, contexts and internal actions in a dash. `None` is what only the general way can answer.

use fleece_logic::{Answer, Key, Kind, Mark, Query, Term};

use super::{Dash, Pace};
use crate::actions::Action;
use crate::routine::{Condition, Conjunct};

impl Dash<'_, '_, '_, '_> {
    #[inline(always)]
    pub(super) fn test(&mut self, condition: &Condition) -> Option<bool> {
        condition.compare(self.base, &self.bindings).or_else(|| {
            let verdict = self.prove(condition, self.base, self.bindings.mark());
            self.bindings.commit();
            verdict
        })
    }

    /// Unless it holds, the bindings are back at `mark`.
    #[inline(never)]
    pub(super) fn prove(&mut self, condition: &Condition, base: u32, mark: Mark) -> Option<bool> {
        let (mut left, mut holds, mut has_searched) = (&*condition.conjuncts, true, false);
        while holds && let [(conjunct, formula), rest @ ..] = left {
            let verdict = self.decide(conjunct, rest.is_empty(), base);
            (left, has_searched) = if verdict.is_some() { (rest, false) } else { (&[][..], true) };
            holds = verdict.unwrap_or_else(|| Query::first_at(formula, base, &mut self.bindings, self.cycle));
        }
        if holds && self.is_clean(mark) {
            return Some(true);
        } else if !holds && self.is_on_course() {
            self.bindings.undo(mark);
            return Some(false);
        } else if has_searched {
            self.cycle.pace = Pace::Tripped;
        }
        self.take_back(mark);
        None
    }

    /// `None` if it takes a search.
    #[inline(always)]
    fn decide(&mut self, conjunct: &Conjunct, is_last: bool, base: u32) -> Option<bool> {
        let bindings = &mut self.bindings;
        match conjunct {
            Conjunct::Relation(relation) => Some(
                bindings.relation(relation.of_kind(Kind::Relation)?, base, self.cycle)
                    && !bindings.has_fault(),
            ),
            Conjunct::Belief { goal, key, is_denied } => {
                let (key, mark) = (key.or_else(|| Key::under(goal, base, bindings))?, bindings.mark());
                let found =
                    self.cycle.agent.beliefs.find_fact(key, (goal, base), is_last || *is_denied, bindings)?;
                if *is_denied {
                    bindings.undo(mark);
                }
                Some(found != *is_denied)
            }
            Conjunct::Search => None,
        }
    }

    /// Says whether the action has succeeded. If not, it has done nothing.
    #[inline(never)]
    pub(super) fn act(&mut self, action: &Action, call: &Term) -> bool {
        let (bindings, Term::Node(call)) = (&mut self.bindings, call) else { return false };
        let (mark, size) = (bindings.mark(), bindings.size());
        let has_succeeded = match action.call(self.cycle, call, self.base, bindings) {
            Ok(Answer::Yes) => true,
            Ok(Answer::Each(pattern, mut choices)) => choices.unify_next(&pattern, bindings),
            _ => false,
        };
        // One action can double the memory of a run, whose watch then stops it.
        if has_succeeded
            && bindings.size() == size
            && !self.cycle.context.is_interrupted()
            && self.is_clean(mark)
        {
            self.bindings.commit();
            return true;
        }
        self.cycle.pace = Pace::Tripped;
        self.take_back(mark);
        false
    }
}
