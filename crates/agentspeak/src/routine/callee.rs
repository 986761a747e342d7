//! A plan as a dash calls it, for an event whose arguments are each a closed value or an open variable of its own.
//!
//! Its slots are numbered anew. The arguments come first, and a variable that stands as one is that argument's slot.

use fleece_logic::{Bindings, Kind, Sum, Term, Var, symbol};

use super::form::{MOST_ARGUMENTS, slot_of};
use super::{Condition, Routine};
use crate::library::Plan;

pub(crate) struct Callee {
    pub routine: Routine,
    pub context: Condition,
    /// What each argument is unified with, which may be its own slot.
    pub parameters: Box<[Term]>,
    /// The positions of those that are neither that nor a constant, each with its slots if it is `[H | T]` with two new variables.
    pub patterns: Box<[(u32, Option<[u32; 2]>)]>,
    /// The positions that must be open for it to have nothing to unify or work out. With sums, that is more than there are.
    pub pattern_bits: u32,
    /// Those that are arithmetic. If such a position is open, its slot gets the value when the plan is chosen.
    pub sums: Box<[(u32, Sum)]>,
    /// For each position, the slot that has its result, if one does.
    pub results: [Option<u8>; MOST_ARGUMENTS],
    /// A bit for each position that may be open, and so gets its value when the plan ends.
    pub may_be_open: u32,
    /// For each slot, the plan's own that it stands for.
    pub slots: Box<[Option<u32>]>,
    constants: Box<[(u32, Term)]>,
}

/// So that a word has a bit for each.
const MOST_SLOTS: usize = 64;

fn is_constant(term: &Term) -> bool {
    matches!(term, Term::Number(..) | Term::Atom(..) | Term::Nil)
}

fn is_sum(term: &Term) -> bool {
    term.is_evaluable() && !term.has_function() && Sum::of(term).is_some()
}

fn fits_any_variable(term: &Term) -> bool {
    match term {
        _ if is_sum(term) => true,
        Term::Node(node) => node.kind == Kind::Literal && node.namespace.is_atom(symbol::DEFAULT),
        _ => !term.is_ground() || term.is_plain_value(),
    }
}

fn variables(term: &Term) -> Vec<u32> {
    let mut slots = Vec::new();
    term.replace_variables(&mut |variable| {
        slots.push(variable.slot());
        Term::Var(variable)
    });
    slots
}

impl Callee {
    /// `None` if only the general way can choose the plan.
    pub fn of(plan: &Plan) -> Option<Callee> {
        let trigger = plan.with_namespaces(plan.literal());
        let literal = trigger.as_literal().filter(|it| it.kind == Kind::Literal && !it.negated)?;
        let is_plain = matches!(literal.namespace, Term::Atom(..))
            && literal.annotations.is_nil()
            && literal.arguments.len() <= MOST_ARGUMENTS
            && literal.arguments.len() + plan.slots() as usize <= MOST_SLOTS
            && literal.arguments.iter().all(|it| !it.is_evaluable() || is_sum(it));
        if !is_plain || plan.is_atomic || plan.has_goal_condition() || plan.sub_plans.is_some() {
            return None;
        }
        let (mut seen, mut slots, mut splits) = (Vec::new(), Vec::new(), Vec::new());
        for argument in literal.arguments {
            let new = |term: &Term| slot_of(term).filter(|slot| !seen.contains(slot));
            slots.push(new(argument));
            let halves = argument.split_first().and_then(|(item, rest)| Some([new(item)?, new(rest)?]));
            splits.push(halves.filter(|[item, rest]| item != rest));
            seen.extend(variables(argument));
        }
        let locals =
            (0..plan.slots()).filter(|slot| !plan.is_namespace(*slot) && !slots.contains(&Some(*slot)));
        slots.extend(locals.map(Some).collect::<Vec<_>>());
        // Each slot has one, but for the namespaces, which are filled in first.
        let number = |own: u32| slots.iter().position(|it| *it == Some(own)).unwrap_or(0) as u32;
        let placed = |part: &Term| {
            let renumber = &mut |it: Var| Term::Var(it.at(number(it.slot())));
            plan.with_namespaces(part).replace_variables(renumber)
        };
        let parameters: Box<[Term]> = literal.arguments.iter().map(placed).collect();
        let numbered = || (0u32..).zip(&parameters);
        let is_pattern = |&(at, it): &(u32, &Term)| slot_of(it) != Some(at) && !is_constant(it);
        Some(Callee {
            routine: Routine::new(plan, &placed, true),
            context: Condition::of(&placed(plan.context())),
            patterns: (numbered().filter(is_pattern))
                .map(|(at, _)| (at, splits[at as usize].map(|halves| halves.map(number))))
                .collect(),
            pattern_bits: numbered()
                .filter(is_pattern)
                .fold(0, |bits, (at, it)| bits | if is_sum(it) { u32::MAX } else { 1 << at }),
            sums: numbered()
                .filter(|(_, it)| is_sum(it))
                .filter_map(|(at, it)| Some((at, Sum::of(it)?)))
                .collect(),
            results: std::array::from_fn(|at| {
                let parameter = parameters.get(at)?;
                Some(if is_sum(parameter) { at as u8 } else { slot_of(parameter)? as u8 })
            }),
            may_be_open: numbered().filter(|(_, it)| fits_any_variable(it)).map(|(at, _)| 1 << at).sum(),
            constants: numbered()
                .filter(|(_, it)| is_constant(it))
                .map(|(at, it)| (at, it.clone()))
                .collect(),
            slots: slots.into(),
            parameters,
        })
    }

    #[inline(always)]
    pub fn size(&self) -> u32 {
        self.slots.len() as u32
    }

    /// Whether the arguments fit its constants. `None` if that is hard to say.
    #[inline(always)]
    pub fn admits(&self, base: u32, bindings: &Bindings) -> Option<bool> {
        for (at, constant) in &self.constants {
            match (constant, bindings.get(base + at)) {
                (Term::Number(a, _), Some(Term::Number(b, _))) if a == b => {}
                (Term::Atom(a, _), Some(Term::Atom(b, _))) if a == b => {}
                (Term::Nil, Some(Term::Nil)) | (_, None) => {}
                (Term::Atom(..), Some(Term::Node(annotated))) if annotated.arguments.is_empty() => {
                    return None;
                }
                _ => return Some(false),
            }
        }
        Some(true)
    }
}
