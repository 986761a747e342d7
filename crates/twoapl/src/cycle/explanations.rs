//! Why a query holds or does not, and why a goal's rules apply or do not.

use fleece_logic::{Bindings, Clause, Key, Kind, Renaming, Term, Var};
use fleece_program::twoapl::code::Rule;
use fleece_program::twoapl::prolog;
use fleece_runtime::{FrameId, Reason};

use super::console::Typed;
use super::{Cycle, Locus};
use crate::plan::{fill, from_base};
use crate::print::{show, show_clause};

const DEEPEST_RULE: usize = 6;
const MOST_LINES: usize = 60;

impl Cycle<'_, '_> {
    fn id(&self, index: usize) -> String {
        prolog::name(self.agent.tree[index].id).to_owned()
    }

    /// The first conjunct that no answer of those before it satisfies, with the values of their first answer.
    fn first_false_part(
        &mut self,
        me: usize,
        formula: &Term,
        names: &[Var],
        bindings: &Bindings,
    ) -> Option<String> {
        let parts = prolog::conjuncts(formula);
        let join = |right, left| Term::node(Kind::Logic, fleece_logic::symbol::AND_WORD, [left, right]);
        let mut answer = |count: usize| {
            let (mut own, first) = (bindings.clone(), parts[..count].iter().cloned().rev().reduce(join));
            first.is_none_or(|it| self.believes(Locus::own(me), &it, &mut own)).then_some(own)
        };
        let index = (0..parts.len()).find(|&index| answer(index + 1).is_none())?;
        let own = answer(index)?;
        let used = Bindings::default().open_variables([&parts[index]]);
        let known = names
            .iter()
            .filter(|name| used.iter().any(|it| it.slot() == name.slot()))
            .map(|name| (name.name(), own.expand(&Term::Var(*name))));
        let values: Vec<String> = known
            .filter(|(_, it)| !it.is_variable())
            .map(|(name, it)| format!("{name} = {}", show(&it)))
            .collect();
        let with = if values.is_empty() { String::new() } else { format!(" with {}", values.join(", ")) };
        let written = parts[index].replace_variables(&mut |it| {
            Term::Var(names.iter().copied().find(|name| name.slot() == it.slot()).unwrap_or(it))
        });
        Some(format!("`{}` is false{with}", show(&written)))
    }

    /// The body of a clause whose head unifies with `goal`, its variables, and the bindings of that.
    fn enter(
        clause: &Clause,
        goal: &Term,
        bindings: &Bindings,
    ) -> Option<(Option<Term>, Vec<Var>, Bindings)> {
        let mut own = bindings.clone();
        let base = own.grow(clause.slots);
        let body = clause.body.as_ref().map(|body| Renaming::shift(body, base));
        let names = Bindings::default().open_variables(&body);
        own.unify_at(goal, 0, &clause.head, base).then_some((body, names, own))
    }

    fn clauses_for(&self, index: usize, goal: &Term) -> Vec<Clause> {
        self.agent.tree[index]
            .beliefs
            .clauses()
            .filter(|it| Key::of(&it.head) == Key::of(goal))
            .cloned()
            .collect()
    }

    /// Says whether the instance's own facts and rules give it.
    fn prove_own(
        &mut self,
        me: usize,
        goal: &Term,
        bindings: &Bindings,
        depth: usize,
        lines: &mut Vec<Reason>,
    ) -> bool {
        for clause in self.clauses_for(me, goal) {
            match Cycle::enter(&clause, goal, bindings) {
                Some((None, ..)) => {
                    let text = show_clause(&clause);
                    lines.push(Reason {
                        fact: Some((text.clone(), Some(self.id(me)))),
                        ..Reason::new(depth, text, None)
                    });
                    return true;
                }
                Some((Some(body), _, mut own)) if self.believes(Locus::own(me), &body, &mut own.clone()) => {
                    self.believes(Locus::own(me), &body, &mut own);
                    let place = self.commons.sources.place(clause.head.origin());
                    lines.push(Reason::new(
                        depth,
                        format!("{} follows from the rule", show(&own.expand(goal))),
                        place,
                    ));
                    (depth < DEEPEST_RULE).then(|| self.prove(me, &body, &own, depth + 1, lines));
                    return true;
                }
                _ => {}
            }
        }
        false
    }

    /// `formula` holds under `bindings`, which have the values of the answer.
    fn prove(
        &mut self,
        me: usize,
        formula: &Term,
        bindings: &Bindings,
        depth: usize,
        lines: &mut Vec<Reason>,
    ) {
        for part in prolog::conjuncts(formula).iter().filter(|it| show(it).to_string() != "!") {
            let goal = bindings.expand(part);
            if lines.len() >= MOST_LINES || self.prove_own(me, &goal, bindings, depth, lines) {
                continue;
            }
            let tree = &self.agent.tree;
            let exporters: Vec<usize> = tree
                .neighbours(me)
                .filter(|&it| tree[me].spec.lists(&goal) && tree[it].spec.lists(&goal))
                .collect();
            let import = exporters.into_iter().find_map(|exporter| {
                let mut own = vec![Reason::new(
                    depth,
                    format!("{} is exported by the instance {}", show(&goal), self.id(exporter)),
                    None,
                )];
                self.prove_own(exporter, &goal, bindings, depth + 1, &mut own).then_some(own)
            });
            lines.extend(
                import.unwrap_or_else(|| vec![Reason::new(depth, format!("{} holds", show(&goal)), None)]),
            );
        }
    }

    /// What keeps an atom of one instance from reaching another.
    fn barrier(&self, from: usize, to: usize, atom: &Term) -> Option<String> {
        let tree = &self.agent.tree;
        let lacking = [to, from].into_iter().find(|&side| !tree[side].spec.lists(atom));
        match tree.scope(from)[0] == tree.scope(to)[0] {
            false => Some("it is in another sharing scope".to_owned()),
            true => lacking
                .filter(|_| from != to)
                .map(|side| format!("the interface of {} does not list it", self.id(side))),
        }
    }

    fn refute(&mut self, me: usize, formula: &Term, bindings: &Bindings) -> Vec<Reason> {
        if formula.as_literal().is_none_or(|it| it.kind != Kind::Literal) {
            let names = Bindings::default().open_variables([formula]);
            return Vec::from_iter(
                self.first_false_part(me, formula, &names, bindings).map(|why| Reason::new(0, why, None)),
            );
        }
        let mut lines =
            vec![Reason::new(0, format!("{} does not believe {}", self.id(me), show(formula)), None)];
        for clause in self.clauses_for(me, formula).into_iter().take(MOST_LINES / 4) {
            let place = self.commons.sources.place(clause.head.origin());
            lines.push(match Cycle::enter(&clause, formula, bindings) {
                Some((Some(body), names, own)) => {
                    let why = self
                        .first_false_part(me, &body, &names, &own)
                        .unwrap_or_else(|| "a cut passes over it".to_owned());
                    Reason::new(1, format!("not by the rule, as {why}"), place)
                }
                _ => Reason::new(1, format!("it has {}", show_clause(&clause)), None),
            });
        }
        for other in (0..self.agent.tree.size()).filter(|&other| other != me) {
            let holds = self.prove_own(other, formula, bindings, DEEPEST_RULE, &mut Vec::new());
            let barrier = self.barrier(other, me, formula).filter(|_| holds);
            lines.extend(barrier.map(|why| {
                Reason::new(1, format!("the instance {} believes it, but {why}", self.id(other)), None)
            }));
        }
        lines
    }

    pub fn derive(&mut self, text: &str, at: Option<FrameId>) -> Result<Vec<Reason>, String> {
        let Typed { me, formula, mut bindings, .. } = self.read_typed(text, at)?;
        let (holds, mut lines) = (self.believes(Locus::own(me), &formula, &mut bindings), Vec::new());
        if let Some(fault) = self.fault.take() {
            return Ok(vec![Reason::new(
                0,
                format!("{} fails with an error: {fault}", show(&formula)),
                None,
            )]);
        }
        self.complaint()?;
        if holds {
            self.prove(me, &formula, &bindings, 0, &mut lines);
        }
        Ok(if holds { lines } else { self.refute(me, &formula, &bindings) })
    }

    /// Why a PG-rule of `owner` makes no plan for a goal of `me`.
    fn objection(&mut self, me: usize, owner: usize, rule: &Rule<Term>, goal: &Term) -> Option<String> {
        let mut bindings = Bindings::new(rule.variables.len() as u32);
        let atoms: Vec<Term> = prolog::conjuncts(goal)
            .iter()
            .map(Clause::new)
            .map(|it| bindings.adopt(&it.head, it.slots))
            .collect();
        if !self.search_goals(
            Locus::own(owner),
            &[Term::list(atoms.clone())],
            &rule.head,
            &mut bindings,
            &mut |_, _| true,
        ) {
            return Some(format!("its head is {}", show(&rule.head)));
        }
        let names: Vec<Var> =
            rule.variables.iter().zip(0..).map(|(name, slot)| Var::new(slot, *name)).collect();
        let guard = fill(&rule.guard, &from_base(0), &mut Bindings::new(bindings.size()));
        atoms
            .iter()
            .find_map(|atom| self.barrier(me, owner, atom))
            .or_else(|| self.first_false_part(owner, &guard, &names, &bindings))
    }

    /// For each PC-rule of an abstract action, whether it would be chosen.
    fn weigh_procedures(&mut self, me: usize, call: &Term) -> Vec<Reason> {
        let (spec, call) = (self.agent.tree[me].spec.clone(), Clause::new(call));
        let weigh = |rule: &Rule<Term>| {
            let mut bindings = Bindings::new(rule.variables.len() as u32);
            let (call, names): (Term, Vec<Var>) = (
                bindings.adopt(&call.head, call.slots),
                rule.variables.iter().zip(0..).map(|(name, slot)| Var::new(slot, *name)).collect(),
            );
            let [head, guard] = [&rule.head, &rule.guard]
                .map(|it| fill(it, &from_base(0), &mut Bindings::new(bindings.size())));
            let objection = match bindings.unify(&head, &call) {
                true => self.first_false_part(me, &guard, &names, &bindings),
                false => Some(format!("its head is {}", show(&rule.head))),
            };
            let verdict =
                objection.map_or("this PC-rule applies".to_owned(), |why| format!("not this PC-rule: {why}"));
            Reason::new(0, verdict, self.commons.sources.place(rule.origin))
        };
        Key::of(&call.head)
            .and_then(|key| spec.procedures.get(&key))
            .into_iter()
            .flatten()
            .map(weigh)
            .collect()
    }

    pub fn weigh_rules(&mut self, text: &str, at: Option<FrameId>) -> Result<Vec<Reason>, String> {
        let Typed { me, formula, mut bindings, .. } = self.read_typed(text, at)?;
        let mut lines = self.weigh_procedures(me, &bindings.expand(&formula));
        let names: Vec<_> =
            prolog::conjuncts(&formula).iter().filter_map(|it| Some(it.as_literal()?.functor)).collect();
        let holders = (0..self.agent.tree.size())
            .map(|index| (index, self.agent.tree[index].goals.iter().cloned().collect::<Vec<_>>()));
        let holder = holders.collect::<Vec<_>>().into_iter().find(|(index, goals)| {
            self.search_goals(Locus::own(*index), goals, &formula, &mut bindings, &mut |_, _| true)
        });
        let (me, goal) = (holder.as_ref().map_or(me, |(index, _)| *index), bindings.expand(&formula));
        if holder.is_none() && lines.is_empty() {
            let is_believed = self.believes(Locus::own(me), &goal, &mut bindings);
            lines.push(Reason::new(
                0,
                if is_believed {
                    "it is believed, and so is no goal"
                } else {
                    "no instance has this goal now"
                },
                None,
            ));
        }
        for owner in 0..self.agent.tree.size() {
            let spec = self.agent.tree[owner].spec.clone();
            let is_for_it = |rule: &&Rule<Term>| {
                prolog::atoms(&rule.head)
                    .iter()
                    .any(|it| it.as_literal().is_some_and(|it| names.contains(&it.functor)))
            };
            for rule in spec.goal_rules.iter().filter(is_for_it) {
                let verdict = self
                    .objection(me, owner, rule, &goal)
                    .map_or("this rule applies".to_owned(), |why| format!("not this rule: {why}"));
                let within = if owner == me { String::new() } else { format!("in {}, ", self.id(owner)) };
                lines.push(Reason::new(0, within + &verdict, self.commons.sources.place(rule.origin)));
            }
        }
        self.complaint().map(|()| lines)
    }
}
