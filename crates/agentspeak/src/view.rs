//! An agent's state as people read it.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Clause, Key, Kind, PureFunctions, Term, UnifierSet, Var};
use fleece_runtime::{BeliefView, FrameView, Inspect, IntentionView, LoadView, Mind, OptionsView};

use crate::agenda::{Until, Wait};
use crate::agent::{AgentSpeakAgent, Task};
use crate::intention::{Frame, Intention, Trigger};
use crate::library::Plan;

/// The most plans of one intention that a view holds.
const MOST_FRAMES: usize = 1000;
/// The most rows of a table of options.
const MOST_OPTIONS: usize = 1000;
const MOST_FRAMES_IN_A_REPORT: usize = 12;

/// The variables that a program names in a term, in order.
pub(crate) fn named_variables(term: &Term) -> Vec<Var> {
    let mut variables: Vec<Var> = Vec::new();
    term.replace_variables(&mut |variable| {
        let is_named = variable.name() != symbol::EMPTY && !variable.name().as_str().starts_with('_');
        if is_named && variables.iter().all(|known| known.slot() != variable.slot()) {
            variables.push(variable);
        }
        Term::Nil
    });
    variables
}

/// The named variables of a term that have a value.
pub(crate) fn values_in(term: &Term, bindings: &mut Bindings) -> Vec<(Sym, Term)> {
    let values = named_variables(term)
        .into_iter()
        .map(|it| (it.name(), bindings.resolve(&Term::Var(it), &mut PureFunctions)));
    values.filter(|(_, value)| !value.is_variable()).collect()
}

/// A plan's bindings as programs see them: a list of `map(Variable, Value)`.
pub(crate) fn bindings_term(plan: &Plan, bindings: &mut Bindings) -> Term {
    let values = values_in(plan.source(), bindings);
    Term::list(values.into_iter().map(|(name, value)| Term::structure("map", [bindings.fresh(name), value])))
}

/// A formula of a plan, without the namespaces that its load fills in and without outer parentheses.
pub(crate) fn as_written(formula: &Term) -> String {
    let plain = formula.replace_variables(&mut |it| match it.name() {
        name if name == symbol::EMPTY => Term::DEFAULT,
        name if name.as_str().starts_with('_') => Term::named(name),
        _ => Term::Var(it),
    });
    match plain.as_compound().map(|it| (it.kind, it.functor, it.arguments)) {
        Some((Kind::Relation | Kind::Logic, operator, [left, right])) => format!("{left} {operator} {right}"),
        _ => plain.to_string(),
    }
}

pub(crate) fn options(set: &UnifierSet, most: usize) -> OptionsView {
    // A value's variables count from zero in each row, so their numbers would mislead.
    let text = |value: &Term| value.replace_variables(&mut |_| Term::named(symbol::UNDERSCORE)).to_string();
    OptionsView {
        variables: set.variables().iter().map(|variable| Term::Var(*variable).to_string()).collect(),
        rows: set.rows().take(most).map(|row| row.iter().map(text).collect()).collect(),
        count: set.size(),
    }
}

fn without_own_source(trigger: &Trigger) -> Trigger {
    let own = Term::source(Term::named(symbol::SELF));
    Trigger { operator: trigger.operator, literal: trigger.literal.without_annotations(|it| *it == own) }
}

pub(crate) fn is_hidden(clause: &Clause) -> bool {
    clause
        .head
        .annotations()
        .any(|it| it.as_name().is_some_and(|name| name.as_str() == "hide_in_mind_inspector"))
}

pub(crate) fn is_fact(clause: &Clause) -> bool {
    clause.body.as_ref().is_none_or(|body| body.is_atom(symbol::TRUE))
}

pub(crate) fn belief_text(clause: &Clause) -> String {
    if is_fact(clause) { clause.head.to_string() } else { clause.to_term().unbraced().to_string() }
}

impl AgentSpeakAgent {
    fn events(&self) -> impl Iterator<Item = &Trigger> {
        let unposted = self
            .tasks
            .iter()
            .filter_map(|task| if let Task::Post(event) = task { Some(event) } else { None });
        self.agenda.all_events().chain(unposted).map(|event| &event.trigger)
    }

    pub(crate) fn event_texts(&self) -> impl Iterator<Item = String> {
        self.events().map(ToString::to_string)
    }

    pub(crate) fn mail_texts(&self) -> impl Iterator<Item = String> {
        self.mail.iter().map(|it| format!("{} {} from {}", it.performative, it.content, it.sender))
    }

    pub(crate) fn load_views(&self) -> Vec<LoadView> {
        let view = |it: &crate::loading::Loaded| LoadView {
            file: it.file.to_string(),
            namespace: it.namespace.to_string(),
            locals: it.locals.iter().map(Sym::to_string).collect(),
        };
        self.modules.loads.iter().map(view).collect()
    }

    pub(crate) fn view(&self) -> Mind {
        let (facts, rules): (Vec<&Clause>, Vec<&Clause>) =
            self.beliefs.clauses().filter(|it| !is_hidden(it)).partition(|it| is_fact(it));
        let belief = |clause: &Clause| BeliefView {
            text: belief_text(clause),
            namespace: Key::of(&clause.head).map(|it| it.namespace.to_string()).unwrap_or_default(),
        };

        Mind {
            beliefs: facts.into_iter().map(belief).collect(),
            rules: rules.into_iter().map(belief).collect(),

            events: self.event_texts().collect(),
            intentions: self.intentions(),
            mail: self.mail_texts().collect(),
            loads: self.load_views(),
            ..Mind::default()
        }
        .with_goals()
    }

    /// The lines of a report that show a stack, top first. The plans of the test runner have no place, and are left out.
    pub(crate) fn stack_notes(&self, frames: &[Frame]) -> Vec<String> {
        let views = frames.iter().rev().take(MOST_FRAMES_IN_A_REPORT).map(|frame| self.frame_view(frame));
        let rest = frames.len().saturating_sub(MOST_FRAMES_IN_A_REPORT);
        let shown = views
            .filter(|view| view.place.is_some() || self.runner.is_none())
            .map(|view| format!("in {view}"));
        shown.chain((rest > 0).then(|| format!("and in {rest} more plans"))).collect()
    }

    /// It leaves out the `lowest` plans.
    pub(crate) fn intention_view(
        &self,
        intention: &Intention,
        wait: Option<&Wait>,
        lowest: usize,
    ) -> IntentionView {
        let waits_for = match wait {
            _ if intention.is_suspended => Some("`.resume`".to_owned()),
            None => None,
            Some(Wait::Resume) => Some("`.resume`".to_owned()),
            Some(Wait::Until { until: Until::Time(milliseconds), .. }) => {
                Some(format!("{} ms to pass", fleece_logic::Number(*milliseconds)))
            }
            Some(Wait::Until { until: Until::Event(event), .. }) => Some(format!("the event `{event}`")),
            Some(Wait::Until { until: Until::Condition(condition), .. }) => {
                Some(format!("`{}` to hold", as_written(condition)))
            }
            Some(Wait::Answer(question)) => {
                Some(format!("{} to answer its `{}`", question.receivers, question.performative))
            }
            Some(Wait::Action(action, _)) => Some(format!("the result of `{action}`")),
            Some(Wait::GoalCondition) => {
                let condition = intention.frames().last().and_then(|frame| frame.plan.goal_condition());
                condition.map(|condition| format!("its goal condition `{}` to hold", as_written(condition)))
            }
        };
        let plans = intention
            .frames()
            .iter()
            .skip(lowest)
            .rev()
            .take(MOST_FRAMES)
            .map(|frame| self.frame_view(frame))
            .collect();
        IntentionView { id: intention.id, waits_for, plans, module: None }
    }

    pub(crate) fn frame_view(&self, frame: &Frame) -> FrameView {
        let values = values_in(frame.plan.source(), &mut frame.bindings.clone());
        let origin = if frame.is_finished() { frame.plan.source().origin() } else { frame.body.origin() };
        let mut trigger = match frame.trigger.is_failure() {
            true => Trigger {
                operator: frame.trigger.operator,
                literal: frame.trigger.literal.without_annotations(|_| true),
            },
            false => without_own_source(&frame.trigger),
        };
        if let Some(weak) = &frame.weak {
            trigger.literal = weak.context.with_names(&trigger.literal, &frame.bindings);
        }
        FrameView {
            trigger: trigger.to_string(),
            step: frame.step().map(|(operator, formula)| format!("{operator}{}", as_written(formula))),
            place: self.program.place(origin),
            bindings: values.into_iter().map(|(name, value)| (name.to_string(), value.to_string())).collect(),
            options: (frame.weak.iter().flat_map(|weak| weak.context.factors()))
                .map(|factor| options(factor, MOST_OPTIONS))
                .collect(),
        }
    }
}
