//! What is wrong with a file, in all of its loads together. Each code has a file of its own.

mod active_instance;
mod belief_never_added;
mod competing_modules;
pub(crate) mod config;
mod duplicate_label;
mod duplicate_load;
mod early_binding;
mod goal_never_adopted;
mod goal_never_pursued;
mod ignored_prefix;
mod include_cycle;
mod include_into_local;
mod local_before_declaration;
mod missing_namespace_prefix;
mod missing_semicolon;
mod no_pc_rule;
mod no_plan_for_goal;
mod not_found;
mod not_in_interface;
mod pattern_in_module;
mod plan_never_triggered;
mod private_namespace;
mod singleton_variable;
mod syntax;
mod unbound_variable;
mod unknown_action;
mod unknown_belief_update;
mod unknown_environment;
mod unknown_performative;
mod unknown_receiver;
mod unmatched_interface_entry;
mod unprefixed_answer;
mod unreachable_plan;
mod unreadable;
mod unusable_this_ns;
mod wrong_arguments;
mod wrong_arity;

use fleece_analysis::{Db, File, Problem, file, graph, labels};
use fleece_program::{Format, SyntaxError, TextRange};
use fleece_syntax::SyntaxKind;
use fleece_workspace::{CONFIG_FILE, ReadError};
use rustc_hash::FxHashSet;

use crate::lints::{self, Lint, levels};
use crate::{Change, Location, site};

pub(crate) const LINTS: &[Lint] = &[
    syntax::LINT,
    not_found::INCLUDE,
    not_found::MODULE,
    include_cycle::LINT,
    duplicate_label::LINT,
    config::LINT,
    unreadable::LINT,
    local_before_declaration::LINT,
    private_namespace::LINT,
    include_into_local::LINT,
    missing_namespace_prefix::LINT,
    ignored_prefix::LINT,
    unusable_this_ns::LINT,
    unprefixed_answer::LINT,
    pattern_in_module::LINT,
    competing_modules::LINT,
    no_plan_for_goal::LINT,
    unknown_action::LINT,
    wrong_arguments::LINT,
    unknown_performative::LINT,
    unknown_receiver::LINT,
    missing_semicolon::LINT,
    unbound_variable::LINT,
    unreachable_plan::LINT,
    unknown_belief_update::LINT,
    no_pc_rule::LINT,
    unknown_environment::LINT,
    not_in_interface::LINT,
    wrong_arity::LINT,
    goal_never_adopted::LINT,
    goal_never_pursued::LINT,
    active_instance::LINT,
    unmatched_interface_entry::LINT,
    duplicate_load::LINT,
    belief_never_added::LINT,
    plan_never_triggered::LINT,
    early_binding::LINT,
    singleton_variable::LINT,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Hint,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub range: TextRange,
    pub severity: Severity,
    pub code: &'static str,
    /// The cause.
    pub message: String,
    /// The cure.
    pub help: Option<String>,
    pub related: Option<(Location, String)>,
    pub fixes: Vec<Change>,
    /// Whether the user must choose, even if there is only one fix.
    pub is_guess: bool,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Hint => "hint",
        }
    }
}

impl Diagnostic {
    fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    fn fix(mut self, fix: impl Into<Option<Change>>) -> Diagnostic {
        self.fixes.extend(fix.into());
        self
    }

    fn see(self, location: Location, label: &str) -> Diagnostic {
        Diagnostic { related: Some((location, label.to_owned())), ..self }
    }

    /// Offers the name that was probably meant, or else other help.
    fn suggest(
        self,
        meant: Option<&str>,
        fix: impl FnOnce(&str) -> Change,
        otherwise: impl Into<String>,
    ) -> Diagnostic {
        match meant {
            Some(name) => {
                Diagnostic { is_guess: true, ..self }.help(format!("did you mean `{name}`?")).fix(fix(name))
            }
            None => self.help(otherwise),
        }
    }

    fn of(lint: &Lint, error: &SyntaxError) -> Diagnostic {
        Diagnostic { help: error.help.clone(), ..lint.at(error.range, error.message.clone()) }
    }

    /// The cause and the cure, for where there is room for one text.
    pub fn full_message(&self) -> String {
        self.help.as_ref().map_or(self.message.clone(), |help| format!("{}\nhelp: {help}", self.message))
    }
}

/// Of the loads that a preview looks at.
const SAMPLE: usize = 16;

#[salsa::tracked(returns(clone))]
pub(crate) fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    in_loads(db, file, usize::MAX)
}

/// `None` if a sample would be all of the file's loads.
#[salsa::tracked(returns(clone))]
pub(crate) fn preview(db: &dyn Db, file: File) -> Option<Vec<Diagnostic>> {
    (graph::setting(db, file).loads.len() > SAMPLE).then(|| in_loads(db, file, SAMPLE))
}

fn in_loads(db: &dyn Db, file: File, most_loads: usize) -> Vec<Diagnostic> {
    match file.content(db) {
        Ok(_) if file.path(db).ends_with(CONFIG_FILE) => config::mistakes(db, file),
        Ok(_) => {
            let mut found =
                [syntax::errors(db, file), load_problems(db, file), findings(db, file, most_loads)].concat();
            found = levels::apply(db, file, found);
            found.sort_by_key(|diagnostic| diagnostic.range.start());
            found
        }
        Err(ReadError::Missing) => Vec::new(),
        Err(error) => vec![unreadable::diagnostic(error)],
    }
}

fn load_problems(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    // A slip can hide a source path or turn one name into another, so a broken project proves nothing missing.
    let trusts = |project: File| file::parse(db, project).errors.is_empty();
    let describe = |(place, problem): &(_, Problem)| {
        let range = site::range(db, file, *place);
        Some(match problem {
            Problem::NotFound { project: Some((project, _)), .. } if !trusts(*project) => return None,
            Problem::NotFound { name, is_module, project, nearby } => {
                not_found::diagnostic(db, file, range, name, *is_module, project.as_ref(), *nearby)
            }
            Problem::Cycle(files) => include_cycle::cycle(db, range, files),
            Problem::MergedTwice(merged) => include_cycle::merged_twice(db, range, *merged),
            Problem::TooDeep => include_cycle::too_deep(range),
            Problem::TooManyLoads => include_cycle::too_many(range),
            Problem::LabelTaken { label, agent, first } => {
                duplicate_label::taken(db, file, range, label, agent, *first)
            }
            Problem::LabelLoadedTwice { label, agent, plan } => {
                duplicate_label::loaded_twice(db, range, label, agent, *plan)
            }
        })
    };
    graph::setting(db, file).problems.iter().chain(labels::clashes(db, file)).filter_map(describe).collect()
}

fn findings(db: &dyn Db, file: File, most_loads: usize) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = match file::format(db, file) {
        Format::AgentSpeak | Format::Mas2j | Format::Jcm => {
            let lookups = lints::agentspeak::Lookups::new(db, file);
            let context = lints::agentspeak::Context::new(db, file, &lookups, most_loads);
            LINTS.iter().filter_map(|lint| lint.agentspeak).flat_map(|check| check(&context)).collect()
        }
        Format::TwoApl | Format::Prolog => {
            let context = lints::twoapl::Context::new(db, file);
            LINTS.iter().filter_map(|lint| lint.twoapl).flat_map(|check| check(&context)).collect()
        }
        Format::Mas => Vec::new(),
    };
    let (guessed, mut places) = (guessed_ranges(db, file), FxHashSet::default());
    found.retain(|it| {
        let after = guessed.partition_point(|range| range.end() < it.range.start());
        guessed.get(after).is_none_or(|range| range.start() > it.range.start()) && places.insert(it.range)
    });
    found.iter_mut().for_each(|it| it.is_guess = it.is_guess && !is_plain_slip(it, file.text(db)));
    found
}

/// `!pick` beside `+!pack` may be a plan yet to be written. But there are no other actions and performatives than the known.
fn is_plain_slip(diagnostic: &Diagnostic, text: &str) -> bool {
    let mut edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits);
    [unknown_action::LINT.code, unknown_performative::LINT.code].contains(&diagnostic.code)
        || edits.all(|edit| {
            text.get(std::ops::Range::from(edit.range))
                .is_some_and(|written| lints::spelling::is_mistyped(written, &edit.text))
        })
}

/// The clauses with a syntax error, in order. Their trees are guesses, and what is wrong with a guess is not the user's fault.
fn guessed_ranges(db: &dyn Db, file: File) -> Vec<TextRange> {
    let parse = file::parse(db, file);
    if parse.errors.is_empty() {
        return Vec::new();
    }
    let is_group = |kind| matches!(kind, SyntaxKind::Root | SyntaxKind::Section | SyntaxKind::DirectiveBlock);
    let groups = parse.root().descendants().filter(|node| is_group(node.kind()));
    let clauses = groups.flat_map(|group| group.children()).filter(|node| !is_group(node.kind()));
    let reach = |node: fleece_syntax::SyntaxNode| {
        let range = node.text_range();
        let next = node.next_sibling().map_or(range.end(), |next| next.text_range().start());
        let first = parse.errors.partition_point(|error| error.range.start() < range.start());
        parse.errors.get(first).is_some_and(|error| error.range.start() <= next).then_some(range)
    };
    let mut ranges: Vec<TextRange> = clauses.filter_map(reach).collect();
    ranges.sort_by_key(|range| range.start());
    ranges
}
