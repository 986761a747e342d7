//! Definitions 8 and 14: whatever has an effect decides the variables that it names.

use std::sync::LazyLock;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Clause, Context, Key, Kind, Outcome, Term, Var};

use crate::cycle::Cycle;
use crate::failure::Failure;
use crate::view;

/// The agent's own decision function, if it has one: `select__binding(Options, Choice)`.
static DECISION_RULE: LazyLock<Key> = LazyLock::new(|| Key {
    namespace: symbol::DEFAULT,
    functor: Sym::new("select__binding"),
    arity: 2,
    negated: false,
});

impl Cycle<'_, '_> {
    #[inline]
    pub(in crate::cycle) fn decide(&mut self, term: &Term, bindings: &mut Bindings) -> Result<(), Failure> {
        if self.late.weak.as_ref().is_some_and(|weak| weak.context.varies(term, bindings)) {
            self.attempt(term, bindings, |cycle, context, bindings| {
                cycle.make_decision(term, context, bindings)
            })?;
        }
        Ok(())
    }

    /// Some actions find variables by name, in a string or in their plan.
    pub(in crate::cycle) fn decide_for_action(
        &mut self,
        call: &Term,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        self.decide(call, bindings)?;
        let plan = self
            .current
            .as_ref()
            .and_then(|intention| intention.frames().last())
            .filter(|_| self.late.weak.is_some());
        let (Some(plan), Some(action)) = (plan, call.of_kind(Kind::Action)) else { return Ok(()) };
        let name = action.functor.as_str().trim_start_matches("jason.stdlib");
        if matches!(name, ".puts" | ".print_unifier") {
            let text = bindings.expand(call).to_string();
            let is_named =
                |variable: &Var| name != ".puts" || text.contains(&format!("#{{{}}}", variable.name()));
            let named = view::named_variables(plan.plan.source()).into_iter().filter(is_named);
            self.decide(&Term::list(named.map(Term::Var)), bindings)?;
        }
        Ok(())
    }

    pub(super) fn make_decision(
        &mut self,
        term: &Term,
        context: &mut Context,
        bindings: &mut Bindings,
    ) -> Outcome {
        let outcome = context.decision(term, bindings, |instances| self.decision_function(instances));
        self.note_losses(context, "decision", term);
        outcome
    }

    /// The first option, unless the agent's rule chooses another.
    fn decision_function(&mut self, instances: &mut dyn Iterator<Item = Term>) -> usize {
        if !self.agent.beliefs.has_predicate(*DECISION_RULE) {
            return 0;
        }
        let mut bindings = Bindings::default();
        let adopt = |Clause { head, slots, .. }: Clause| bindings.adopt(&head, slots);
        let options: Vec<Term> =
            instances.map(|instance| Clause::new(&Term::list([instance]))).map(adopt).collect();
        let options: Vec<Term> = options.iter().filter_map(|it| it.items().next().cloned()).collect();
        let choice = bindings.fresh(symbol::UNDERSCORE);
        let question =
            Term::node(Kind::Literal, DECISION_RULE.functor, [Term::list(options.clone()), choice.clone()]);
        if !self.holds_or_warn(&question, &mut bindings) {
            return 0;
        }
        let chosen = options.iter().position(|option| bindings.unify(&choice, option));
        chosen.unwrap_or_else(|| {
            self.warn(format!(
                "`select__binding` chose `{}`, which is no option, so the first is taken",
                bindings.expand(&choice)
            ));
            0
        })
    }
}
