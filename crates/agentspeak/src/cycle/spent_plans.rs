//! Keeping an endless chain of last steps, such as `+!a <- !b. +!b <- !a.`, in bounded memory.
//!
//! A plan is *spent* if all that it will do is end. Of a run of those, a program can find only the lowest and the highest for each
//! predicate, unless it looks closer or has a failure plan that may fail in turn. The others are dropped.

use std::ops::Range;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Key, Kind, Term};
use rustc_hash::FxHashMap;

use super::Cycle;
use crate::intention::{Frame, Intention};
use crate::library::{Plan, key_of};
use crate::loading::Sight;

const TOP_KEPT: usize = 64;

fn runs_of_spent(frames: &[Frame]) -> Vec<Range<usize>> {
    let (mut runs, mut dead_from) = (Vec::<Range<usize>>::new(), usize::MAX);
    // The bottom plan may be that of a test or an environment's action, whose end is watched.
    for (depth, frame) in frames.iter().enumerate().skip(1).rev() {
        let is_plain = frame.results.is_empty() && frame.first_bindings.is_none() && frame.scope.is_none();
        if depth + TOP_KEPT < frames.len() && is_plain && (depth >= dead_from || frame.is_at_last_step()) {
            match runs.last_mut().filter(|run| run.start == depth + 1) {
                Some(run) => run.start = depth,
                None => runs.push(depth..depth + 1),
            }
        }
        dead_from = dead_from.min(frame.returns_to.unwrap_or(usize::MAX));
    }
    runs
}

impl Cycle<'_, '_> {
    /// Whether a failure is sure to stay with the nearest plan of this goal.
    fn contains_failures(&self, operator: Sym, key: Option<Key>) -> bool {
        let library = &self.agent.library;
        let is_safe = |cell: &Term| {
            let (operator, formula) =
                (cell.as_compound().map_or(symbol::EMPTY, |it| it.functor), &cell.arguments()[0]);
            let action = formula.of_kind(Kind::Action).map(|it| (it.functor.as_str(), it.arguments.len()));
            match operator.as_str() {
                _ if formula.is_variable() => false,
                "" => {
                    matches!(action, Some((".print" | ".println", _)))
                        || (action == Some((".wait", 1)) && formula.arguments()[0].as_number().is_some())
                }
                "!" => key_of(formula).is_some_and(|key| !library.listed(symbol::ON_FAILURE, key).is_empty()),
                other => other != "?",
            }
        };
        let never_fails = |plan: &Plan| plan.with_namespaces(plan.body()).cells().all(is_safe);
        library.candidates(operator, key).all(|plan| never_fails(plan))
    }

    fn is_unseen(&self, frame: &Frame, sight: &Sight) -> bool {
        let (trigger, key) = (&frame.trigger, key_of(&frame.trigger.literal));
        let failure = trigger.with_sign([symbol::ON_FAILURE, symbol::ON_TEST_FAILURE, symbol::MINUS]);
        !trigger.is_goal()
            || (key.is_some_and(|key| !sight.goals.contains(&key.functor))
                && self.contains_failures(failure, key))
    }

    #[cold]
    pub(super) fn drop_spent_plans(&mut self, intention: &mut Intention) {
        let (sight, frames) = (self.agent.program.sight(), intention.frames());
        let is_watched = sight.is_total || self.agent.library.watches_goals || self.agent.customs.is_some();
        let is_entangled = intention.branch.is_some()
            || intention.beside.is_some()
            || frames.iter().any(|it| it.weak.is_some());
        let runs = if is_watched || is_entangled { Vec::new() } else { runs_of_spent(frames) };
        let (mut is_kept, mut verdicts) = (vec![true; frames.len()], FxHashMap::default());
        for run in runs.iter().filter(|run| run.len() > TOP_KEPT) {
            let mut ends: FxHashMap<_, (usize, usize)> = FxHashMap::default();
            for (depth, frame) in run.clone().zip(&frames[run.clone()]) {
                let kind = (frame.trigger.operator, Key::of(&frame.trigger.literal), frame.plan.is_atomic);
                is_kept[depth] = !*verdicts.entry(kind).or_insert_with(|| self.is_unseen(frame, &sight));
                ends.entry(kind).or_insert((depth, depth)).1 = depth;
            }
            ends.into_values()
                .for_each(|(lowest, highest)| (is_kept[lowest], is_kept[highest]) = (true, true));
        }
        for run in runs.into_iter().filter(|run| is_kept[run.clone()].contains(&false)) {
            // Each of them, and the plan above, now returns straight to where the lowest would have.
            let mut target = run.start;
            for frame in &mut intention.frames_mut()[run.start..=run.end] {
                target = target.min(frame.returns_to.unwrap_or(target));
                frame.returns_to = Some(target);
                frame.results.clear();
            }
        }
        intention.keep_only(&is_kept);
    }
}
