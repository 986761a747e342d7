//! The built-in internal actions. Their signatures and descriptions are in `fleece_program`'s table.

mod agents;
mod beliefs;
mod collections;
mod format;
mod goals;
mod lists;
mod modules;
mod output;
mod plans;
mod strings;
mod system;
mod terms;

use std::borrow::Cow;
use std::cell::Cell;
use std::sync::{LazyLock, OnceLock};

use fleece_logic::symbol::{self, Sym};
use fleece_logic::{Answer, Bindings, Choices, Kind, Node, Renaming, Term};
use fleece_program::agentspeak::actions::{self, Builtin};
use fleece_program::agentspeak::{Compiler, lower_term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::cycle::Cycle;
use crate::failure::Failure;
use crate::intention::Trigger;
use crate::library::Plan;

type Outcome = Result<Answer, Failure>;
type Run = fn(&mut Call<'_, '_, '_>) -> Outcome;
/// Actions by name.
type Group = &'static [(&'static str, Run)];

const GROUPS: [Group; 11] = [
    agents::ACTIONS,
    beliefs::ACTIONS,
    collections::ACTIONS,
    goals::ACTIONS,
    lists::ACTIONS,
    modules::ACTIONS,
    output::ACTIONS,
    plans::ACTIONS,
    strings::ACTIONS,
    system::ACTIONS,
    terms::ACTIONS,
];

pub(crate) struct Action {
    builtin: &'static Builtin,
    run: Run,
    /// Bit n is set if it takes n arguments. The last bit stands for any more.
    arities: u32,
    /// Whether it gets its arguments as they are written, since it asks them again and again.
    is_lazy: bool,
    pub is_for_bodies_only: bool,
    /// Whether running it again could be noticed, or give another answer.
    pub has_effects: bool,
    /// Whether it needs more than its own agent.
    pub reaches_out: bool,
    /// Whether it changes nothing, and looks at no plan or intention.
    pub may_dash: bool,
    /// Whether it makes text of terms, in which a variable shows its slot.
    spells: bool,
}

/// One call, with its arguments resolved.
pub(crate) struct Call<'c, 'a, 'w> {
    cycle: &'c mut Cycle<'a, 'w>,
    bindings: &'c mut Bindings,
    arguments: SmallVec<[Term; 4]>,
    node: &'c Node,
    base: u32,
}

#[inline(always)]
pub(crate) fn find(name: Sym) -> Option<&'static Action> {
    type Found = Option<(Sym, &'static Action)>;
    thread_local!(static RECENT: [Cell<Found>; Sym::SMALL_HASHES] = const { [const { Cell::new(None) }; _] });
    RECENT.with(|recent| match recent[name.small_hash()].get() {
        Some((own, action)) if own == name => Some(action),
        _ => look_up(name).inspect(|action| recent[name.small_hash()].set(Some((name, action)))),
    })
}

/// An action is made ready when it is first called, since most runs call few.
fn look_up(name: Sym) -> Option<&'static Action> {
    type Entry = (&'static str, Run, OnceLock<Option<Action>>);
    static ACTIONS: LazyLock<FxHashMap<Sym, Entry>> = LazyLock::new(|| {
        GROUPS
            .into_iter()
            .flatten()
            .map(|&(name, run)| (Sym::new(name), (name, run, OnceLock::new())))
            .collect()
    });
    let (name, run, action) =
        ACTIONS.get(&name).or_else(|| ACTIONS.get(&Sym::new(name.as_str().strip_prefix("jason.stdlib")?)))?;
    action.get_or_init(|| Action::new(name, *run)).as_ref()
}

fn reaches_out(name: &str) -> bool {
    const OTHERS: [&str; 5] = [".all_names", ".at", ".df_search", ".list_rules", ".wait"];
    let groups = [
        agents::ACTIONS,
        collections::ACTIONS,
        modules::ACTIONS,
        output::ACTIONS,
        plans::ACTIONS,
        system::ACTIONS,
    ];
    let is_outward = groups.into_iter().flatten().any(|(own, _)| *own == name) && !name.contains("random");
    (is_outward && !only_looks(name)) || OTHERS.contains(&name)
}

fn only_looks(name: &str) -> bool {
    const LOOKERS: &str = ".findall .setof .count .eval .belief .relevant_rules .namespace .namespace_get_prop .intend \
        .desire .suspended .plan_label .relevant_plan .relevant_plans .my_name .all_names .df_search .version .map.get \
        .map.key .map.value .queue.head .queue.to_list .set.to_list";
    let mut on_terms = [lists::ACTIONS, strings::ACTIONS, terms::ACTIONS].into_iter().flatten();
    name != ".shuffle"
        && (on_terms.any(|(own, _)| *own == name) || LOOKERS.split_whitespace().any(|own| own == name))
}

fn may_dash(name: &str) -> bool {
    let groups = [beliefs::ACTIONS, collections::ACTIONS, lists::ACTIONS, strings::ACTIONS, terms::ACTIONS];
    let is_local = groups.into_iter().flatten().any(|(own, _)| *own == name) || name == ".my_name";
    // These two read the running plan: for its place, and for the names of its variables.
    is_local && only_looks(name) && !matches!(name, ".get_src_info" | ".term2string")
}

impl Action {
    fn new(name: &str, run: Run) -> Option<Action> {
        let builtin = actions::action(name)?;
        Some(Action {
            builtin,
            run,
            arities: (0..8)
                .filter(|&arity| builtin.tolerates(arity))
                .fold(0, |mask, arity| mask | 1 << arity),
            is_lazy: matches!(name, ".findall" | ".setof" | ".eval" | ".rename_apart"),
            is_for_bodies_only: actions::is_for_bodies_only(name),
            has_effects: !only_looks(name),
            reaches_out: reaches_out(name),
            may_dash: may_dash(name),
            spells: matches!(name, ".concat" | ".delete")
                || strings::ACTIONS.iter().any(|(own, _)| *own == name),
        })
    }

    pub fn call(
        &self,
        cycle: &mut Cycle<'_, '_>,
        node: &Node,
        base: u32,
        bindings: &mut Bindings,
    ) -> Outcome {
        if self.arities & (1 << node.arguments.len().min(7)) == 0 {
            return Err(self.wrong_arity(node));
        } else if self.reaches_out && cycle.context.reach_out() {
            bindings.fail_with(fleece_logic::Fault::Interrupted);
            return Ok(Answer::No);
        }
        let mut call = Call { cycle, bindings, arguments: SmallVec::new(), node, base };
        for argument in &node.arguments {
            call.arguments.push(match self.is_lazy {
                true if base == 0 => argument.clone(),
                true => Renaming::shift(argument, base),
                false => call.bindings.resolve_inline(argument, base, call.cycle),
            });
        }
        if self.spells && call.cycle.is_dashing() && !call.has_only_its_result_open() {
            call.cycle.refuses_effect(call.bindings);
        }
        let outcome = if call.bindings.has_fault() { Ok(Answer::No) } else { (self.run)(&mut call) };
        Term::discard_all(call.arguments);
        outcome
    }

    #[cold]
    fn wrong_arity(&self, call: &Node) -> Failure {
        let forms = self.builtin.signatures().collect::<Vec<_>>().join("` or `");
        let message =
            format!("`{}` has {} arguments here, but is `{forms}`", call.functor, call.arguments.len());
        Failure::new("wrong_arguments", message)
    }
}

impl Call<'_, '_, '_> {
    fn arity(&self) -> usize {
        self.arguments.len()
    }

    /// The result is the last argument, but `.substring/2` has none.
    fn has_only_its_result_open(&self) -> bool {
        let Some((last, given)) = self.arguments.split_last() else { return true };
        let has_result = || self.arity() > 2 || !self.node.functor.as_str().ends_with(".substring");
        given.iter().all(Term::is_ground) && (last.is_ground() || (last.is_variable() && has_result()))
    }

    fn argument(&self, index: usize) -> Term {
        self.arguments[index].clone()
    }

    fn needs(&self, index: usize, what: &str) -> String {
        format!(
            "argument {} of `{}` must be {what}, but is `{}`",
            index + 1,
            self.node.functor,
            self.arguments[index]
        )
    }

    /// For an argument that Jason checks.
    fn wrong(&self, index: usize, what: &str) -> Failure {
        Failure::new("wrong_arguments", self.needs(index, what))
    }

    /// For an argument that Jason only trips over.
    fn unusable(&self, index: usize, what: &str) -> Failure {
        Failure::unknown(self.needs(index, what))
    }

    fn require(&self, index: usize, what: &str, is_right: impl Fn(&Term) -> bool) -> Result<Term, Failure> {
        Some(self.argument(index)).filter(is_right).ok_or_else(|| self.wrong(index, what))
    }

    fn list(&self, index: usize) -> Result<Term, Failure> {
        self.require(index, "a list", Term::is_list)
    }

    fn literal_or_variable(&self, index: usize) -> Result<Term, Failure> {
        self.require(index, "a literal or a variable", |it| it.as_literal().is_some() || it.is_variable())
    }

    fn literal(&self, index: usize) -> Result<Term, Failure> {
        self.require(index, "a literal", |it| it.as_literal().is_some())
    }

    fn number(&self, index: usize) -> Result<f64, Failure> {
        let argument = &self.arguments[index];
        argument.as_number().ok_or_else(|| match argument.is_ground() {
            true => self.unusable(index, "a number"),
            false => Failure::in_action(self.needs(index, "a number")),
        })
    }

    fn text(&self, index: usize) -> Result<&str, Failure> {
        self.arguments[index].as_text().ok_or_else(|| self.unusable(index, "a string"))
    }

    /// A string's contents, or any other term as it prints.
    fn plain(&self, index: usize) -> String {
        plain(&self.arguments[index]).into_owned()
    }

    fn trigger(&mut self, index: usize) -> Result<Option<Trigger>, Failure> {
        let mut term = self.argument(index);
        if let Some(text) = term.as_text() {
            term = self.parse(&format!("{{ {text} }}")).map_err(|_| self.unusable(index, "a trigger"))?;
        }
        Ok(match term.as_compound().map(|it| (it.kind, it.functor, it.arguments)) {
            Some((Kind::Trigger, operator, [literal])) => {
                Some(Trigger { operator, literal: literal.clone() })
            }
            Some((Kind::Body, operator, [literal, rest]))
                if rest.arguments().is_empty() && [symbol::PLUS, symbol::MINUS].contains(&operator) =>
            {
                let own = Term::source(Term::named(symbol::SELF));
                Some(Trigger { operator, literal: literal.without_annotations(|it| *it == own) })
            }
            _ => None,
        })
    }

    /// A term from its text. In a plan's body, a variable in it is the plan's own of that name.
    fn parse(&mut self, text: &str) -> Result<Term, Failure> {
        let compiled = Compiler::default().compile(
            &lower_term(text)
                .map_err(|error| Failure::unknown(format!("cannot read `{text}`: {}", error.message)))?,
        );
        let term = Renaming::shift(&compiled.term.into_argument(), self.bindings.grow(compiled.slots));
        let own = self
            .running_plan()
            .filter(|_| !term.is_ground())
            .map(|plan| crate::view::named_variables(plan.source()))
            .unwrap_or_default();
        Ok(term.replace_variables(&mut |read| {
            Term::Var(own.iter().copied().find(|it| it.name() == read.name()).unwrap_or(read))
        }))
    }

    /// The plan whose step this call is, if it is not part of a context or rule.
    fn running_plan(&self) -> Option<&Plan> {
        let intention =
            self.cycle.current.as_ref().filter(|_| self.cycle.considered.is_none() && self.base == 0)?;
        intention.frames().last().map(|frame| &*frame.plan)
    }

    /// A copy of a resolved term of any frame, with new variables of this one.
    fn import(&mut self, term: &Term) -> Term {
        import(term, self.bindings)
    }

    /// Unifies a result with an argument, which may lack some of the result's annotations.
    fn give(&mut self, index: usize, result: Term) -> Outcome {
        Ok(self.bindings.unify_value(&self.arguments[index], result).into())
    }

    /// Gives each argument from the first on its result.
    fn give_all(&mut self, results: impl IntoIterator<Item = Term>) -> Outcome {
        let results = Term::list(results.into_iter().take(self.arity()));
        Ok(self.bindings.unify(&Term::list(self.arguments.iter().cloned()), &results).into())
    }

    /// An answer for each choice that an argument unifies with.
    fn each(&self, index: usize, choices: impl IntoIterator<Item = Term>) -> Outcome {
        Ok(Answer::Each(self.argument(index), Choices::Items(Term::list(choices))))
    }

    /// An answer for each row that the arguments from `first` on unify with. A row may be longer than they are.
    fn each_row(&self, first: usize, rows: impl IntoIterator<Item = Vec<Term>>) -> Outcome {
        let rows = rows.into_iter().map(|row| Term::list(row.into_iter().take(self.arity() - first)));
        Ok(Answer::Each(
            Term::list(self.arguments[first..].iter().cloned()),
            Choices::Items(Term::list(rows)),
        ))
    }
}

fn import(term: &Term, bindings: &mut Bindings) -> Term {
    let mut renaming = Renaming::from(bindings.size());
    let copy = renaming.apply(term);
    bindings.grow(renaming.size() - bindings.size());
    copy
}

fn plain(term: &Term) -> Cow<'_, str> {
    match term {
        Term::Text(text) => Cow::Borrowed(text),
        Term::Atom(name, _) => Cow::Borrowed(name.as_str()),
        _ => Cow::Owned(term.to_string()),
    }
}

/// In their order.
fn list_of(items: Vec<Term>) -> Term {
    Term::list_from_last(items.into_iter().rev(), Term::Nil)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interpreter_has_exactly_the_actions_of_the_table() {
        let control_flow = [".if_then_else", ".foreach", ".loop", ".fork"];
        let mut implemented: Vec<&str> =
            GROUPS.into_iter().flatten().map(|(name, _)| *name).chain(control_flow).collect();
        let mut listed: Vec<&str> =
            actions::ACTIONS.iter().flat_map(|(_, group)| *group).map(Builtin::name).collect();
        implemented.sort_unstable();
        listed.sort_unstable();
        assert_eq!(implemented, listed);
    }
}
