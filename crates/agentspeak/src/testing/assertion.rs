//! Assertions, which every version of the test library announces by adding a belief `test(Step, Verdict, File, Line)`.

use fleece_logic::Term;
use fleece_runtime::Report;

use crate::cycle::Cycle;
use crate::intention::Frame;

/// What to call the arguments of each assertion.
const ARGUMENTS: [(&str, &[&str]); 11] = [
    ("assert_between", &["value", "low", "high"]),
    ("assert_contains", &["collection", "item"]),
    ("assert_equals", &["expected", "actual", "tolerance"]),
    ("assert_false", &["formula"]),
    ("assert_greater_than", &["left", "right"]),
    ("assert_greater_than_equals", &["left", "right"]),
    ("assert_not_contains", &["collection", "item"]),
    ("assert_not_equals", &["left", "right"]),
    ("assert_true", &["formula"]),
    ("force_failure", &["message"]),
    ("force_pass", &[]),
];

fn functor(term: &Term) -> &'static str {
    term.as_literal().map_or("", |literal| literal.functor.as_str())
}

fn argument_names(frame: &Frame) -> Option<&'static [&'static str]> {
    ARGUMENTS.iter().find(|(name, _)| *name == functor(&frame.trigger.literal)).map(|(_, names)| *names)
}

impl Cycle<'_, '_> {
    /// The current intention adds this belief.
    pub(crate) fn note_assertion(&mut self, belief: &Term) {
        let (Some(log), Some(intention), "test", [_, verdict, _, _]) =
            (&self.agent.program.log, &self.current, functor(belief), belief.arguments())
        else {
            return;
        };
        if !matches!(functor(verdict), "passed" | "failed") {
            return;
        }
        log.note(self.agent.runner.as_ref().and_then(|runner| runner.owner(intention.id)), |test| {
            test.assertions += 1
        });
        if functor(verdict) == "passed" {
            return;
        }
        let frames = intention.frames();
        let is_library = |frame: &Frame| {
            argument_names(frame).is_some() || functor(&frame.trigger.literal) == "fleece_judge"
        };
        // An assertion of the user's own is the one plan that adds the belief.
        let depth = frames.iter().rposition(|frame| !is_library(frame)).map_or(0, |caller| caller + 1);
        let (callers, library) = frames.split_at(depth.min(frames.len().saturating_sub(1)));
        let Some(assertion) = library.first() else { return };
        let caller = callers.last().map(|frame| self.agent.frame_view(frame));
        let (step, place) = caller.map_or((None, None), |caller| (caller.step, caller.place));
        let goal = assertion.trigger.literal.without_annotations(|_| true);
        let mut report = Report::error(
            format!("assertion failed: {}", step.unwrap_or_else(|| format!("!{goal}"))),
            place.or_else(|| self.agent.program.place(goal.origin())),
        );
        let names = argument_names(assertion).unwrap_or_default();
        let width = names.iter().take(goal.arguments().len()).map(|name| name.len()).max().unwrap_or(0);
        report.notes.extend(
            names.iter().zip(goal.arguments()).map(|(name, value)| format!("{name:>width$}: {value}")),
        );
        let remarks = belief.annotations().flat_map(Term::annotations).filter(|it| functor(it) == "why");
        report
            .notes
            .extend(remarks.filter_map(|it| Some(format!("note: {}", it.arguments().first()?.as_text()?))));
        report.notes.extend(self.agent.stack_notes(callers));
        self.fail_test(Some(intention.id), report);
    }
}
