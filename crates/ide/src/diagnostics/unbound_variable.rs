mod agentspeak;
mod twoapl;

use fleece_analysis::{Db, File};
use fleece_program::TextRange;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Diagnostic;
use crate::lints::{lint, spelling};
use crate::{Change, Edit};

lint! {
    /// A variable that is used where a value is needed, though nothing before can have given it one.
    ///
    /// It is misspelt, is used too soon, or got its value inside a loop, a `not` or a `.findall`, which keep none. Jason
    /// prints it as `<no-value>` and takes `Unbound > 3` as true. In 2APL most actions fail. For a belief that is meant
    /// to have a hole, write `_` or `_Name`.
    ///
    /// ```
    /// // file: a.asl
    /// +!greet(Name) <- .print("hello, ", Nmae).
    /// ```
    LINT: "unbound-variable", Warning, agentspeak: agentspeak::check, twoapl: twoapl::check
}

/// Follows which variables may have a value, through one clause.
struct Flow<'m> {
    db: &'m dyn Db,
    file: File,
    bound: IndexSet<&'m str, FxBuildHasher>,
    /// Those whose value has been dropped, each with what kept it to itself.
    dropped: Vec<(&'m str, &'static str)>,
    found: Vec<Diagnostic>,
}

impl<'m> Flow<'m> {
    fn new(db: &'m dyn Db, file: File) -> Flow<'m> {
        Flow { db, file, bound: IndexSet::default(), dropped: Vec::new(), found: Vec::new() }
    }

    fn start_clause(&mut self) {
        self.bound.clear();
        self.dropped.clear();
    }

    fn bind(&mut self, name: &'m str) {
        self.bound.insert(name);
    }

    /// Each variable is reported once.
    fn need(&mut self, name: &'m str, range: TextRange) {
        if self.bound.contains(name) || name == "_" {
            return;
        }
        let diagnostic = LINT.at(range, format!("`{name}` has no value here"));
        let fix = |name: &str| {
            Change::new(format!("Write `{name}`"), [Edit::replace(self.db, self.file, range, name)])
        };
        self.found.push(match self.dropped.iter().find(|(dropped, _)| *dropped == name) {
            Some((_, keeper)) => {
                diagnostic.help(format!("the value that it gets in {keeper} does not last beyond that"))
            }
            None => diagnostic.suggest(
                spelling::closest(name, self.bound.iter().copied()),
                fix,
                "give it one before, or check its spelling",
            ),
        });
        self.bind(name);
    }

    fn within(&mut self, keeper: &'static str, follow: impl FnOnce(&mut Self)) {
        let outer = self.bound.len();
        follow(self);
        self.dropped.extend(self.bound.drain(outer..).map(|name| (name, keeper)));
    }

    /// Each branch starts from the same values, and what any of them binds may have a value afterwards.
    fn branches<B>(&mut self, branches: impl IntoIterator<Item = B>, mut follow: impl FnMut(&mut Self, B)) {
        let (outer, mut gained) = (self.bound.len(), Vec::new());
        for branch in branches {
            follow(self, branch);
            gained.extend(self.bound.drain(outer..));
        }
        gained.into_iter().for_each(|name| self.bind(name));
    }
}
