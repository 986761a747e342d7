//! Interned names.

use std::cell::Cell;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// A name that compares and hashes by address, so never iterate over a hash map of them.
#[derive(Clone, Copy)]
pub struct Sym(&'static &'static str);

macro_rules! known_symbols {
    ($($name:ident = $text:literal,)*) => {
        $(pub const $name: Sym = {
            static TEXT: &str = $text;
            Sym(&TEXT)
        };)*

        const KNOWN: &[Sym] = &[$($name,)*];
    };
}

known_symbols! {
    EMPTY = "", UNDERSCORE = "_", DEFAULT = "default", TRUE = "true", FALSE = "false",
    SOURCE = "source", SELF = "self", PERCEPT = "percept", ATOMIC = "atomic", NO_LABEL = "nolabel",
    AND = "&", OR = "|", NOT = "not", NECK = ":-", PLAN = "plan",
    COMMA = ",", SEMICOLON = ";", IF_THEN = "->", AND_WORD = "and", OR_WORD = "or",
    LESS = "<", AT_MOST = "<=", GREATER = ">", AT_LEAST = ">=", EQUAL = "==", DIFFERENT = "\\==",
    UNIFY = "=", UNIV = "=..",
    PLUS = "+", MINUS = "-", TIMES = "*", DIVIDE = "/", DIV = "div", MOD = "mod", POWER = "**",
    ACHIEVE = "!", SPAWN = "!!", TEST = "?", ADD_NEW_FOCUS = "++", ADD_LAST = "+>", REPLACE = "-+",
    DELETE_NEW_FOCUS = "--",
    ON_ACHIEVE = "+!", ON_TEST = "+?", ON_FAILURE = "-!", ON_TEST_FAILURE = "-?",
    ON_GOAL_STATE = "^!", ON_TEST_STATE = "^?",
    IF = ".if_then_else", FOR = ".foreach", WHILE = ".loop", FORK = ".fork",
    COUNT = ".count", KQML_RECEIVED = "kqml_received",
    HARD_DEADLINE = "hard_deadline", SELECT_OPTION = "select__option",
}

static TABLE: LazyLock<Mutex<FxHashMap<&'static str, Sym>>> =
    LazyLock::new(|| Mutex::new(KNOWN.iter().map(|symbol| (symbol.as_str(), *symbol)).collect()));

impl Sym {
    pub fn new(text: &str) -> Sym {
        /// Threads would otherwise queue for the table.
        const RECENT: usize = 256;
        thread_local!(static SEEN: [Cell<Sym>; RECENT] = const { [const { Cell::new(EMPTY) }; RECENT] });
        SEEN.with(|seen| {
            let recent = &seen[FxBuildHasher.hash_one(text) as usize % RECENT];
            if recent.get().as_str() != text {
                recent.set(Sym::intern(text));
            }
            recent.get()
        })
    }

    fn intern(text: &str) -> Sym {
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&symbol) = table.get(text) {
            return symbol;
        }
        let text: &'static str = String::leak(text.to_owned());
        let symbol = Sym(Box::leak(Box::new(text)));
        table.insert(text, symbol);
        symbol
    }

    #[inline(always)]
    pub fn as_str(self) -> &'static str {
        self.0
    }

    #[inline(always)]
    pub(crate) fn address(self) -> usize {
        std::ptr::from_ref(self.0).addr()
    }

    /// One of 64 numbers.
    #[inline(always)]
    pub(crate) fn small_hash(self) -> usize {
        ((self.address() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58) as usize
    }

    /// Whether this is the name of a local namespace, which no program can write.
    #[inline]
    pub fn is_mangled(self) -> bool {
        self.as_str().starts_with('#')
    }
}

/// A set of names that is quick to ask, and may seem to hold others too.
#[derive(Clone, Copy, Default)]
pub struct SymFilter(u64);

impl SymFilter {
    pub const ALL: SymFilter = SymFilter(u64::MAX);

    pub fn insert(&mut self, name: Sym) {
        self.0 |= 1 << name.small_hash();
    }

    #[inline(always)]
    pub fn may_hold(self, name: Sym) -> bool {
        self.0 & 1 << name.small_hash() != 0
    }
}

impl PartialEq for Sym {
    #[inline(always)]
    fn eq(&self, other: &Sym) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Sym {}

impl Hash for Sym {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl fmt::Display for Sym {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Sym {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
