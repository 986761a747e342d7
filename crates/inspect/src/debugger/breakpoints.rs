//! Where a debugged run stops, and whether a moment is such a place.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use fleece_program::agentspeak::{Item, Part};
use fleece_program::twoapl::{self, StepKind};
use fleece_program::{Format, TextRange, agentspeak};
use fleece_runtime::{FrameId, Line, Moment, Record, System};
use fleece_workspace::{Columns, Lines, Searcher};

use super::{Cause, Stop};
use crate::pattern::Pattern;

/// Of the changes that one watch sees at once.
const MOST_TOLD: usize = 4;

/// The first step of a line.
#[derive(Clone, Debug)]
pub struct LineBreakpoint {
    pub id: u64,
    /// From 1.
    pub line: u32,
    /// That of the line's next step.
    until_column: u32,
    /// A query that must hold.
    pub condition: Option<String>,
    /// Printed in place of stopping, with the value of each `{Term}`.
    pub log_message: Option<String>,
}

/// `+b`, `-b` or `b` for a change of a belief, and `!g` for the choice of a goal's plan. It may start with `AGENT:`.
#[derive(Clone)]
pub struct Watch {
    pub id: u64,
    condition: Option<String>,
    /// Only this agent's.
    agent: Option<String>,
    sign: String,
    pattern: Pattern,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Failures {
    #[default]
    None,
    /// Those that no failure plan takes, and 2APL's Prolog errors.
    Unhandled,
    /// In 2APL, a test that is false only blocks, and does not count.
    All,
}

#[derive(Clone, Default)]
pub struct Breakpoints {
    /// By [`Breakpoints::identity`]. The file need not be loaded yet.
    pub lines: BTreeMap<PathBuf, Vec<LineBreakpoint>>,
    pub watches: Vec<Watch>,
    pub failures: Failures,
    /// By the file of a place.
    identities: HashMap<PathBuf, PathBuf>,
}

/// Each step's range, with that of its plan or rule.
fn steps_in(text: &str, path: &Path, files: &Searcher) -> Vec<(TextRange, TextRange)> {
    fn of_twoapl(body: &[twoapl::Step]) -> Vec<TextRange> {
        let of_step = |step: &twoapl::Step| match &step.kind {
            StepKind::Atomic(inner) => of_twoapl(inner),
            StepKind::While(_, inner) => [vec![step.range], of_twoapl(inner)].concat(),
            StepKind::If(_, then, otherwise) => {
                [vec![step.range], of_twoapl(then), of_twoapl(otherwise)].concat()
            }
            _ => vec![step.range],
        };
        body.iter().flat_map(of_step).collect()
    }
    if Format::of_path(path) == Some(Format::TwoApl) {
        let module = twoapl::lower_source(text, Format::TwoApl).0;
        let bodies = module
            .plans
            .iter()
            .map(|it| (&it.value, it.range))
            .chain(module.rules.iter().map(|it| (&it.body, it.range)));
        return bodies
            .flat_map(|(body, range)| of_twoapl(body).into_iter().map(move |step| (step, range)))
            .collect();
    }
    let module = agentspeak::lower_source(text, files.config(path.parent().unwrap_or(path)).dialect).0;
    let plans = module
        .parts()
        .filter_map(|part| if let Part::Item(Item::Plan(plan)) = part { Some(&**plan) } else { None });
    let steps = plans.flat_map(|plan| Part::Plan(plan).descendants().map(move |part| (part, plan.range)));
    steps
        .filter_map(|(part, plan)| if let Part::Step(step) = part { Some((step.range, plan)) } else { None })
        .collect()
}

impl LineBreakpoint {
    /// For each line, a breakpoint there or at the next step of its plan. Its id is left at 0.
    pub fn near(path: &Path, wanted: &[u32], files: &Searcher) -> Vec<Result<LineBreakpoint, String>> {
        let text = match files.0.read(path) {
            Ok(text) => text,
            Err(error) => {
                return wanted.iter().map(|_| Err(format!("this file cannot be read: {error}"))).collect();
            }
        };
        let lines = Lines::new(&text);
        let at = |offset| {
            Some(lines.position(offset, Columns::Characters))
                .map_or((0, 0), |it| (it.line + 1, it.column + 1))
        };
        let mut steps: Vec<((u32, u32), u32)> = steps_in(&text, path, files)
            .into_iter()
            .map(|(step, plan)| (at(step.start()), at(plan.start()).0))
            .collect();
        steps.sort_unstable();
        steps.dedup();
        let near = |&wanted: &u32| {
            let index = steps.partition_point(|((line, _), _)| *line < wanted);
            let ((line, _), _) = steps
                .get(index)
                .filter(|(_, plan_line)| *plan_line <= wanted)
                .ok_or("no step of a plan is on this line, or follows in its plan")?;
            let until_column = steps
                .get(index + 1)
                .filter(|((next, _), _)| next == line)
                .map_or(u32::MAX, |((_, column), _)| *column);
            Ok(LineBreakpoint { id: 0, line: *line, until_column, condition: None, log_message: None })
        };
        wanted.iter().map(near).collect()
    }
}

impl Watch {
    pub fn new(id: u64, text: &str, condition: Option<String>) -> Result<Watch, String> {
        let named = text
            .split_once(':')
            .filter(|(agent, rest)| !rest.starts_with(':') && !agent.contains(['(', '[']));
        let (agent, text) = named.map_or((None, text), |(agent, rest)| (Some(agent.trim().to_owned()), rest));
        let sign = text.trim().chars().take_while(|it| "+-!".contains(*it)).collect();
        Ok(Watch { id, condition, agent, sign, pattern: Pattern::new(text)? })
    }

    /// What happened, and in which intention.
    fn sees(&self, line: &Line) -> Option<(String, Option<u64>)> {
        match &line.record {
            _ if self.agent.as_ref().is_some_and(|agent| *agent != line.agent) => None,
            Record::Belief(change)
                if !self.sign.contains('!') && change.by != fleece_runtime::Cause::Start =>
            {
                let (sign, text) = change
                    .text
                    .as_ref()
                    .map(|text| ("+", text))
                    .or(change.was.as_ref().map(|was| ("-", was)))?;
                ((self.sign.is_empty() || self.sign.contains(sign)) && self.pattern.matches(text))
                    .then(|| (format!("{sign}{text}"), None))
            }
            Record::Event { trigger, runs_in: Some(intention), .. } if self.sign.contains('!') => {
                let start = if self.sign == "-!" { "-!" } else { "+!" };
                let goal = trigger.strip_prefix(start).or(trigger.strip_prefix("the goal "))?;
                self.pattern.matches(goal).then(|| (trigger.clone(), Some(*intention)))
            }
            // A 2APL abstract action is the nearest thing to a subgoal.
            Record::Step { intention, step, module: Some(_), failure: None, .. } if self.sign == "!" => self
                .pattern
                .matches(step.strip_suffix("()").unwrap_or(step))
                .then(|| (step.clone(), Some(*intention))),
            _ => None,
        }
    }
}

/// With the value of each `{Term}`.
fn filled(message: &str, mut value: impl FnMut(&str) -> String) -> String {
    let mut pieces = message.split('{');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| match piece.split_once('}') {
        Some((term, rest)) => text + &value(term) + rest,
        None => text + "{" + piece,
    })
}

impl Breakpoints {
    /// One path for a file, through whichever links it is reached.
    pub fn identity(path: &Path) -> PathBuf {
        let path = fleece_workspace::discover::absolute(path);
        path.canonicalize().unwrap_or(path)
    }

    /// A failure among the lines. The run is to stop one moment before, while the plan that fails is still there.
    pub(super) fn failure(&self, lines: &[Line]) -> Option<Stop> {
        lines.iter().find_map(|line| {
            let (level, intention, text) = match &line.record {
                Record::Failure { intention, message, notes, is_handled, .. } => {
                    let level = if *is_handled { Failures::All } else { Failures::Unhandled };
                    (
                        level,
                        *intention,
                        std::iter::once(message).chain(notes).cloned().collect::<Vec<_>>().join("\n"),
                    )
                }
                Record::Step { intention, step, failure: Some(why), .. }
                    if why != fleece_twoapl::FALSE_TEST =>
                {
                    (Failures::All, Some(*intention), format!("`{step}` failed: {why}"))
                }
                Record::Report { message, .. } if message.starts_with("Prolog error") => {
                    (Failures::Unhandled, None, message.clone())
                }
                _ => return None,
            };
            (self.failures >= level)
                .then(|| Stop::new(Cause::Failure, Some(&line.agent), intention).with(text))
        })
    }

    /// Any other breakpoint at this moment. Log messages go to `log`.
    pub(super) fn hit(
        &mut self,
        system: &mut System,
        root: &Path,
        (moment, lines): (&Moment, &[Line]),
        log: &mut Vec<String>,
    ) -> Option<Stop> {
        let stepped = lines.iter().rev().find_map(|it| {
            if let Record::Step { intention, .. } = it.record { Some(intention) } else { None }
        });
        // A condition that cannot be asked stops the run, so that the mistake shows.
        let check = |system: &mut System, condition: &Option<String>, intention: Option<u64>| {
            let at = intention.map(|intention| FrameId { intention, height: 0 });
            let answers = condition.as_ref().and_then(|query| {
                system.question(moment.agent, |agent, context| agent.ask(query, at, 1, context))
            });
            answers
                .map_or(Ok(true), |answers| answers.map(|it| !it.is_empty()))
                .map_err(|error| format!("in the breakpoint's condition: {error}"))
        };
        let stop = |cause, id, intention, text: String| Stop {
            breakpoints: vec![id],
            ..Stop::new(cause, Some(moment.agent.as_str()), intention).with(text)
        };
        for watch in &self.watches {
            let seen: Vec<(String, Option<u64>)> =
                lines.iter().filter_map(|line| watch.sees(line)).take(MOST_TOLD).collect();
            let Some(&(_, intention)) = seen.first() else { continue };
            let text = seen.into_iter().map(|(text, _)| text).collect::<Vec<_>>().join(", ");
            match check(system, &watch.condition, intention.or(stepped)) {
                Ok(false) => {}
                outcome => {
                    return Some(stop(
                        Cause::Watch,
                        watch.id,
                        intention.or(stepped),
                        outcome.err().unwrap_or(text),
                    ));
                }
            }
        }
        let step = moment.step.as_ref().filter(|step| !step.is_retry)?;
        let (place, at) = (step.place.as_ref()?, Some(FrameId { intention: step.intention, height: 0 }));
        let is_on_line = |it: &&LineBreakpoint| it.line == place.line && place.column < it.until_column;
        if !self.identities.contains_key(&place.file) {
            self.identities.insert(place.file.clone(), Breakpoints::identity(&root.join(&place.file)));
        }
        for breakpoint in
            self.lines.get(&self.identities[&place.file]).into_iter().flatten().filter(is_on_line)
        {
            match (check(system, &breakpoint.condition, Some(step.intention)), &breakpoint.log_message) {
                (Ok(false), _) => {}
                (Ok(true), Some(message)) => log.push(filled(message, |term| {
                    let value =
                        system.question(moment.agent, |agent, context| agent.evaluate(term, at, context));
                    value.map_or_else(String::new, |value| value.unwrap_or_else(|error| format!("<{error}>")))
                })),
                (outcome, _) => {
                    return Some(stop(
                        Cause::Breakpoint,
                        breakpoint.id,
                        Some(step.intention),
                        outcome.err().unwrap_or_default(),
                    ));
                }
            }
        }
        let marked = Stop::new(Cause::Breakpoint, Some(moment.agent.as_str()), Some(step.intention));
        step.is_marked.then(|| marked.with("this plan is marked `[breakpoint]`".to_owned()))
    }
}
