//! Which mentions, in whichever files, are of the same thing as the one under the cursor.

pub(crate) mod agentspeak;
pub(crate) mod twoapl;

use fleece_analysis::{Db, File, file};
use fleece_program::{Format, Mention, Role, Sort, TextRange, TextSize};

use crate::Location;

/// What the cursor is on.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'db> {
    pub file: File,
    pub mention: &'db Mention,
    /// Whether it is on the namespace rather than on the name.
    pub on_namespace: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Occurrence<'db> {
    pub file: File,
    pub mention: &'db Mention,
    pub range: TextRange,
    /// Unset where it depends on the run whether the two are in one namespace.
    pub is_certain: bool,
}

impl<'db> Cursor<'db> {
    pub fn at(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Cursor<'db>> {
        let mentions = file::mentions(db, file);
        let on_name = |touches: fn(TextRange, TextSize) -> bool| {
            mentions.iter().find(|it| touches(it.name_range, offset))
        };
        let named =
            |mention: &'db Mention| Cursor { file, mention, on_namespace: mention.sort == Sort::Namespace };

        (on_name(TextRange::contains).map(named))
            .or_else(|| Cursor::on_prefix(db, file, offset))
            .or_else(|| on_name(TextRange::contains_inclusive).map(named))
    }

    pub fn on_prefix(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Cursor<'db>> {
        let has_it = |it: &&Mention| it.qualifier.prefix.is_some_and(|prefix| prefix.contains(offset));
        file::mentions(db, file).iter().find(has_it).map(|mention| Cursor {
            file,
            mention,
            on_namespace: true,
        })
    }

    pub fn range(&self) -> TextRange {
        if self.on_namespace { namespace_range(self.mention) } else { self.mention.name_range }
    }

    /// In the order of paths and positions, each once.
    pub fn occurrences(&self, db: &'db dyn Db) -> Vec<Occurrence<'db>> {
        let mut found = if self.mention.sort == Sort::Variable && !self.on_namespace {
            self.variable(db)
        } else if file::format(db, self.file) == Format::AgentSpeak {
            agentspeak::occurrences(db, *self)
        } else {
            twoapl::occurrences(db, *self)
        };
        found.sort_by_key(|it| (it.file.path(db), it.range.start(), !it.is_certain));
        found.dedup_by_key(|it| (it.file, it.range));
        found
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
        let mut all = self.occurrences(db);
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
        let tiers: [&dyn Fn(&Occurrence<'_>) -> bool; 3] = [
            &|it| (defines(it) && of_sort(it)) || (is_event && it.mention.role == Role::Reacts),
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
    fn of(file: File, mention: &'db Mention) -> Occurrence<'db> {
        Occurrence { file, mention, range: mention.name_range, is_certain: true }
    }

    pub fn location(&self, db: &dyn Db) -> Location {
        Location::new(db, self.file, self.range)
    }
}

/// A prefix without its `::`, unless that is all of it.
fn namespace_range(mention: &Mention) -> TextRange {
    match mention.qualifier.prefix {
        Some(prefix) if prefix.len() > TextSize::of("::") => {
            TextRange::new(prefix.start(), prefix.end() - TextSize::of("::"))
        }
        prefix => prefix.unwrap_or(mention.name_range),
    }
}
