//! Interned names.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::num::NonZeroUsize;
use std::ptr::NonNull;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// A name that compares and hashes by address, so never iterate over a hash map of them.
///
/// Names are never freed, and each message has one of its own. So an odd address leads nowhere, and holds such a name's number and series.
#[derive(Clone, Copy)]
pub struct Sym(NonNull<&'static str>);

// SAFETY: it is a number, or a shared reference to text that is never changed or freed.
unsafe impl Send for Sym {}
// SAFETY: as above.
unsafe impl Sync for Sym {}

/// How the names of messages begin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Series {
    Message,
    /// For one whose sender waits for the reply.
    Awaited,
}

impl Series {
    pub fn prefix(self) -> &'static str {
        if self == Series::Awaited { "samid" } else { "mid" }
    }
}

macro_rules! known_symbols {
    ($($name:ident = $text:literal,)*) => {
        $(pub const $name: Sym = {
            static TEXT: &str = $text;
            Sym(NonNull::from_ref(&TEXT))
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
        const RECENT: usize = 1024;
        thread_local!(static SEEN: [Cell<Sym>; RECENT] = const { [const { Cell::new(EMPTY) }; RECENT] });
        SEEN.with(|seen| {
            let recent = &seen[FxBuildHasher.hash_one(text) as usize % RECENT];
            if recent.get().as_str() != text {
                match Sym::read_numbered(text) {
                    Some(numbered) => return numbered,
                    None => recent.set(Sym::intern(text)),
                }
            }
            recent.get()
        })
    }

    /// The name that is a series' prefix and a number. It takes no memory until its text is borrowed.
    pub fn numbered(series: Series, number: u64) -> Sym {
        Sym::packed(series, number).unwrap_or_else(|| Sym::intern(&format!("{}{number}", series.prefix())))
    }

    fn packed(series: Series, number: u64) -> Option<Sym> {
        let bits = usize::try_from(number).ok()?.checked_mul(4)? | (series as usize) << 1;
        Some(Sym(NonNull::without_provenance(NonZeroUsize::MIN | bits)))
    }

    fn read_numbered(text: &str) -> Option<Sym> {
        let read = |series: Series| {
            let digits = text.strip_prefix(series.prefix())?;
            let is_plain = digits == "0" || digits.starts_with(|first| ('1'..='9').contains(&first));
            Sym::packed(series, digits.parse().ok().filter(|_| is_plain)?)
        };
        read(Series::Message).or_else(|| read(Series::Awaited))
    }

    #[inline(always)]
    fn spelling(self) -> Result<&'static str, (Series, usize)> {
        match self.address() {
            // SAFETY: only `packed` makes one that is not from a static reference, and its addresses are odd.
            even if even & 1 == 0 => Ok(unsafe { *self.0.as_ptr() }),
            bits => Err((if bits & 2 == 0 { Series::Message } else { Series::Awaited }, bits >> 2)),
        }
    }

    fn intern(text: &str) -> Sym {
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&symbol) = table.get(text) {
            return symbol;
        }
        let text: &'static str = String::leak(text.to_owned());
        let symbol = Sym(NonNull::from_ref(Box::leak(Box::new(text))));
        table.insert(text, symbol);
        symbol
    }

    #[inline(always)]
    pub fn as_str(self) -> &'static str {
        #[cold]
        fn spell_out(name: Sym) -> &'static str {
            Sym::intern(&name.to_string()).as_str()
        }
        self.spelling().unwrap_or_else(|_| spell_out(self))
    }

    pub fn is_of(self, series: Series) -> bool {
        self.spelling().map_or_else(|(own, _)| own == series, |text| text.starts_with(series.prefix()))
    }

    #[inline(always)]
    pub(crate) fn address(self) -> usize {
        self.0.addr().get()
    }

    pub const SMALL_HASHES: usize = 64;

    /// A number below [`Sym::SMALL_HASHES`].
    #[inline(always)]
    pub fn small_hash(self) -> usize {
        ((self.address() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58) as usize
    }

    /// Whether this is the name of a local namespace, which no program can write.
    #[inline]
    pub fn is_mangled(self) -> bool {
        self.spelling().is_ok_and(|text| text.starts_with('#'))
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
        self.0 == other.0
    }
}

impl Eq for Sym {}

impl Hash for Sym {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.address());
    }
}

impl fmt::Display for Sym {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.spelling() {
            Ok(text) => f.write_str(text),
            Err((series, number)) => write!(f, "{}{number}", series.prefix()),
        }
    }
}

impl fmt::Debug for Sym {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_numbered_name_is_the_name_that_it_spells() {
        for (series, number) in [(Series::Message, 0), (Series::Awaited, 71), (Series::Awaited, u64::MAX)] {
            let (name, text) = (Sym::numbered(series, number), format!("{}{number}", series.prefix()));
            assert_eq!((name.as_str(), name.to_string()), (text.as_str(), text.clone()));
            assert_eq!(Sym::new(&text), name);
            assert_eq!(name.is_of(Series::Awaited), series == Series::Awaited);
        }
        for text in ["mid", "mid007", "mid+7", "mid7a", "samid-1"] {
            assert_eq!(Sym::new(text).as_str(), text);
        }
    }

    #[test]
    fn a_numbered_name_takes_no_room_in_the_table() {
        let name = Sym::numbered(Series::Message, 123_456_789);
        assert!(!name.is_mangled() && Sym::new(&name.to_string()) == name);
        assert!(!TABLE.lock().unwrap().contains_key("mid123456789"));
    }
}
