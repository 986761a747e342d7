//! Namespaces as a file writes them, as a load fills them in, and the mangling of local ones.

use std::fmt;

use fleece_syntax::TextRange;
use smol_str::SmolStr;

/// The n-th local namespace that a file declares.
pub type LocalId = usize;

/// A namespace as far as the file alone can tell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NamespaceExpr {
    Global(SmolStr),
    /// The one that the file is loaded into. If that has the name of one of these locals, the local takes its place.
    Abstract(Vec<LocalId>),
    Local(LocalId),
    /// That of an operand of `=`, `<` and the like: the first, but `default` if the two are the same.
    Operand(Box<[NamespaceExpr; 2]>),
}

/// The namespace of one literal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Qualifier {
    pub namespace: NamespaceExpr,
    /// The variable of a prefix such as `N::`, which then counts instead.
    pub variable: Option<SmolStr>,
    /// The prefix with its `::`, if one is written.
    pub prefix: Option<TextRange>,
}

/// The number that makes a made-up namespace unique.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Number {
    Known(u32),
    /// It depends on the run. The value only tells such namespaces apart.
    AtRunTime(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Global(SmolStr),
    Local(Number, SmolStr),
    /// What an include makes of an unbound variable.
    Fresh(Number),
    /// The value that this variable has at run time.
    Chosen(SmolStr),
}

/// Numbers local and fresh namespaces. All the agents of a system share one.
#[derive(Clone, Debug, Default)]
pub struct Counter {
    pub used: u32,
    /// So many after each number are those of other nodes.
    pub skipped: u32,
    /// Set where the order of loads cannot be known without running.
    pub at_run_time: bool,
}

/// What one load fills in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Namespaces {
    pub own: Namespace,
    pub locals: Vec<Namespace>,
}

impl Default for NamespaceExpr {
    fn default() -> NamespaceExpr {
        NamespaceExpr::DEFAULT
    }
}

impl NamespaceExpr {
    pub const DEFAULT: NamespaceExpr = NamespaceExpr::Global(SmolStr::new_inline("default"));
    pub const OWN: NamespaceExpr = NamespaceExpr::Abstract(Vec::new());
}

impl Counter {
    pub fn take(&mut self) -> Number {
        self.used = self.used.saturating_add(1 + self.skipped);
        if self.at_run_time { Number::AtRunTime(self.used) } else { Number::Known(self.used) }
    }
}

impl Namespace {
    pub const DEFAULT: Namespace = Namespace::Global(SmolStr::new_inline("default"));

    pub fn is_local(&self) -> bool {
        matches!(self, Namespace::Local(..))
    }

    /// Whether a run may make them one. A module that is loaded by a variable is taken not to go into `default`.
    pub fn may_be(&self, other: &Namespace) -> bool {
        let may_become = |open: &Namespace, known: &Namespace| {
            matches!(open, Namespace::Chosen(_)) && !known.is_local() && *known != Namespace::DEFAULT
        };
        self == other || may_become(self, other) || may_become(other, self)
    }
}

impl Namespaces {
    pub fn new(own: Namespace) -> Namespaces {
        Namespaces { own, locals: Vec::new() }
    }

    pub fn resolve(&self, expr: &NamespaceExpr) -> Namespace {
        match expr {
            NamespaceExpr::Global(name) => Namespace::Global(name.clone()),
            NamespaceExpr::Local(id) => self.locals.get(*id).cloned().unwrap_or(Namespace::DEFAULT),
            NamespaceExpr::Abstract(locals) => {
                let takes_place = |local: &&Namespace| matches!((local, &self.own), (Namespace::Local(_, name), Namespace::Global(own)) if name == own);
                locals
                    .iter()
                    .filter_map(|&id| self.locals.get(id))
                    .find(takes_place)
                    .unwrap_or(&self.own)
                    .clone()
            }
            NamespaceExpr::Operand(pair) => Some(self.resolve(&pair[0]))
                .filter(|written| *written != self.resolve(&pair[1]))
                .unwrap_or(Namespace::DEFAULT),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Known(number) => number.fmt(f),
            Number::AtRunTime(_) => f.write_str("<n>"),
        }
    }
}

/// The name that a hover shows and a run prints.
impl fmt::Display for Namespace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Namespace::Global(name) | Namespace::Chosen(name) => f.write_str(name),
            Namespace::Local(number, name) => write!(f, "#{number}{name}"),
            Namespace::Fresh(number) => write!(f, "ns{number}"),
        }
    }
}
