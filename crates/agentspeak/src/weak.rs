//! What late binding adds to a plan and to an event. The numbers are those of the definitions in the paper on it.

use fleece_logic::{Bindings, Context, Term, Var};
use smallvec::SmallVec;

/// Definition 9: with its frame's trigger and body, a weak plan instance.
#[derive(Clone, Default)]
pub(crate) struct WeakPlan {
    pub context: Context,
    /// Which of the frame's results had options in the caller. The caller hears at once of each one that is lost, so that
    /// it holds to what was done even if this plan never ends well.
    pub given: SmallVec<[usize; 2]>,
    /// The variables in the frame's trigger that stand for options, rather than for what was unbound.
    pub in_trigger: Vec<Var>,
    /// For each loop under way, the variables that had options before it.
    pub loops: Vec<Vec<u32>>,
}

/// Definition 10: with an event's trigger, a weak event instance. The variables are the event's.
#[derive(Clone)]
pub(crate) struct WeakEvent {
    pub context: Context,
}

impl WeakPlan {
    pub fn is_idle(&self) -> bool {
        self.context.is_decided()
            && self.given.is_empty()
            && self.in_trigger.is_empty()
            && self.loops.is_empty()
    }

    /// Puts into a trigger what has been decided since its plan was chosen.
    pub fn refresh(&mut self, trigger: &mut Term, bindings: &Bindings) {
        let shown = std::mem::take(&mut self.in_trigger);
        *trigger = trigger.replace_variables(&mut |variable| {
            if shown.iter().all(|it| it.slot() != variable.slot()) {
                return Term::Var(variable);
            }
            let value = bindings.expand(&Term::Var(variable));
            self.in_trigger.extend(self.with_options(&value, bindings));
            value
        });
    }

    pub fn with_options(&self, term: &Term, bindings: &Bindings) -> Vec<Var> {
        let mut variables = bindings.open_variables([term]);
        variables.retain(|variable| self.context.has_options_for(*variable));
        variables
    }
}
