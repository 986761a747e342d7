//! Loops. Each round starts from the bindings before the loop, but what a round decided stays decided.

use fleece_logic::symbol;
use fleece_logic::{Bindings, InstanceSet, Term, Var};

use crate::cycle::Cycle;
use crate::failure::Failure;

impl Cycle<'_, '_> {
    /// A loop decides the outer variables that its condition names.
    pub(in crate::cycle) fn begin_loop(
        &mut self,
        condition: &Term,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        if self.agent.options.binds_late {
            self.decide(condition, bindings)?;
            // What a round binds must be undone after it, which the options cannot tell from a decision.
            let open = self.late.weak.iter().flat_map(|weak| weak.context.variables_of_open_factors());
            self.decide(&Term::list(open.map(Term::Var)), bindings)?;
            let weak = self.late.weak.get_or_insert_default();
            weak.loops.push(weak.context.variables().map(Var::slot).collect());
        }
        Ok(())
    }

    /// At the end of a round, takes what is left of the options from before the loop.
    pub(in crate::cycle) fn end_round(&mut self, bindings: &Bindings) -> Option<InstanceSet> {
        let weak = self.late.weak.as_mut()?;
        let outer: Vec<Term> =
            weak.loops.last()?.iter().map(|&slot| Term::Var(Var::new(slot, symbol::UNDERSCORE))).collect();
        let options;
        (options, weak.context) = weak.context.instance_set(&outer, bindings).with_whole_order();
        Some(options)
    }

    /// Puts them back, once the bindings are those of the next round.
    pub(in crate::cycle) fn resume_options(
        &mut self,
        options: Option<InstanceSet>,
        condition: &Term,
        bindings: &mut Bindings,
    ) -> Result<(), Failure> {
        if let Some((options, slots)) =
            options.zip(self.late.weak.as_ref().and_then(|weak| weak.loops.last().cloned()))
        {
            self.attempt(condition, bindings, |_, context, bindings| {
                context.intersection(options, &slots, bindings)
            })?;
        }
        Ok(())
    }

    pub(in crate::cycle) fn end_loop(&mut self) {
        self.late.weak.iter_mut().for_each(|weak| drop(weak.loops.pop()));
    }
}
