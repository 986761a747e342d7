//! Queries and changes that a user types, read in the instance and with the values of the plan at hand.

use fleece_logic::{Bindings, Origin, PureFunctions, Sym, Term, Var};
use fleece_program::Format;
use fleece_program::twoapl::code::TestPart;
use fleece_program::twoapl::{TestKind, compile, lower_source, prolog};
use fleece_runtime::{Answer, Cause, FrameId};

use super::{Cycle, Locus};
use crate::plan::fill;
use crate::print::show;

pub(super) struct Typed {
    /// The index of the instance.
    pub me: usize,
    pub formula: Term,
    /// Whether it is written as `G(…)`.
    pub is_goal: bool,
    pub bindings: Bindings,
    /// The variables that the plan has no value for.
    pub open: Vec<(Sym, Term)>,
}

/// As the test of a plan, or else as Prolog. Says whether it asks the goals.
fn formula_of(text: &str) -> Result<(Term, bool), String> {
    let is_test = ["B(", "G("].iter().any(|start| text.starts_with(start));
    let (module, errors) = lower_source(
        &if is_test { format!("Plans: {text}") } else { format!("Plans: B({text})") },
        Format::TwoApl,
    );
    let Some(error) = errors.first() else {
        let code = compile(&module, Origin(0));
        let parts: Vec<&Term> =
            code.plans.iter().flat_map(|plan| plan.body.iter()).flat_map(|step| step.test.items()).collect();
        return match parts[..] {
            [part] => TestPart::of(part)
                .map(|it| (it.formula.clone(), it.kind != TestKind::Belief))
                .ok_or_else(|| format!("`{text}` is no query")),
            _ => Err("ask one `B(…)` or `G(…)` at a time".to_owned()),
        };
    };
    match lower_source(&format!(":- {text} ."), Format::Prolog) {
        (module, errors) if errors.is_empty() => {
            compile(&module, Origin(0)).directives.pop().map(|it| (prolog::as_formula(&it.head), false))
        }
        _ => None,
    }
    .ok_or_else(|| format!("cannot read `{text}`: {}", error.message))
}

impl Cycle<'_, '_> {
    /// It may start with an instance, as in `pump#1: level(L)`.
    pub(super) fn read_typed(&self, text: &str, at: Option<FrameId>) -> Result<Typed, String> {
        let (tree, text) = (&self.agent.tree, text.trim().trim_end_matches(['.', ';']));
        let named = text
            .split_once(':')
            .and_then(|(id, rest)| Some((tree.find(prolog::symbol(id.trim()))?, rest.trim())));
        let plan = at.and_then(|at| {
            (0..tree.size()).find_map(|index| Some((index, tree[index].plans.get(&at.intention)?, at.height)))
        });
        let (me, text) = named.unwrap_or((plan.map_or(0, |(index, ..)| index), text));
        let ((written, is_goal), mut open) = (formula_of(text)?, Vec::<(Sym, Term)>::new());
        let mut bindings = plan.map(|(_, plan, _)| plan.bindings.clone()).unwrap_or_default();
        let scope = plan.and_then(|(_, plan, height)| Some(&plan.calls().get(height)?.scope));
        let mut values: Vec<(u32, Term)> = Vec::new();
        for variable in Bindings::default().open_variables([&written]) {
            let slot = scope.and_then(|scope| {
                scope.call.variables.iter().position(|name| *name == variable.name() && name.as_str() != "_")
            });
            let known = scope
                .zip(slot)
                .map(|(scope, slot)| bindings.resolve(&scope.values[slot], &mut PureFunctions));
            let value =
                known.filter(|value| !value.is_variable()).unwrap_or_else(|| bindings.fresh(variable.name()));
            open.extend(
                (value.is_variable() && variable.name().as_str() != "_")
                    .then(|| (variable.name(), value.clone())),
            );
            values.push((variable.slot(), value));
        }
        let value = |variable: Var| {
            values
                .iter()
                .find(|(slot, _)| *slot == variable.slot())
                .map(|it| it.1.clone())
                .unwrap_or_default()
        };
        Ok(Typed { me, formula: fill(&written, &value, &mut bindings), is_goal, bindings, open })
    }

    /// What the queries so far went wrong in, or did that a question may not.
    pub(super) fn complaint(&mut self) -> Result<(), String> {
        match self.fault.take() {
            _ if self.context.is_interrupted() => Err("this takes too long, and was given up".to_owned()),
            _ if self.effects.changed_beliefs => {
                Err("a question changes no belief; write `+fact` or `-fact`".to_owned())
            }
            fault => fault.map_or(Ok(()), Err),
        }
    }

    pub fn answers(&mut self, text: &str, at: Option<FrameId>, most: usize) -> Result<Vec<Answer>, String> {
        let (Typed { me, formula, is_goal, mut bindings, open }, mut answers) =
            (self.read_typed(text, at)?, Vec::new());
        let mut take = |_: &mut Self, bindings: &mut Bindings| {
            let values = open
                .iter()
                .map(|(name, variable)| (name.to_string(), bindings.resolve(variable, &mut PureFunctions)));
            answers.push(
                values
                    .filter(|(_, it)| !it.is_variable())
                    .map(|(name, it)| (name, show(&it).to_string()))
                    .collect(),
            );
            answers.len() >= most
        };
        if is_goal {
            let goals: Vec<Term> = self.agent.tree.goals(me).collect();
            self.search_goals(Locus::own(me), &goals, &formula, &mut bindings, &mut take);
        } else {
            self.search(Locus::own(me), None, &formula, &mut bindings, &mut take);
        }
        self.complaint().map(|()| answers)
    }

    pub fn value_of(&mut self, text: &str, at: Option<FrameId>) -> Result<String, String> {
        let Typed { formula, .. } = self.read_typed(&format!("value({text})"), at)?;
        let value = formula.arguments().first().ok_or_else(|| format!("cannot read `{text}`"))?;
        if !value.is_ground() && (value.is_variable() || text.contains(['+', '-', '*', '/'])) {
            return Err(format!("`{}` has no value here", text.trim()));
        }
        let calculated =
            self.answers(&format!("is(Value_, {text})"), at, 1).ok().and_then(|mut all| all.pop()?.pop());
        Ok(calculated
            .filter(|_| value.as_name().is_none())
            .map_or_else(|| show(value).to_string(), |(_, number)| number))
    }

    pub fn carry_out_typed(&mut self, change: &str, at: Option<FrameId>) -> Result<(), String> {
        let change = change.trim();
        let (sign, text) = change.split_at(change.len() - change.trim_start_matches(['+', '-', '!']).len());
        let Typed { me, formula, .. } = self.read_typed(text, at)?;
        self.trace_beliefs(Cause::Other);
        let outcome = match sign {
            "+" if !formula.is_ground() => Err("a variable in it has no value".into()),
            "+" | "-" => {
                super::updates::atom(&formula).map(|fact| self.update_directly(me, sign == "+", &fact))
            }
            "!" | "+!" => self.adopt(me, &Term::Nil, &formula, false),
            "-!" => self.drop_goals(me, &Term::Nil, &formula, fleece_program::twoapl::Action::DropGoal),
            _ => Err("write `+fact`, `-fact`, `!goal` or `-!goal`".into()),
        };
        self.trace_beliefs(Cause::Console);
        outcome.map_err(|hitch| hitch.reason().to_owned())
    }
}
