//! Terms and steps as 2APL writes them.

use std::fmt::{self, Display, Formatter};

use fleece_logic::{Clause, Sym, Term, deeper};
use fleece_program::twoapl::Action;
use fleece_program::twoapl::code::{Instruction, Operation, TestPart, USUAL_ENVELOPE};
use fleece_program::twoapl::prolog::{self, RELATIONS};

/// An argument needs parentheses if its operator binds more loosely than this.
const ARGUMENT: u32 = 999;
const NEGATION: u32 = 900;

pub(crate) fn show(term: &Term) -> impl Display {
    Shown { term, loosest: u32::MAX, quotes: true }
}

/// As Prolog's `write` has it.
pub(crate) fn show_unquoted(term: &Term) -> impl Display {
    Shown { term, loosest: u32::MAX, quotes: false }
}

pub(crate) fn show_clause(clause: &Clause) -> String {
    match &clause.body {
        Some(body) => format!("{} :- {}", show(&clause.head), show(body)),
        None => show(&clause.head).to_string(),
    }
}

/// `goal` is a list of atoms.
pub(crate) fn show_goal(goal: &Term) -> String {
    joined(goal.items().map(show), " and ")
}

pub(crate) fn show_test(test: &Term) -> String {
    let part =
        |it: TestPart<'_>| format!("{}{}({})", receiver(it.receiver), it.kind.letter(), show(it.formula));
    joined(test.items().filter_map(TestPart::of).map(part), " & ")
}

/// Without the steps that it holds. `fill` gives the values of its terms.
pub(crate) fn show_step(step: &Instruction, fill: impl FnMut(&Term) -> Term) -> String {
    let [instance, call, test] = step.terms().map(fill);
    let name = call.as_literal().map_or("", |it| prolog::name(it.functor));
    let mut arguments: Vec<String> = call.arguments().iter().map(|it| show(it).to_string()).collect();
    match step.operation {
        Operation::Test => show_test(&test),
        Operation::If => format!("if {}", show_test(&test)),
        Operation::While => format!("while {}", show_test(&test)),
        Operation::Atomic => "[ … ]".to_owned(),
        Operation::PlanVariable | Operation::Named(Action::Skip) => name.to_owned(),
        Operation::DirectUpdate { adds } => format!("{}{}", if adds { '+' } else { '-' }, show(&call)),
        Operation::External { .. } => {
            arguments.pop_if(|timeout| timeout == "0");
            if call.arguments().first().is_some_and(|action| action.as_name().is_some()) {
                arguments[0] += "()";
            }
            format!("@{name}({})", arguments.join(", "))
        }
        Operation::Named(action) => {
            if action == Action::Send && arguments[2..4] == USUAL_ENVELOPE {
                arguments.drain(2..4);
            }
            arguments.extend((!test.is_nil()).then(|| show_test(&test)));
            format!("{}{name}({})", receiver(&instance), arguments.join(", "))
        }
    }
}

fn receiver(instance: &Term) -> String {
    if instance.is_nil() { String::new() } else { format!("{}.", show(instance)) }
}

fn joined(items: impl Iterator<Item = impl Display>, separator: &str) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// How loosely an operator binds, the same for its left and right operands at most, and how it is spaced.
fn infix(operator: &str) -> Option<(u32, u32, u32, &'static str, &'static str)> {
    let word = if operator.starts_with(char::is_alphabetic) { " " } else { "" };
    Some(match operator {
        ":-" => (1200, 1199, 1199, " ", " "),
        ";" => (1100, 1099, 1100, " ", " "),
        "->" => (1050, 1049, 1050, " ", " "),
        "," => (1000, 999, 1000, "", " "),
        "or" => (980, 979, 980, " ", " "),
        "and" => (960, 959, 960, " ", " "),
        _ if RELATIONS.contains(&operator) => (700, 699, 699, " ", " "),
        "+" | "-" | "/\\" | "\\/" | "xor" => (500, 500, 499, word, word),
        "*" | "/" | "mod" | "rem" | "div" | "<<" | ">>" => (400, 400, 399, word, word),
        "**" | "^" | ":" => (200, 199, 200, "", ""),
        _ => return None,
    })
}

struct Shown<'a> {
    term: &'a Term,
    loosest: u32,
    quotes: bool,
}

impl Shown<'_> {
    fn part<'a>(&self, term: &'a Term, loosest: u32) -> Shown<'a> {
        Shown { term, loosest, quotes: self.quotes }
    }

    fn name(&self, f: &mut Formatter<'_>, name: Sym) -> fmt::Result {
        let name = prolog::name(name);
        // A generated id has a `#`.
        let is_plain = name.starts_with(|first: char| first.is_ascii_lowercase())
            && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_' || it == '#');
        if is_plain || name == "!" || !self.quotes {
            return f.write_str(name);
        }
        write!(f, "'{}'", name.replace('\n', "\\n"))
    }

    fn all<'a>(
        &self,
        f: &mut Formatter<'_>,
        items: impl Iterator<Item = &'a Term>,
        separator: &str,
    ) -> fmt::Result {
        for (index, item) in items.enumerate() {
            write!(f, "{}{}", if index == 0 { "" } else { separator }, self.part(item, ARGUMENT))?;
        }
        Ok(())
    }

    fn compound(
        &self,
        f: &mut Formatter<'_>,
        functor: Sym,
        arguments: &[Term],
        is_data: bool,
    ) -> fmt::Result {
        let operator = functor.as_str();
        let is_structure = is_data && matches!(operator, "and" | "or");
        let brackets = |level: u32| if level > self.loosest { ("(", ")") } else { ("", "") };
        match (arguments, infix(operator).filter(|_| !is_structure)) {
            ([left, right], Some((level, left_level, right_level, before, after))) => {
                let ((open, close), left, right) =
                    (brackets(level), self.part(left, left_level), self.part(right, right_level));
                write!(f, "{open}{left}{before}{operator}{after}{right}{close}")
            }
            ([operand], _) if matches!(operator, "not" | "\\+") && !is_data => {
                let (open, close) = brackets(NEGATION);
                write!(f, "{open}{operator} {}{close}", self.part(operand, NEGATION))
            }
            ([operand], _) if matches!(operator, "-" | "+") => {
                write!(f, "{operator}{}", self.part(operand, 200))
            }
            ([], _) => self.name(f, functor),
            _ => {
                self.name(f, functor)?;
                f.write_str("(")?;
                self.all(f, arguments.iter(), ", ")?;
                f.write_str(")")
            }
        }
    }
}

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.term {
            // Adding zero turns -0 into 0.
            Term::Number(number, _) => write!(f, "{}", number + 0.0),
            Term::Var(variable) => variable.name().fmt(f),
            Term::Atom(name, _) => self.name(f, *name),
            Term::Node(node) => deeper(|| {
                self.compound(f, node.functor, &node.arguments, node.kind == fleece_logic::Kind::Literal)
            }),
            Term::Nil | Term::Cons(_) => deeper(|| {
                f.write_str("[")?;
                self.all(f, self.term.items(), ",")?;
                if !self.term.tail().is_nil() {
                    write!(f, "|{}", self.part(self.term.tail(), ARGUMENT))?;
                }
                f.write_str("]")
            }),
            Term::Text(_) | Term::Collection(_) => self.term.fmt(f),
        }
    }
}
