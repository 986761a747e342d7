//! `@environment(action, Result, Timeout)`

use std::time::Duration;

use fleece_logic::Term;
use fleece_runtime::Acted;

use super::Cycle;
use super::steps::{Outcome, Step};
use crate::plan::{Hitch, Plan};
use crate::print::show;

impl Cycle<'_, '_> {
    pub(super) fn act(&mut self, step: &mut Step<'_>, call: &Term, wraps_result: bool) -> Outcome {
        let Some((environment, [action, result, timeout])) =
            call.as_literal().map(|it| (it.functor, it.arguments))
        else {
            return Err("an external action takes an action, a result and a timeout, of which the last two may be left out".into());
        };
        let seconds =
            timeout.as_number().ok_or_else(|| format!("the timeout `{}` is not a number", show(timeout)))?;
        if self.agent.environments.as_ref().is_some_and(|allowed| !allowed.contains(&environment)) {
            return Err(format!("the project does not give this agent `@{environment}`").into());
        }
        self.looked_outside = true;
        let acted = match step.plan.ticket.take() {
            None => self.context.act(environment, self.agent.tree.actor(step.me), action),
            Some(ticket) => self.context.take_outcome(ticket).map_or(Acted::Later(ticket), |outcome| {
                Acted::Now(outcome.map_err(|it| {
                    if it.reason.is_empty() { "the environment refused it".to_owned() } else { it.reason }
                }))
            }),
        };
        let outcome = match acted {
            Acted::Now(outcome) => outcome,
            Acted::Later(ticket) => {
                step.plan.ticket = Some(ticket);
                return Err(Hitch::Waits("the environment has not finished this action".into()));
            }
        };
        let reply = match outcome {
            Ok(reply) => reply,
            Err(reason) if self.keeps_trying(step.plan, seconds) => return Err(Hitch::Waits(reason.into())),
            Err(reason) => return Err(reason.into()),
        };
        self.stop_retrying(step.plan);
        let value = match wraps_result && !reply.is_about_entities {
            true => Term::list([Term::structure("actionresult", [reply.result])]),
            false => reply.result,
        };
        // Programs use one variable for the results of several actions, and on the platform it keeps the first.
        step.plan.bindings.unify(result, &value);
        Ok(())
    }

    /// After a failed attempt. A negative timeout never ends.
    fn keeps_trying(&mut self, plan: &mut Plan, seconds: f64) -> bool {
        if seconds <= 0.0 {
            return seconds < 0.0;
        }
        let now = self.context.elapsed();
        let patience = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        let deadline = plan.patience.map_or(now.saturating_add(patience), |(deadline, _)| deadline);
        if now < deadline {
            // The timer is set anew each time, since the instance may have gone to another agent.
            self.stop_retrying(plan);
            let left = ((deadline - now).as_secs_f64() * 1000.0).ceil();
            plan.patience = Some((deadline, self.context.start_timer(left)));
        }
        now < deadline
    }

    pub(super) fn stop_retrying(&mut self, plan: &mut Plan) {
        plan.patience.take().into_iter().for_each(|(_, timer)| self.context.cancel_timer(timer));
    }
}
