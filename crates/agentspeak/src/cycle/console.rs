//! Queries and changes that a user types, read as the plan at hand would mean them.

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Clause, Key, Kind, Query, Term};
use fleece_program::agentspeak::{Compiler, lower_term};
use fleece_runtime::{Answer, Cause, FrameId};

use super::Cycle;
use crate::agent::Task;
use crate::intention::{Event, Frame};
use crate::library::key_of;
use crate::loading::with_own_source;
use crate::view;

/// The lexer takes no `#`, so a mangled name is read with this in its place.
const MANGLED: &str = "mangled__";

const MOST_OPTIONS: usize = 100_000;
const MOST_VALUES: usize = 20;

/// A term, with its variables in a copy of its plan's bindings.
pub(super) struct Typed {
    pub term: Term,
    pub bindings: Bindings,
    /// Those that the plan has no value for.
    pub open: Vec<(Sym, Term)>,
}

impl Cycle<'_, '_> {
    pub(super) fn frame_at(&self, at: Option<FrameId>) -> Option<&Frame> {
        let FrameId { intention, height } = at?;
        self.agent.agenda.intentions().find(|(it, _)| it.id == intention)?.0.frames().iter().rev().nth(height)
    }

    /// The namespace of a literal that is written with `prefix`. With none, it is the plan's own if that has the predicate.
    fn meant_namespace(&self, prefix: Option<Sym>, key: Option<Key>, frame: Option<&Frame>) -> Sym {
        let own = frame.and_then(|frame| frame.plan.namespace());
        let loads = &self.agent.modules.loads;
        let load = loads
            .iter()
            .find(|load| own.is_some_and(|own| load.namespace == own || load.locals.contains(&own)));
        let has = |namespace: &Sym| {
            key.map(|key| Key { namespace: *namespace, ..key }).is_some_and(|key| {
                self.agent.beliefs.has_predicate(key)
                    || self.agent.library.candidates(symbol::ON_ACHIEVE, Some(key)).next().is_some()
            })
        };
        let Some(prefix) = prefix else {
            let near = own.into_iter().chain(load.map(|load| load.namespace));
            return near.chain([symbol::DEFAULT]).find(has).unwrap_or(symbol::DEFAULT);
        };
        if let Some(name) = prefix.as_str().strip_prefix(MANGLED) {
            return Sym::new(&format!("#{name}"));
        }
        let is_its = |local: &&Sym| {
            local.as_str().trim_start_matches(|it: char| it == '#' || it.is_ascii_digit()) == prefix.as_str()
        };
        let elsewhere = || {
            loads
                .iter()
                .flat_map(|load| &load.locals)
                .filter(is_its)
                .copied()
                .find(has)
                .filter(|_| !has(&prefix))
        };
        load.and_then(|load| load.locals.iter().find(is_its).copied()).or_else(elsewhere).unwrap_or(prefix)
    }

    /// `is_whole` is unset inside the arguments of a literal, where no prefix means `default`.
    fn placed(&self, term: &Term, is_whole: bool, frame: Option<&Frame>) -> Term {
        let Some(literal) = term.as_literal() else { return term.clone() };
        let holds_formulas =
            is_whole && matches!(literal.kind, Kind::Logic | Kind::Action | Kind::Function | Kind::Relation);
        let prefix = literal.namespace.as_name().filter(|name| *name != symbol::DEFAULT);
        let is_placed = literal.kind == Kind::Literal
            && !literal.namespace.is_variable()
            && (prefix.is_some() || is_whole);
        let namespace = is_placed
            .then(|| self.meant_namespace(prefix, Key::of(term), frame))
            .filter(|it| *it != symbol::DEFAULT);
        if literal.arguments.is_empty() && namespace.is_none() {
            return term.clone();
        }
        term.with(|node| {
            node.arguments
                .iter_mut()
                .for_each(|argument| *argument = self.placed(argument, holds_formulas, frame));
            namespace.into_iter().for_each(|namespace| node.namespace = Term::named(namespace));
        })
    }

    pub(super) fn read_typed(&self, text: &str, at: Option<FrameId>) -> Result<Typed, String> {
        let text = text.trim().trim_end_matches(['.', ';']);
        let readable: Vec<String> = text
            .split('"')
            .enumerate()
            .map(|(index, part)| if index % 2 == 0 { part.replace('#', MANGLED) } else { part.to_owned() })
            .collect();
        let expr = lower_term(&readable.join("\""))
            .map_err(|error| format!("cannot read `{text}`: {}", error.message))?;
        let (compiled, frame) = (Compiler::default().compile(&expr), self.frame_at(at));
        let mut bindings = frame.map(|frame| frame.bindings.clone()).unwrap_or_default();
        let term = self.placed(&compiled.term, true, frame.filter(|_| !text.contains("default::")));
        let (base, mut open) = (bindings.grow(compiled.slots), Vec::new());
        let known = frame.map(|frame| view::named_variables(frame.plan.source())).unwrap_or_default();
        let options = frame.and_then(|frame| Some(&frame.weak.as_ref()?.context));
        for variable in view::named_variables(&term) {
            let own = fleece_logic::Renaming::shift(&Term::Var(variable), base);
            match known
                .iter()
                .find(|it| it.name() == variable.name() && !bindings.expand(&Term::Var(**it)).is_variable())
            {
                Some(known) => bindings.set(base + variable.slot(), Term::Var(*known)),
                None => {
                    let varies = |it: &&fleece_logic::Var| {
                        it.name() == variable.name()
                            && options.is_some_and(|options| options.varies(&Term::Var(**it), &bindings))
                    };
                    known
                        .iter()
                        .find(varies)
                        .into_iter()
                        .for_each(|known| bindings.set(base + variable.slot(), Term::Var(*known)));
                    open.push((variable.name(), own));
                }
            }
        }
        Ok(Typed { term: fleece_logic::Renaming::shift(&term, base), bindings, open })
    }

    /// Under late binding, one for each way to choose among the options that the term depends on.
    fn under_each_option(
        &self,
        term: &Term,
        bindings: Bindings,
        at: Option<FrameId>,
    ) -> Result<Vec<Bindings>, String> {
        let (used, mut all) = (bindings.open_variables([term]), vec![bindings]);
        let factors = self
            .frame_at(at)
            .and_then(|frame| frame.weak.as_ref())
            .map_or(&[][..], |it| it.context.factors());
        for factor in factors
            .iter()
            .filter(|it| it.variables().iter().any(|own| used.iter().any(|it| it.slot() == own.slot())))
        {
            if all.len().saturating_mul(factor.size()) > MOST_OPTIONS {
                return Err(format!("this depends on more than {MOST_OPTIONS} combinations of options"));
            }
            let variables = Term::list(factor.variables().iter().copied().map(Term::Var));
            let choose = |bindings: &Bindings, row: &[Term]| {
                let (mut own, row) = (bindings.clone(), Clause::new(&Term::list(row.iter().cloned())));
                let row = own.adopt(&row.head, row.slots);
                own.unify(&variables, &row).then_some(own)
            };
            all = all
                .iter()
                .flat_map(|bindings| factor.rows().filter_map(|row| choose(bindings, row)))
                .collect();
        }
        Ok(all)
    }

    /// Runs `work` so that it has no effect, and says what went wrong in it.
    pub(super) fn harmlessly<T>(
        &mut self,
        bindings: &mut Bindings,
        work: impl FnOnce(&mut Self, &mut Bindings) -> T,
    ) -> Result<T, String> {
        let (result, trial) = self.without_effects(|cycle| work(cycle, bindings));
        match (bindings.take_fault(), trial.failure) {
            _ if trial.met_effect => {
                Err("this would print, draw on chance or change something, which a question may not"
                    .to_owned())
            }
            (Some(fleece_logic::Fault::Interrupted), _) => {
                Err("this takes too long, and was given up".to_owned())
            }
            (Some(fault), _) => Err(fault.to_string()),
            (None, Some((failure, _))) => Err(failure.message),
            (None, None) => Ok(result),
        }
    }

    pub fn answers(&mut self, text: &str, at: Option<FrameId>, most: usize) -> Result<Vec<Answer>, String> {
        let (Typed { term, bindings, open }, mut answers) = (self.read_typed(text, at)?, Vec::new());
        for mut bindings in self.under_each_option(&term, bindings, at)? {
            let earlier = answers.len();
            self.harmlessly(&mut bindings, |cycle, bindings| {
                let mut query = Query::new(term.clone());
                while answers.len() < most && query.next(bindings, cycle) {
                    let values = open
                        .iter()
                        .map(|(name, variable)| (name.to_string(), bindings.resolve(variable, cycle)));
                    let answer: Answer = values
                        .filter(|(_, it)| !it.is_variable())
                        .map(|(name, it)| (name, it.to_string()))
                        .collect();
                    if !answers[..earlier].contains(&answer) {
                        answers.push(answer);
                    }
                }
            })?;
        }
        Ok(answers)
    }

    /// If it depends on options, each of its values.
    pub fn value_of(&mut self, text: &str, at: Option<FrameId>) -> Result<String, String> {
        let (Typed { term, bindings, .. }, mut values) = (self.read_typed(text, at)?, Vec::new());
        for mut bindings in self.under_each_option(&term, bindings, at)? {
            let value = self.harmlessly(&mut bindings, |cycle, bindings| bindings.resolve(&term, cycle))?;
            if value.is_variable() {
                return Err(format!("`{}` has no value here", text.trim()));
            } else if value.is_evaluable() && !value.is_ground() {
                return Err(format!("a variable in `{}` has no value here", text.trim()));
            } else if values.len() == MOST_VALUES {
                return Ok(values.join(" | ") + " | …");
            }
            values.extend(Some(value.to_string()).filter(|it| !values.contains(it)));
        }
        Ok(values.join(" | "))
    }

    pub fn carry_out_typed(&mut self, change: &str, at: Option<FrameId>) -> Result<(), String> {
        let change = change.trim();
        let (sign, text) = change.split_at(change.len() - change.trim_start_matches(['+', '-', '!']).len());
        let Typed { term, mut bindings, .. } = self.read_typed(text, at)?;
        let literal = self.harmlessly(&mut bindings, |cycle, bindings| bindings.resolve(&term, cycle))?;
        if literal.as_literal().is_none_or(|it| it.kind != Kind::Literal) || key_of(&literal).is_none() {
            return Err(format!("`{text}` is not a literal"));
        } else if !matches!(sign, "+" | "-" | "-+" | "!" | "!!" | "+!") {
            return Err("write `+belief`, `-belief`, `-+belief` or `!goal`".to_owned());
        }
        self.now_by(Cause::Console);
        let (literal, mut events) = (with_own_source(&literal), Vec::new());
        if sign.starts_with('-') {
            let any = |node: &mut fleece_logic::Node| {
                node.arguments.iter_mut().for_each(|it| *it = bindings.fresh(symbol::UNDERSCORE))
            };
            let pattern = if sign == "-+" { literal.with(any) } else { literal.clone() };
            events.extend(self.forget(&pattern, &mut bindings).map(|gone| Event::new(symbol::MINUS, &gone)));
        }
        if sign.ends_with('+') {
            events
                .extend(self.store(Clause::new(&literal), false).map(|news| Event::new(symbol::PLUS, &news)));
        } else if sign.ends_with('!') {
            events.push(Event::new(symbol::ON_ACHIEVE, &literal));
        }
        for event in events {
            self.trace_post(&event);
            // In a cycle, so that a `.wait` sees it.
            self.agent.tasks.push_back(Task::Post(event));
        }
        self.now_by(Cause::Other);
        Ok(())
    }
}
