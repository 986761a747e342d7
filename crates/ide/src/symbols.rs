//! Which mentions, in whichever files, are of the same thing as the one under the cursor.

pub(crate) mod agentspeak;
pub(crate) mod twoapl;

use fleece_analysis::{Db, File, file};
use fleece_program::{Format, Mention, Role, Sort, TextRange, TextSize};
use fleece_syntax::ast::View;
use fleece_syntax::ast::agentspeak::Trigger;
use fleece_syntax::ast::term::Literal;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::agentspeak::Searched;
use crate::{Location, tree};

/// What the cursor is on.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'db> {
    pub file: File,
    pub mention: &'db Mention,
    /// Whether it is on the namespace rather than on the name.
    pub on_namespace: bool,
    pub reach: Reach,
}

/// How far a search goes from a file that many agents load.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    All,
    /// For what is asked at each keystroke, and must not grow with the workspace.
    Near,
}

impl Reach {
    /// Of the loads or instances of the file that a search starts from.
    pub fn most_starts(self) -> usize {
        if let Reach::Near = self { 32 } else { usize::MAX }
    }

    /// Of the loads or instances of other agents, which count only for their messages.
    pub fn most_others(self) -> usize {
        if let Reach::Near = self { 256 } else { usize::MAX }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Occurrence<'db> {
    pub file: File,
    pub mention: &'db Mention,
    pub range: TextRange,
    /// Unset where it depends on the run whether the two are in one namespace.
    pub is_certain: bool,
    /// Unset where a question meets it only by the answer that comes back.
    pub is_at_receiver: bool,
}

impl<'db> Cursor<'db> {
    pub fn at(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Cursor<'db>> {
        let mentions = file::mentions(db, file);
        let on_name = |touches: fn(TextRange, TextSize) -> bool| {
            mentions.iter().find(|it| touches(it.name_range, offset))
        };
        let named = |mention: &'db Mention| Cursor::on(file, mention);

        (on_name(TextRange::contains).map(named))
            .or_else(|| Cursor::on_prefix(db, file, offset))
            .or_else(|| on_name(TextRange::contains_inclusive).map(named))
    }

    pub fn on(file: File, mention: &'db Mention) -> Cursor<'db> {
        Cursor { file, mention, on_namespace: mention.sort == Sort::Namespace, reach: Reach::All }
    }

    pub fn on_prefix(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Cursor<'db>> {
        let has_it = |it: &&Mention| it.qualifier.prefix.is_some_and(|prefix| prefix.contains(offset));
        let mention = file::mentions(db, file).iter().find(has_it)?;
        Some(Cursor { on_namespace: true, ..Cursor::on(file, mention) })
    }

    pub fn near(self) -> Cursor<'db> {
        Cursor { reach: Reach::Near, ..self }
    }

    pub fn range(&self) -> TextRange {
        if self.on_namespace { namespace_range(self.mention) } else { self.mention.name_range }
    }

    /// In the order of paths and positions, each once.
    pub fn occurrences(&self, db: &'db dyn Db) -> Vec<Occurrence<'db>> {
        if self.mention.sort == Sort::Variable && !self.on_namespace {
            return self.variable(db);
        }
        let mut found = self.occurrences_of(db, self.mention, &mut Searched::default());
        found.push(Occurrence { range: self.range(), ..Occurrence::of(self.file, self.mention) });
        in_order(db, found)
    }

    /// What `wanted` would be one thing with, if it stood here, but for what has been searched already.
    pub fn occurrences_of(
        &self,
        db: &'db dyn Db,
        wanted: &Mention,
        searched: &mut Searched,
    ) -> Vec<Occurrence<'db>> {
        match is_agentspeak(db, self.file) {
            true => agentspeak::occurrences(db, *self, wanted, searched),
            false => twoapl::occurrences(db, *self, wanted),
        }
    }

    fn variable(&self, db: &'db dyn Db) -> Vec<Occurrence<'db>> {
        let Mention { subject, clause, name_range, .. } = self.mention;
        let is_anonymous = subject.name == "_"
            || (subject.name.starts_with('_') && file::format(db, self.file) == Format::AgentSpeak);
        let is_same = |other: &&Mention| match is_anonymous {
            true => other.name_range == *name_range,
            false => {
                other.sort == Sort::Variable && other.clause == *clause && other.subject.name == subject.name
            }
        };
        file::mentions(db, self.file)
            .iter()
            .filter(is_same)
            .map(|mention| Occurrence::of(self.file, mention))
            .collect()
    }

    /// What gives the thing its meaning: a goal's plans, a belief's facts and rules or else what adds it, and so on.
    pub fn definitions(&self, db: &'db dyn Db) -> Vec<Occurrence<'db>> {
        self.definitions_among(db, self.occurrences(db))
    }

    pub fn definitions_among(&self, db: &'db dyn Db, mut all: Vec<Occurrence<'db>>) -> Vec<Occurrence<'db>> {
        if self.mention.sort == Sort::Variable && !self.on_namespace {
            all.truncate(1);
            return all;
        }
        let defines = |it: &Occurrence<'_>| match self.on_namespace {
            true => it.mention.sort == Sort::Namespace && it.mention.role == Role::Defines,
            false => it.mention.role == Role::Defines,
        };
        let is_entry = self.mention.role == Role::Lists || self.mention.sort == Sort::Term;
        let of_sort =
            |it: &Occurrence<'_>| self.on_namespace || is_entry || it.mention.sort == self.mention.sort;
        let is_event =
            matches!(self.mention.role, Role::Adds | Role::Removes) && self.mention.sort == Sort::Belief;
        let sign = if self.mention.role == Role::Adds { "+" } else { "-" };
        let reacts = |it: &Occurrence<'_>| is_event && it.trigger_operator(db).is_some_and(|it| it == sign);
        if self.mention.receiver.is_some() && self.mention.is_sent {
            // The sender's own beliefs only take the answer.
            all.retain(|it| it.is_at_receiver);
        }
        let tiers: [&dyn Fn(&Occurrence<'_>) -> bool; 4] = [
            &|it| self.mention.is_sent && reacts(it),
            &|it| (defines(it) && of_sort(it)) || reacts(it),
            &|it| !self.on_namespace && it.mention.role == Role::Adds && it.mention.sort == Sort::Belief,
            &|it| !self.on_namespace && it.mention.role == Role::Lists && it.range != self.range(),
        ];
        let mut best = tiers
            .iter()
            .map(|tier| all.iter().copied().filter(tier).collect::<Vec<_>>())
            .find(|it| !it.is_empty())
            .unwrap_or_default();
        if best.iter().any(|it| it.is_certain) {
            best.retain(|it| it.is_certain);
        }
        best
    }
}

impl<'db> Occurrence<'db> {
    pub fn of(file: File, mention: &'db Mention) -> Occurrence<'db> {
        Occurrence { file, mention, range: mention.name_range, is_certain: true, is_at_receiver: true }
    }

    pub fn location(&self, db: &dyn Db) -> Location {
        Location::new(db, self.file, self.range)
    }

    /// There is none for a name inside a string.
    pub fn literal(&self, db: &dyn Db) -> Option<Literal> {
        let range = self.mention.name_range;
        let literal = Literal::cast(tree::ancestors(db, self.file, range).next()?)?;
        (literal.name()?.text_range() == range).then_some(literal)
    }

    /// Such as `-!`, if it is the trigger of a plan.
    pub fn trigger_operator(&self, db: &dyn Db) -> Option<String> {
        let trigger = Trigger::cast(self.literal(db)?.syntax().parent()?)?;
        matches!(self.mention.role, Role::Defines | Role::Reacts).then(|| trigger.operator())
    }

    /// The text of each argument.
    pub fn arguments(&self, db: &dyn Db) -> Vec<String> {
        let written = self.literal(db).into_iter().flat_map(|literal| literal.arguments());
        let mut arguments: Vec<String> = written.map(|it| tree::one_line(&it.text())).collect();
        arguments.resize(self.mention.subject.arity, "_".to_owned());
        arguments
    }

    /// A variable for each argument, no two alike: the one that is written there, or a made-up one.
    pub fn parameters(&self, db: &dyn Db) -> Vec<String> {
        let (arguments, mut parameters) = (self.arguments(db), Vec::new());
        for (index, argument) in arguments.iter().enumerate() {
            let is_usable =
                tree::is_word(argument, char::is_ascii_uppercase) && !parameters.contains(argument);
            let mut made_up = (index + 1..).map(|number| format!("Arg{number}"));
            let fresh = made_up.find(|it| !arguments.contains(it) && !parameters.contains(it));
            parameters.extend(if is_usable { Some(argument.clone()) } else { fresh });
        }
        parameters
    }
}

/// Whether the file is AgentSpeak or a project of it.
pub(crate) fn is_agentspeak(db: &dyn Db, file: File) -> bool {
    matches!(file::format(db, file), Format::AgentSpeak | Format::Mas2j | Format::Jcm)
}

/// By path and position, each once.
pub(crate) fn in_order<'db>(db: &'db dyn Db, mut found: Vec<Occurrence<'db>>) -> Vec<Occurrence<'db>> {
    // Paths are slow to compare, so each file is ranked once.
    let mut files: Vec<File> = found.iter().map(|it| it.file).collect::<FxHashSet<_>>().into_iter().collect();
    files.sort_by_cached_key(|file| file.path(db));
    let ranks: FxHashMap<File, usize> = files.into_iter().zip(0..).collect();
    found.sort_by_cached_key(|it| (ranks[&it.file], it.range.start(), !it.is_at_receiver, !it.is_certain));
    found.dedup_by_key(|it| (it.file, it.range));
    found
}

/// The mentions whose names start in a range.
pub(crate) fn mentions_in(db: &dyn Db, file: File, range: TextRange) -> &[Mention] {
    let all = file::mentions(db, file);
    let [first, end] =
        [range.start(), range.end()].map(|at| all.partition_point(|it| it.name_range.start() < at));
    &all[first..end]
}

/// Something that can be named from a place.
pub(crate) struct Known<'db> {
    pub occurrence: Occurrence<'db>,
    /// What must be written before its name there, with the `::`.
    pub prefix: String,
}

/// The mentions that `is_wanted` picks among those that could be named in the place of `mention`.
pub(crate) fn known<'db>(
    db: &'db dyn Db,
    file: File,
    mention: &Mention,
    is_wanted: &dyn Fn(&Mention) -> bool,
) -> Vec<Known<'db>> {
    match is_agentspeak(db, file) {
        true => agentspeak::known(db, file, mention, is_wanted),
        false => twoapl::known(db, file, mention, is_wanted),
    }
}

pub(crate) fn noun(sort: Sort) -> &'static str {
    match sort {
        Sort::Belief => "belief",
        Sort::Goal => "goal",
        Sort::Term => "term",
        Sort::Action => "action",
        Sort::InternalAction => "internal action",
        Sort::Function => "function",
        Sort::Update => "belief update",
        Sort::Procedure => "procedure",
        Sort::Message => "message",
        Sort::Label => "label",
        Sort::Variable => "variable",
        Sort::Namespace => "namespace",
        Sort::Instance => "module instance",
    }
}

/// A prefix without its `::`, unless that is all of it.
pub(crate) fn namespace_range(mention: &Mention) -> TextRange {
    match mention.qualifier.prefix {
        Some(prefix) if prefix.len() > TextSize::of("::") => {
            TextRange::new(prefix.start(), prefix.end() - TextSize::of("::"))
        }
        prefix => prefix.unwrap_or(mention.name_range),
    }
}
