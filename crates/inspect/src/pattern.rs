//! What a user types for a belief or goal, matched against their texts in a trace.

use fleece_logic::{Bindings, Term};
use fleece_program::agentspeak::{Compiler, lower_term};

/// `name`, `name/2` or `name(a, X)`, in any namespace unless it has a prefix. A local namespace needs no number.
#[derive(Clone)]
pub struct Pattern {
    prefix: Option<String>,
    name: String,
    arity: Option<usize>,
    term: Option<(Term, u32)>,
}

/// The prefix, the name with any `~`, and all from the name on.
fn parts(text: &str) -> (Option<&str>, &str, &str) {
    let text = text.trim().trim_start_matches(['+', '-', '!', '?', '^']);
    let head = text.split(['(', '[', '/', ' ']).next().unwrap_or(text);
    let prefix = head.split_once("::").map(|(prefix, _)| prefix);
    let skipped = prefix.map_or(0, |prefix| prefix.len() + 2);
    (prefix, &head[skipped..], &text[skipped..])
}

pub(crate) fn prefix_in(text: &str) -> Option<&str> {
    parts(text).0
}

pub(crate) fn name_in(text: &str) -> &str {
    parts(text).1
}

/// The name that a local namespace has in its file.
pub(crate) fn unmangled(namespace: &str) -> Option<&str> {
    namespace.strip_prefix('#').map(|it| it.trim_start_matches(|it: char| it.is_ascii_digit()))
}

/// That of a belief or rule, as `count/1`.
pub fn predicate_in(text: &str) -> String {
    let (_, name, whole) = parts(text);
    arity_in(whole, name).map_or_else(|| name.to_owned(), |arity| format!("{name}/{arity}"))
}

/// Counted from the text, since that of 2APL may not be a term of AgentSpeak.
fn arity_in(text: &str, name: &str) -> Option<usize> {
    let Some(arguments) = text[name.len()..].strip_prefix('(') else { return Some(0) };
    let (mut depth, mut count, mut quote, mut is_escaped) = (0, 1, None, false);
    for it in arguments.chars() {
        match (it, quote) {
            _ if std::mem::take(&mut is_escaped) => {}
            ('\\', Some(_)) => is_escaped = true,
            (_, Some(open)) => quote = Some(open).filter(|open| *open != it),
            ('"' | '\'', None) => quote = Some(it),
            ('(' | '[' | '{', None) => depth += 1,
            (')', None) if depth == 0 => return Some(count),
            (')' | ']' | '}', None) => depth -= 1,
            (',', None) if depth == 0 => count += 1,
            _ => {}
        }
    }
    None
}

fn term(text: &str) -> Result<(Term, u32), String> {
    // The lexer takes no `#`, which mangled names and generated ids have.
    let expr = lower_term(&text.replace('#', "n_")).map_err(|error| error.message)?;
    let compiled = Compiler::default().compile(&expr);
    Ok((compiled.term, compiled.slots))
}

impl Pattern {
    pub fn new(text: &str) -> Result<Pattern, String> {
        let (prefix, name, whole) = parts(text);
        let wrong = |why: &str| format!("cannot read `{}`: {why}", text.trim());
        if !name.trim_start_matches('~').starts_with(|it: char| it.is_lowercase() || it == '\'') {
            return Err(wrong("write a belief or goal, such as `count(N)`"));
        }
        let arity = whole[name.len()..]
            .strip_prefix('/')
            .map(|arity| arity.parse().map_err(|_| wrong("an arity is a number")))
            .transpose()?;
        let term =
            (arity.is_none() && whole != name).then(|| term(whole).map_err(|why| wrong(&why))).transpose()?;
        Ok(Pattern { prefix: prefix.map(str::to_owned), name: name.to_owned(), arity, term })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// A conjunction of 2APL matches by any of its atoms, and a rule by its head.
    pub fn matches(&self, text: &str) -> bool {
        text.split(" :- ").next().unwrap_or(text).split(" and ").any(|atom| self.matches_atom(atom))
    }

    fn matches_atom(&self, text: &str) -> bool {
        let (prefix, name, whole) = parts(text);
        let namespace = prefix.unwrap_or("default");

        if name != self.name
            || self
                .prefix
                .as_deref()
                .is_some_and(|wanted| wanted != namespace && Some(wanted) != unmangled(namespace))
        {
            return false;
        }
        match (&self.term, self.arity) {
            (None, None) => true,
            (None, Some(arity)) => arity_in(whole, name) == Some(arity),
            (Some((own, slots)), _) => {
                term(whole).is_ok_and(|(it, more)| Bindings::new(slots + more).unify_at(own, 0, &it, *slots))
            }
        }
    }
}
