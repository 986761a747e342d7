//! PR-rules: rewriting a plan whose first step failed.

use fleece_logic::{Bindings, Key, Renaming, Sym, Term, Var, deeper};
use fleece_program::twoapl::code::{Block, Instruction, Operation, Rule};

use super::{Cycle, Locus};
use crate::plan::{Hitch, Plan, PlanId, fill, from_base};

/// Rules that keep repeating or nesting a plan variable would otherwise use up all memory.
const MOST_STEPS: usize = 1_000_000;
const DEEPEST_NESTING: usize = 1000;

/// Matches the head of a rule against a flattened plan.
struct Matcher<'m, 'b> {
    /// The slot that the rule's variables count from.
    base: u32,
    /// Those of the plan.
    variables: &'m [(Sym, Term)],
    bindings: &'b mut Bindings,
    /// What each plan variable stands for. The last entry of a name counts.
    parts: Vec<(&'m Term, &'m [Instruction])>,
}

impl Cycle<'_, '_> {
    pub(super) fn repair_plans(&mut self) {
        for me in 0..self.agent.tree.size() {
            if self.agent.tree[me].spec.repairs.is_empty() || !self.runs(me) {
                continue;
            }
            let spec = self.agent.tree[me].spec.clone();
            for (id, mut plan) in std::mem::take(&mut self.agent.tree[me].plans) {
                if matches!(plan.hitch, Some(Hitch::Failed(_)))
                    && spec.repairs.iter().any(|rule| self.repair(me, id, &mut plan, rule))
                {
                    self.stop_retrying(&mut plan);
                    (plan.hitch, self.has_changed) = (None, true);
                }
                self.agent.tree[me].plans.extend((!plan.is_finished()).then_some((id, plan)));
            }
        }
    }

    /// Tries a rule with the plan's brackets as they are, and then without them.
    fn repair(&mut self, me: usize, id: PlanId, plan: &mut Plan, rule: &Rule<Block>) -> bool {
        if !rule.head.first().zip(plan.front()).is_some_and(|(pattern, failed)| may_match(pattern, failed)) {
            return false;
        }
        let mut variables = Vec::new();
        let bracketed = plan.flattened(&mut variables);
        let has_brackets = bracketed.iter().any(|step| step.operation == Operation::Atomic);
        let plain = has_brackets.then(|| without_brackets(&bracketed));
        for steps in [Some(bracketed), plain].iter().flatten() {
            let (mark, base) = (plan.bindings.mark(), plan.bindings.grow(rule.variables.len() as u32));
            let mut matcher =
                Matcher { base, variables: &variables, bindings: &mut plan.bindings, parts: Vec::new() };
            if let Some(left_over) = matcher.sequence(&rule.head, steps, false) {
                let (parts, guard) = (matcher.parts, fill(&rule.guard, &from_base(base), &mut plan.bindings));
                if self.believes(Locus::own(me), &guard, &mut plan.bindings) {
                    let first_slot = variables.len() as u32;
                    let shifted =
                        rule.body.iter().map(|it| it.map(&mut |term| Renaming::shift(term, first_slot)));
                    let repaired =
                        [substituted(&shifted.collect::<Vec<_>>(), &parts), left_over.to_vec()].concat();
                    if fits(&repaired, DEEPEST_NESTING, &mut { MOST_STEPS }) {
                        let own = rule
                            .variables
                            .iter()
                            .zip(base..)
                            .map(|(it, slot)| (*it, Term::Var(Var::new(slot, *it))));
                        self.trace_repair(me, id, plan, rule.origin);
                        plan.rewrite(repaired, variables.iter().cloned().chain(own).collect());
                        return true;
                    }
                    self.warn(rule.origin, || {
                        "this rule is not applied, since its plan has grown too large".to_owned()
                    });
                }
            }
            self.report_fault(rule.origin, &mut plan.bindings);
            plan.bindings.undo(mark);
        }
        false
    }
}

fn may_match(pattern: &Instruction, failed: &Instruction) -> bool {
    matches!(pattern.operation, Operation::PlanVariable | Operation::Atomic)
        || (is_same_kind(pattern, failed) && Key::of(&pattern.call) == Key::of(&failed.call))
}

fn is_same_kind(a: &Instruction, b: &Instruction) -> bool {
    a.operation == b.operation
        || matches!((a.operation, b.operation), (Operation::External { .. }, Operation::External { .. }))
}

fn without_brackets(steps: &[Instruction]) -> Vec<Instruction> {
    let opened = |step: &Instruction| match step.operation {
        Operation::Atomic => deeper(|| without_brackets(&step.bodies[0])),
        _ => vec![step.clone()],
    };
    steps.iter().flat_map(opened).collect()
}

/// A rule's body with each plan variable replaced by what it matched.
fn substituted(body: &[Instruction], parts: &[(&Term, &[Instruction])]) -> Vec<Instruction> {
    let replaced = |step: &Instruction| {
        let part =
            parts.iter().rfind(|(name, _)| step.operation == Operation::PlanVariable && **name == step.call);
        let bodies = || step.bodies.iter().map(|body| substituted(body, parts).into()).collect();
        part.map_or_else(
            || vec![Instruction { bodies: bodies(), ..step.clone() }],
            |(_, steps)| steps.to_vec(),
        )
    };
    body.iter()
        .flat_map(replaced)
        .filter(|it| it.operation != Operation::Atomic || !it.bodies[0].is_empty())
        .collect()
}

fn fits(steps: &[Instruction], depth: usize, room: &mut usize) -> bool {
    *room = room.saturating_sub(steps.len());
    depth > 0
        && *room > 0
        && steps.iter().flat_map(|it| &it.bodies).all(|body| deeper(|| fits(body, depth - 1, room)))
}

impl<'m> Matcher<'m, '_> {
    /// Matches the front of `steps`, or with `is_whole` all of them, and returns those that are left.
    fn sequence(
        &mut self,
        pattern: &'m [Instruction],
        steps: &'m [Instruction],
        is_whole: bool,
    ) -> Option<&'m [Instruction]> {
        let Some((first, later)) = pattern.split_first() else {
            return Some(steps).filter(|left| !is_whole || left.is_empty());
        };
        let is_variable = first.operation == Operation::PlanVariable;
        // A last variable takes all that is left, even nothing. Any other takes as little as it can.
        let mut lengths = match is_variable {
            true if later.is_empty() => steps.len()..=steps.len(),
            true => 1..=steps.len(),
            false => 1..=steps.len().min(1),
        };
        lengths.find_map(|length| {
            let ((taken, rest), mark, known) =
                (steps.split_at(length), self.bindings.mark(), self.parts.len());
            self.parts.extend(is_variable.then_some((&first.call, taken)));
            let is_matched = is_variable || self.step(first, &taken[0]);
            let left = is_matched.then(|| deeper(|| self.sequence(later, rest, is_whole))).flatten();
            if left.is_none() {
                self.bindings.undo(mark);
                self.parts.truncate(known);
            }
            left
        })
    }

    fn step(&mut self, pattern: &'m Instruction, step: &'m Instruction) -> bool {
        let mut terms = pattern.terms().into_iter().zip(step.terms());
        let unifies = |(wanted, written): (&Term, &Term)| {
            let wanted = fill(wanted, &from_base(self.base), self.bindings);
            let actual =
                fill(written, &|variable| self.variables[variable.slot() as usize].1.clone(), self.bindings);
            self.bindings.unify(&wanted, &actual)
        };
        // As on the platform, brackets match a block by its front, and the rest of that block is dropped.
        let is_whole = pattern.operation != Operation::Atomic;
        is_same_kind(pattern, step)
            && terms.all(unifies)
            && pattern
                .bodies
                .iter()
                .zip(&step.bodies)
                .all(|(wanted, body)| self.sequence(wanted, body, is_whole).is_some())
    }
}
