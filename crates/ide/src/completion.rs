//! What can be written at the cursor.
//!
//! The file is parsed again with a stand-in for the word being typed. What the stand-in means to the resolver, and
//! in which namespace, decides what is offered.

mod agentspeak;
mod paths;
mod project;
mod twoapl;

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::actions::Builtin;
use fleece_program::project::Project;
use fleece_program::{Format, Mention, Role, Sort, TextRange, TextSize};
use fleece_syntax::{SyntaxKind, SyntaxNode, SyntaxToken};
use rustc_hash::FxHashSet;

use crate::documentation::comment_above;
use crate::symbols::{self, Known};
use crate::workspace_symbols::closeness;
use crate::{systems, tree};

const STAND_IN: &str = "being_typed";
/// With more than these, only the best matches for what is typed are given.
const MOST_NAMES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompletionKind {
    /// Also a 2APL procedure.
    Goal,
    Belief,
    /// Also a 2APL belief update.
    Action,
    BuiltIn,
    Variable,
    /// Also a 2APL instance.
    Namespace,
    Agent,
    /// A performative, a message or the value of an option.
    Value,
    Keyword,
    File,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// The text to put in.
    pub label: String,
    pub kind: CompletionKind,
    /// Set if parentheses should follow.
    pub parameters: Option<Vec<String>>,
    pub detail: Option<String>,
    pub documentation: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    /// What an item replaces.
    pub range: TextRange,
    /// The likeliest first.
    pub items: Vec<Completion>,
    /// Whether typing on may bring items that are not here.
    pub is_incomplete: bool,
}

/// The word being typed, and what has been found for it.
struct Place<'db> {
    db: &'db dyn Db,
    file: File,
    /// Of the text with the stand-in. Before the word it is the same as the file's.
    root: SyntaxNode,
    mentions: Vec<Mention>,
    found: Completions,
}

pub(crate) fn completions(db: &dyn Db, file: File, offset: TextSize, trigger: Option<char>) -> Completions {
    let (text, format, root) = (file.text(db), file::format(db, file), file::parse(db, file).root());
    let token = tree::token_before(&root, offset).filter(|token| holds(token, offset));
    let string =
        token.clone().filter(|it| matches!(it.kind(), SyntaxKind::String | SyntaxKind::UnclosedString));
    if !text.is_char_boundary(offset.into()) || (token.is_some() && string.is_none()) {
        return Completions { range: TextRange::empty(offset), ..Completions::default() };
    }
    let mut place = Place::new(db, file, offset);
    match format {
        Format::AgentSpeak => agentspeak::complete(&mut place, string),
        Format::TwoApl | Format::Prolog if string.is_none() => twoapl::complete(&mut place),
        Format::Mas2j | Format::Jcm | Format::Mas => project::complete(&mut place, string),
        _ => {}
    }
    // These characters mostly mean something else, and a list that opens unasked takes the Enter key.
    let is_wanted = match trigger {
        Some('!' | '?') => format == Format::AgentSpeak,
        Some(':') => text[..offset.into()].ends_with("::"),
        Some('/') => place.found.items.iter().any(|it| it.kind == CompletionKind::File),
        Some('"') => {
            place.found.range.start() == offset
                && tree::token_before(&root, offset).is_some_and(|it| holds(&it, offset))
        }
        Some('.') => {
            format == Format::AgentSpeak
                || place.mention().is_some_and(|it| it.receiver.is_some() && !it.is_sent)
        }
        _ => true,
    };
    let has_arguments = text[offset.into()..].trim_start_matches(tree::is_word_character).starts_with('(');
    let mut seen = FxHashSet::default();
    place.found.items.retain(|it| {
        is_wanted && seen.insert((it.label.clone(), it.kind, it.parameters.as_ref().map(Vec::len)))
    });
    // The editor would hide the others, and a long list takes longer to send than to find.
    let typed = place.typed();
    if place.found.items.len() > MOST_NAMES && !typed.is_empty() && typed.chars().all(tree::is_word_character)
    {
        place.found.items.retain(|item| closeness(typed, &item.label).is_some());
        place.found.is_incomplete = true;
    }
    place.found.items.iter_mut().filter(|_| has_arguments).for_each(|item| item.parameters = None);
    place.found
}

/// Whether it is a comment or string that goes on at `offset`.
fn holds(token: &SyntaxToken, offset: TextSize) -> bool {
    let is_inside = offset < token.text_range().end();
    match token.kind() {
        SyntaxKind::Comment => is_inside || !token.text().starts_with("/*") && !token.text().starts_with('<'),
        SyntaxKind::String => is_inside,
        kind => matches!(kind, SyntaxKind::UnclosedString | SyntaxKind::UnclosedComment),
    }
}

impl Completion {
    fn new(label: impl Into<String>, kind: CompletionKind) -> Completion {
        Completion { label: label.into(), kind, parameters: None, detail: None, documentation: None }
    }

    fn described(label: impl Into<String>, kind: CompletionKind, description: &str) -> Completion {
        Completion { documentation: Some(description.to_owned()), ..Completion::new(label, kind) }
    }

    fn built_in(builtin: &Builtin) -> Completion {
        let names = builtin.parameter_lists().next().into_iter().flatten();
        let names: Vec<String> =
            names.map(|it| it.trim_matches(|c| !tree::is_word_character(c)).to_owned()).collect();
        Completion {
            parameters: Some(names).filter(|names| !names.is_empty()),
            detail: builtin.signatures().next(),
            ..Completion::described(builtin.name(), CompletionKind::BuiltIn, builtin.description())
        }
    }

    /// For something of which only the arity is known.
    fn with_arity(self, arity: usize) -> Completion {
        let parameters =
            Some((1..=arity).map(|number| format!("Arg{number}")).collect()).filter(|_| arity > 0);
        Completion { parameters, detail: Some(format!("{}/{arity}", self.label)), ..self }
    }
}

impl<'db> Place<'db> {
    fn new(db: &'db dyn Db, file: File, offset: TextSize) -> Place<'db> {
        let (format, dialect) = (file::format(db, file), file::dialect(db, file));
        let (before, after) = file.text(db).split_at(offset.into());
        let before = before
            .trim_end_matches(|c| tree::is_word_character(c) || (c == '.' && format == Format::AgentSpeak));
        let after = after.trim_start_matches(tree::is_word_character);
        // The space keeps an action that follows from joining the stand-in.
        let space = if format == Format::AgentSpeak { " " } else { "" };
        let parse = fleece_syntax::parse(&format!("{before}{STAND_IN}{space}{after}"), format, dialect);
        let mentions = match format {
            Format::AgentSpeak => {
                fleece_program::agentspeak::mentions(&fleece_program::agentspeak::lower(&parse, dialect))
            }
            Format::TwoApl | Format::Prolog => {
                fleece_program::twoapl::references(&fleece_program::twoapl::lower(&parse)).mentions
            }
            _ => Project::lower(&parse, format).mentions(&parse.root().to_string()),
        };
        let found =
            Completions { range: TextRange::new(TextSize::of(before), offset), ..Completions::default() };
        Place { db, file, root: parse.root(), mentions, found }
    }

    fn start(&self) -> TextSize {
        self.found.range.start()
    }

    fn typed(&self) -> &'db str {
        &self.file.text(self.db)[self.found.range]
    }

    /// Takes these characters too as part of the word.
    fn widen(&mut self, more: &[char]) {
        let before = &self.file.text(self.db)[..self.start().into()];
        let start = before.trim_end_matches(|c| tree::is_word_character(c) || more.contains(&c));
        self.found.range = self.found.range.cover_offset(TextSize::of(start));
    }

    /// Takes all of a string up to the cursor as the word.
    fn enter(&mut self, string: &SyntaxToken) {
        let end = self.found.range.end();
        self.found.range = TextRange::new(end.min(string.text_range().start() + TextSize::of('"')), end);
    }

    fn mention(&self) -> Option<Mention> {
        self.mentions.iter().find(|it| it.name_range.start() == self.start()).cloned()
    }

    fn call(&self) -> Option<tree::Call> {
        tree::calls(&self.root, self.start()).next()
    }

    /// The text of a token before the word, counted from 0 for the nearest.
    fn previous(&self, nth: usize) -> String {
        tree::tokens_before(&self.root, self.start())
            .nth(nth)
            .map(|it| it.text().to_owned())
            .unwrap_or_default()
    }

    /// The nodes around the word, innermost first.
    fn ancestors(&self) -> impl Iterator<Item = SyntaxNode> + use<> {
        tree::token_at(&self.root, self.start()).into_iter().flat_map(|token| token.parent_ancestors())
    }

    fn is_within(&self, kind: SyntaxKind) -> bool {
        self.ancestors().any(|node| node.kind() == kind)
    }

    fn starts_line(&self) -> bool {
        tree::line_before(self.file.text(self.db), self.start()).trim().is_empty()
    }

    fn add(&mut self, items: impl IntoIterator<Item = Completion>) {
        self.found.items.extend(items);
    }

    fn add_words(&mut self, kind: CompletionKind, words: &[&str]) {
        self.add(words.iter().map(|word| Completion::new(*word, kind)));
    }

    fn add_described(&mut self, kind: CompletionKind, words: &[(&str, &str)]) {
        self.add(words.iter().map(|(word, description)| Completion::described(*word, kind, description)));
    }

    fn add_variables(&mut self) {
        let is_in_scope = |it: &&Mention| {
            it.sort == Sort::Variable
                && it.clause.contains_inclusive(self.start())
                && !it.subject.name.starts_with('_')
        };
        let variables = self.mentions.iter().filter(is_in_scope);
        let items: Vec<_> =
            variables.map(|it| Completion::new(&*it.subject.name, CompletionKind::Variable)).collect();
        self.add(items);
    }

    fn add_agents(&mut self) {
        /// Of an agent with many instances.
        const MOST_INSTANCES: u32 = 16;
        let mut agents = systems::declared_agents(self.db, self.file);
        if agents.len() > MOST_NAMES {
            let typed = self.typed().trim_end_matches(|it: char| it.is_ascii_digit());
            let fits = |name: &str| name.starts_with(self.typed()) || name == typed;
            agents = agents.into_iter().filter(|(_, it)| fits(&it.name.value)).take(MOST_NAMES).collect();
            self.found.is_incomplete = true;
        }
        for (_, agent) in agents {
            let names = (0..agent.count().min(MOST_INSTANCES)).map(|index| agent.instance_name(index));
            let item = |name| Completion {
                detail: Some(agent.source().value),
                ..Completion::new(name, CompletionKind::Agent)
            };
            self.add(names.map(item));
        }
    }

    /// Offers the things that `is_wanted` picks among those that can be named in the place of `mention`.
    fn add_known(&mut self, mention: &Mention, is_wanted: &dyn Fn(&Mention) -> bool) {
        let (db, typed) = (self.db, self.typed());
        let mut known = symbols::known(db, self.file, mention, is_wanted);
        // What is typed so far is no suggestion.
        known.retain(|it| {
            it.occurrence.file != self.file || !it.occurrence.range.contains_inclusive(self.found.range.end())
        });
        known.retain(|it| {
            !mention.subject.negated || (it.occurrence.mention.subject.negated && it.prefix.is_empty())
        });
        known.sort_by_key(|it| {
            (!it.prefix.is_empty(), !matches!(it.occurrence.mention.role, Role::Defines | Role::Lists))
        });
        let mut seen = FxHashSet::default();
        known.retain(|it| {
            seen.insert((it.prefix.clone(), &it.occurrence.mention.subject, it.occurrence.mention.sort))
        });
        if known.len() > MOST_NAMES {
            let fit = |it: &Known<'_>| {
                closeness(typed, &format!("{}{}", it.prefix, it.occurrence.mention.subject.name))
            };
            known.retain(|it| fit(it).is_some());
            known.sort_by_cached_key(fit);
            known.truncate(MOST_NAMES);
            self.found.is_incomplete = true;
        }
        self.add(known.iter().map(|it| describe(db, it, mention)));
    }
}

fn describe(db: &dyn Db, known: &Known<'_>, place: &Mention) -> Completion {
    let Known { occurrence, prefix } = known;
    let Mention { subject, sort, role, .. } = occurrence.mention;
    let kind = match sort {
        Sort::Goal | Sort::Procedure => CompletionKind::Goal,
        Sort::Belief => CompletionKind::Belief,
        Sort::Action | Sort::Update | Sort::InternalAction => CompletionKind::Action,
        Sort::Instance => CompletionKind::Namespace,
        _ => CompletionKind::Value,
    };
    let negation = if subject.negated && !place.subject.negated { "~" } else { "" };
    let has_parentheses = subject.arity > 0 || matches!(sort, Sort::Procedure | Sort::Update);
    Completion {
        label: format!("{prefix}{negation}{}", &occurrence.file.text(db)[occurrence.range]),
        kind,
        parameters: has_parentheses.then(|| occurrence.parameters(db)),
        detail: Some(format!("{} {subject} in {}", symbols::noun(*sort), occurrence.file.name(db))),
        documentation: matches!(role, Role::Defines | Role::Lists)
            .then(|| comment_above(db, occurrence))
            .flatten(),
    }
}
