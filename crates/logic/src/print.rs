//! Terms as Jason prints them.

use std::fmt::{self, Display, Formatter};

use crate::collection::Contents;
use crate::{Kind, Node, Term, deeper, symbol};

/// A number as Jason prints it: a whole one as an integer, any other as Java prints a double.
pub struct Number(pub f64);

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let whole = self.0 as i64;
        if whole as f64 == self.0 {
            f.write_str(itoa::Buffer::new().format(whole))
        } else {
            f.write_str(&self.as_java_double())
        }
    }
}

impl Number {
    pub fn as_java_double(&self) -> String {
        let value = self.0;
        if value.is_infinite() {
            return if value > 0.0 { "Infinity" } else { "-Infinity" }.to_owned();
        }
        if value.is_nan() || value == 0.0 || (1e-3..1e7).contains(&value.abs()) {
            return format!("{value:?}");
        }
        // Java prints at least two digits, and the nearest ones.
        let shortest = format!("{value:E}");
        if shortest.contains('.') { shortest } else { format!("{value:.1E}") }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Term::Number(number, _) => Number(*number).fmt(f),
            Term::Atom(name, _) => name.fmt(f),
            Term::Text(text) => ["\"", text, "\""].into_iter().try_for_each(|part| f.write_str(part)),
            Term::Var(variable) => match variable.name() {
                name if name == symbol::UNDERSCORE || variable.is_renamed() => {
                    write!(f, "_{}", variable.slot())
                }
                name if name.as_str().starts_with('_') => write!(f, "_{}{name}", variable.slot()),
                name => name.fmt(f),
            },
            Term::Nil | Term::Cons(_) => {
                f.write_str("[")?;
                deeper(|| separated(f, self.items(), ","))?;
                if !self.tail().is_nil() {
                    write!(f, "|{}", self.tail())?;
                }
                f.write_str("]")
            }
            Term::Node(node) => deeper(|| print_node(f, node)),
            Term::Collection(collection) => collection.with(|contents| print_collection(f, contents)),
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Term {
    /// A trigger, body, plan or rule as it stands in a program, without the braces of a term.
    pub fn unbraced(&self) -> impl Display {
        fmt::from_fn(move |f| match self {
            Term::Node(node) if is_clause(node) => print_inside_braces(f, node),
            _ => Display::fmt(self, f),
        })
    }
}

fn separated(
    f: &mut Formatter<'_>,
    items: impl IntoIterator<Item = impl Display>,
    separator: &str,
) -> fmt::Result {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            f.write_str(separator)?;
        }
        item.fmt(f)?;
    }
    Ok(())
}

fn is_clause(node: &Node) -> bool {
    matches!(node.kind, Kind::Trigger | Kind::Body | Kind::Plan | Kind::Rule)
}

fn print_node(f: &mut Formatter<'_>, node: &Node) -> fmt::Result {
    let functor = node.functor;
    match (node.kind, &*node.arguments) {
        (Kind::Body | Kind::Trigger, _) if !node.is_braced => print_inside_braces(f, node),
        (Kind::Plan, _) if !node.is_braced => print_inside_braces(f, node).and_then(|()| f.write_str(".")),
        (Kind::Body, []) => f.write_str("{ }"),
        (Kind::Object, [_, Term::Text(text)]) => f.write_str(text),
        _ if is_clause(node) => {
            f.write_str("{ ")?;
            print_inside_braces(f, node)?;
            f.write_str(" }")
        }
        (Kind::Arithmetic, [operand]) => write!(f, "({functor}{operand})"),
        (Kind::Arithmetic, [left, right]) if functor != symbol::DIV && functor != symbol::MOD => {
            write!(f, "({left}{functor}{right})")
        }
        (Kind::Logic, [operand]) => write!(f, "not ({operand})"),
        (Kind::Arithmetic | Kind::Logic | Kind::Relation, [left, right]) => {
            write!(f, "({left} {functor} {right})")
        }
        (kind, arguments) => {
            if !node.namespace.is_atom(symbol::DEFAULT) {
                write!(f, "{}::", node.namespace)?;
            }
            if node.negated {
                f.write_str("~")?;
            }
            functor.fmt(f)?;
            if kind == Kind::Variable {
                separated(f, arguments, "")?;
            } else if !arguments.is_empty() {
                f.write_str("(")?;
                separated(f, arguments, ",")?;
                f.write_str(")")?;
            }
            match &node.annotations {
                Term::Nil => Ok(()),
                Term::Cons(_) => node.annotations.fmt(f),
                tail => write!(f, "[|{tail}]"),
            }
        }
    }
}

fn print_inside_braces(f: &mut Formatter<'_>, node: &Node) -> fmt::Result {
    match (node.kind, &*node.arguments) {
        (Kind::Trigger, [literal]) => write!(f, "{}{literal}", node.functor),
        (Kind::Rule, [head, body]) => write!(f, "{head} :- {body}"),
        (Kind::Plan, [label, trigger, context, body, goal_condition, sub_plans]) => {
            if !label.is_atom(symbol::NO_LABEL) {
                write!(f, "@{label} ")?;
            }
            write!(f, "{}", trigger.unbraced())?;
            if !context.is_atom(symbol::TRUE) {
                write!(f, " : {context}")?;
            }
            if let Some(condition) = goal_condition.items().next() {
                write!(f, " <: {condition}")?;
            }
            if !body.arguments().is_empty() {
                write!(f, " <- {}", body.unbraced())?;
            }
            if sub_plans.is_list() {
                f.write_str(" { ")?;
                sub_plans.items().try_for_each(|plan| write!(f, "{}. ", plan.unbraced()))?;
                f.write_str("}")?;
            }
            Ok(())
        }
        _ => {
            let cells = std::iter::successors(Some(node), |cell| cell.arguments.get(1)?.of_kind(Kind::Body));
            let steps = cells.filter_map(|cell| Some((cell.functor, cell.arguments.first()?)));
            separated(
                f,
                steps.map(|(operator, formula)| fmt::from_fn(move |f| write!(f, "{operator}{formula}"))),
                "; ",
            )
        }
    }
}

fn print_collection(f: &mut Formatter<'_>, contents: &Contents) -> fmt::Result {
    let is_queue = matches!(contents, Contents::Queue(_) | Contents::PriorityQueue(_));
    f.write_str(if is_queue { "[" } else { "{" })?;
    match contents {
        Contents::Map(map) => {
            separated(f, map.iter().map(|(key, value)| format!("{}->{value}", key.0)), ",")?
        }
        _ => separated(f, contents.members(), if is_queue { ", " } else { "," })?,
    }
    f.write_str(if is_queue { "]" } else { "}" })
}
