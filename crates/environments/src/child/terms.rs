//! Terms as JSON.

use std::fmt::Write;

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Bindings, Clause, Contents, Kind, Node, PureFunctions, Term, Var, deeper};
use fleece_program::agentspeak::{Compiler, lower_term};
use serde_json::{Map, Value};

fn is_plain_name(text: &str) -> bool {
    text.starts_with(|it: char| it.is_ascii_lowercase())
        && text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
}

fn variable_name(number: u64) -> Sym {
    Sym::new(&format!("V{number}"))
}

/// As the program calls it, unless it has no name of its own there.
fn called(variable: Var) -> Sym {
    let is_named = !variable.is_renamed() && variable.name().as_str().starts_with(char::is_uppercase);
    if is_named { variable.name() } else { variable_name(variable.slot().into()) }
}

/// By number, for a term whose variables count from zero.
pub(super) fn variable_names(term: &Term) -> Vec<&'static str> {
    Bindings::default().open_variables([term]).into_iter().map(|variable| called(variable).as_str()).collect()
}

/// It is written straight to text, since a deep `Value` could not be dropped.
#[derive(Default)]
pub(super) struct Writer(pub String);

impl Writer {
    pub fn raw(&mut self, json: impl std::fmt::Display) -> &mut Writer {
        // Writing to a string cannot fail.
        let _ = write!(self.0, "{json}");
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Writer {
        self.raw(Value::from(text))
    }

    pub fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> &mut Writer {
        self.raw('[');
        for (index, term) in terms.into_iter().enumerate() {
            deeper(|| {
                self.raw(if index == 0 { "" } else { "," }).term(term);
            });
        }
        self.raw(']')
    }

    /// The members of a literal's object, without the braces.
    pub fn literal(&mut self, term: &Term) -> &mut Writer {
        let Some(literal) = term.as_compound() else {
            return self.raw(r#""name":"#).text(&term.to_string()).raw(r#","args":[]"#);
        };
        self.raw(r#""name":"#).text(literal.functor.as_str()).raw(r#","args":"#).terms(literal.arguments);
        if !literal.annotations.is_nil() {
            self.raw(r#","annots":"#).terms(literal.annotations.items());
        }
        if let Some(namespace) = literal.namespace.as_name().filter(|it| *it != symbol::DEFAULT) {
            self.raw(r#","ns":"#).text(namespace.as_str());
        }
        self.raw(if literal.negated { r#","negated":true"# } else { "" })
    }

    fn term(&mut self, term: &Term) -> &mut Writer {
        match term {
            Term::Number(number, _) if number.is_finite() => match *number as i64 {
                whole if whole as f64 == *number && whole.unsigned_abs() < 1 << 53 => self.raw(whole),
                _ => self.raw(Value::from(*number)),
            },
            Term::Number(..) => self.raw(r#"{"number":"#).text(&term.to_string()).raw('}'),
            Term::Atom(name, _) if is_plain_name(name.as_str()) => self.text(name.as_str()),
            Term::Text(text) => self.raw(r#"{"string":"#).text(text).raw('}'),
            Term::Var(variable) => self
                .raw(format_args!(r#"{{"var":{},"called":"#, variable.slot()))
                .text(called(*variable).as_str())
                .raw('}'),
            Term::Nil | Term::Cons(_) if term.tail().is_nil() => self.terms(term.items()),
            Term::Nil | Term::Cons(_) => {
                self.raw(r#"{"list":"#).terms(term.items()).raw(r#","tail":"#).term(term.tail()).raw('}')
            }
            Term::Collection(collection) => self.terms(&collection.with(|it: &mut Contents| it.members())),
            Term::Node(node) if node.kind == Kind::Object => {
                self.raw(r#"{"object":"#).term(&node.arguments[0]).raw('}')
            }
            Term::Node(node) if node.kind == Kind::Rule => self
                .raw(r#"{"head":"#)
                .term(&node.arguments[0])
                .raw(r#","body":"#)
                .term(&node.arguments[1])
                .raw('}'),
            Term::Node(node) if node.kind != Kind::Literal => {
                let named = term.replace_variables(&mut |it| Term::Var(Var::new(it.slot(), called(it))));
                self.text(&named.with(|it| it.is_braced = true).to_string())
            }
            Term::Atom(..) | Term::Node(_) => self.raw('{').literal(term).raw('}'),
        }
    }
}

/// The variables of the result count from zero.
pub(super) fn read(value: &Value) -> Result<Term, String> {
    Reader::default().term(value)
}

pub(super) fn read_literal(value: &Value) -> Result<Term, String> {
    let term = read(value)?;
    let head = Clause::new(&term).head;
    let is_literal = head.as_literal().is_some_and(|it| it.kind == Kind::Literal);
    is_literal.then_some(term).ok_or_else(|| format!("`{head}` is not a literal"))
}

#[derive(Default)]
struct Reader {
    /// By slot. Each `_` has its own.
    variables: Vec<Sym>,
}

impl Reader {
    fn variable(&mut self, name: Sym) -> Term {
        let known = self.variables.iter().position(|it| *it == name && name != symbol::UNDERSCORE);
        let slot = known.unwrap_or_else(|| {
            self.variables.push(name);
            self.variables.len() - 1
        });
        Term::Var(Var::new(slot as u32, name))
    }

    fn terms(&mut self, value: Option<&Value>) -> Result<Vec<Term>, String> {
        match value {
            None => Ok(Vec::new()),
            Some(Value::Array(items)) => items.iter().map(|item| self.term(item)).collect(),
            Some(other) => Err(format!("{other} is not an array")),
        }
    }

    fn term(&mut self, value: &Value) -> Result<Term, String> {
        match value {
            Value::Null => Ok(self.variable(symbol::UNDERSCORE)),
            Value::Bool(truth) => Ok(if *truth { Term::TRUE } else { Term::FALSE }),
            Value::Number(number) => Ok(Term::number(number.as_f64().unwrap_or(f64::NAN))),
            Value::String(name) if is_plain_name(name) => Ok(Term::atom(name)),
            Value::String(text) => self.source(text),
            Value::Array(_) => Ok(Term::list(self.terms(Some(value))?)),
            Value::Object(members) => self.object(members)?.ok_or_else(|| format!("{value} is not a term")),
        }
    }

    fn source(&mut self, text: &str) -> Result<Term, String> {
        let expr = lower_term(text).map_err(|error| format!("`{text}` is not a term: {}", error.message))?;
        let term = Compiler::default().compile(&expr).term;
        let term =
            if term.is_ground() { Bindings::default().resolve(&term, &mut PureFunctions) } else { term };
        Ok(term.replace_variables(&mut |variable| self.variable(variable.name())))
    }

    fn object(&mut self, members: &Map<String, Value>) -> Result<Option<Term>, String> {
        let text = |key: &str| members.get(key).and_then(Value::as_str);
        let number = |key: &str| members.get(key).and_then(Value::as_u64);
        if let Some(name) = text("name") {
            let mut node = Node::new(Kind::Literal, Sym::new(name), self.terms(members.get("args"))?);
            node.annotate(&Term::list(self.terms(members.get("annots"))?));
            node.namespace = text("ns").map_or(Term::DEFAULT, Term::atom);
            node.negated = members.get("negated") == Some(&Value::Bool(true));
            return Ok(Some(node.into_term().into_argument()));
        } else if let Some((head, body)) = members.get("head").zip(members.get("body")) {
            return Ok(Some(Term::node(Kind::Rule, symbol::NECK, [self.term(head)?, self.term(body)?])));
        } else if let Some(tail) = members.get("tail") {
            return Ok(Some(Term::list_with_tail(self.terms(members.get("list"))?, self.term(tail)?)));
        }
        let object = |id: u64| {
            Term::node(
                Kind::Object,
                Sym::new("object"),
                [Term::number(id as f64), Term::text(text("text").unwrap_or("object"))],
            )
        };
        Ok((text("string").map(Term::text))
            .or_else(|| text("number")?.parse().ok().map(Term::number))
            .or_else(|| number("object").map(object))
            .or_else(|| number("var").map(|number| self.variable(variable_name(number)))))
    }
}
