//! The actions that make, activate and discard instances, and stopping conditions.

use fleece_logic::{Bindings, Clause, Origin, PureFunctions, Shared, Sym, Term};
use fleece_program::twoapl::code::{Instruction, Operation};
use fleece_program::twoapl::{Action, FileReference, prolog};
use fleece_runtime::Report;

use super::steps::{Outcome, Step};
use super::{Cycle, Locus};
use crate::instance::Link;
use crate::plan::{Hitch, PlanId};
use crate::print::show;
use crate::registry::{Holder, MAX_INSTANCES};
use crate::spec::Spec;
use crate::view::front_of;

/// The `stop()` rule of an executed instance runs within one cycle, so it must end.
const MOST_STEPS_OF_STOP: usize = 1_000_000;
/// Stops a module that activates itself without end.
const MAX_TREE_DEPTH: usize = 1000;

fn name_in(term: &Term) -> Result<Sym, Hitch> {
    term.as_name().ok_or_else(|| match term {
        Term::Var(_) => format!("`{}` has no value", show(term)).into(),
        _ => format!("`{}` is not a name", show(term)).into(),
    })
}

impl Cycle<'_, '_> {
    fn local_id(&self, owner: usize, name: Sym) -> Sym {
        prolog::symbol(&format!("{}.{}", prolog::name(self.agent.tree[owner].id), prolog::name(name)))
    }

    /// The id that a name stands for in a plan of `me`.
    fn id_of(&self, me: usize, name: &Term) -> Result<Sym, Hitch> {
        self.context.reach_out();
        let name = name_in(name)?;
        let local = (!self.agent.tree[me].owned.is_empty()).then(|| self.local_id(me, name));
        Ok(local.filter(|id| self.commons.registry.holder(*id).is_some()).unwrap_or(name))
    }

    fn inactive(&mut self, me: usize, name: &Term) -> Result<(Sym, Locus), Hitch> {
        self.looked_outside = true;
        let (id, registry) = (self.id_of(me, name)?, &self.commons.registry);
        if registry.holder(id).is_none()
            && let Some((_, node)) = self.context.instance_afar(id)
        {
            let reason =
                format!("`{}` is on the node `{node}`, and only agents there can use it", show(name));
            self.warn(self.origin, || reason.clone());
            return Err(reason.into());
        }
        let missing = || Hitch::from(format!("there is no instance `{}`", show(name)));
        match registry.holder(id).ok_or_else(missing)? {
            Holder::Agent(agent) => Err(format!("`{}` is active, in {agent}", show(name)).into()),
            Holder::Shelf(shelf) => {
                let index =
                    registry.inactive.get(&shelf).and_then(|tree| tree.find(id)).ok_or_else(missing)?;
                Ok((id, Locus { shelf: Some(shelf), index }))
            }
        }
    }

    /// The instance before the dot of an action or test, or else the plan's own.
    pub(super) fn target(&mut self, me: usize, receiver: &Term) -> Result<Locus, Hitch> {
        if receiver.is_nil() { Ok(Locus::own(me)) } else { Ok(self.inactive(me, receiver)?.1) }
    }

    /// The id for a new tree of so many instances. A variable is bound to a generated one.
    fn claim_id(
        &mut self,
        step: &mut Step<'_>,
        wanted: &Term,
        spec: &Spec,
        size: usize,
    ) -> Result<Sym, Hitch> {
        self.looked_outside = true;
        if !self.commons.registry.has_room_for(size) {
            return Err(format!("a system has at most {MAX_INSTANCES} module instances").into());
        } else if wanted.is_variable() {
            let id = self.commons.registry.generate_id(spec);
            step.plan.bindings.unify(wanted, &Term::named(id));
            self.context.announce_instance(id, true);
            return Ok(id);
        }
        let (name, is_local) =
            (name_in(wanted)?, self.commons.sources.is_for_platform(&self.agent.tree[step.me].spec));
        let id = if is_local { self.local_id(step.me, name) } else { name };
        if self.commons.registry.holder(id).is_some() || self.context.instance_afar(id).is_some() {
            return Err(format!("there is already an instance `{}`", show(wanted)).into());
        }
        self.context.announce_instance(id, true);
        let owned = &mut self.agent.tree[step.me].owned;
        if is_local && !owned.contains(&id) {
            owned.push(id);
        }
        Ok(id)
    }

    fn load(&mut self, module: &Term, origin: Origin) -> Result<Shared<Spec>, Hitch> {
        let file = FileReference::created(prolog::name(name_in(module)?));
        let sources = &mut self.commons.sources;
        let spec = sources.open(&file.path, origin).and_then(|module| sources.spec(module, &[]));
        let mut reports = std::mem::take(&mut sources.warnings);
        let spec = spec.map_err(|errors| {
            if self.agent.warned.insert(origin) {
                reports.extend(errors.into_iter().map(|error| Report { is_error: false, ..error }));
            }
            format!("`{}` cannot be loaded", file.path).into()
        });
        reports.into_iter().for_each(|report| self.context.report(report));
        spec
    }

    pub(super) fn create(&mut self, step: &mut Step<'_>, arguments: &[Term]) -> Outcome {
        if self.context.reach_out() {
            return Ok(());
        }
        let (spec, wanted) = match arguments {
            [module, wanted] => (self.load(module, step.instruction.origin)?, wanted),
            _ => (Shared::new(Spec::empty()), &arguments[0]),
        };
        let id = self.claim_id(step, wanted, &spec, spec.size)?;
        let tree = self.commons.registry.instantiate(id, spec, &mut self.agent.plans);
        self.commons.registry.shelve(tree);
        self.context.announce_change();
        Ok(())
    }

    /// `clone`
    pub(super) fn copy_instance(&mut self, step: &mut Step<'_>, model: &Term, wanted: &Term) -> Outcome {
        let (model, at) = self.inactive(step.me, model)?;
        let id = self.claim_id(step, wanted, &self.tree(at)[at.index].spec.clone(), self.tree(at).size())?;
        let originals = self.tree(at).copies_of_branch(model);
        let tree = self.commons.registry.rename(originals, id, &mut self.agent.plans);
        self.commons.registry.shelve(tree);
        self.context.announce_change();
        Ok(())
    }

    pub(super) fn release(&mut self, me: usize, name: &Term) -> Outcome {
        let (id, _) = self.inactive(me, name)?;
        self.commons.registry.release(id);
        self.context.announce_instance(id, false);
        self.context.announce_change();
        Ok(())
    }

    /// `include` and `seclude`
    pub(super) fn activate(&mut self, step: &mut Step<'_>, name: &Term, shares: bool) -> Outcome {
        self.attach(step, name, if shares { Link::Included } else { Link::Secluded }).map(drop)
    }

    /// The step stays at the front of its plan until the instance hands back.
    pub(super) fn execute(&mut self, step: &mut Step<'_>, name: &Term) -> Outcome {
        let id = self.attach(step, name, Link::Executed(step.id))?;
        self.agent.resting.push(id);
        Ok(())
    }

    fn attach(&mut self, step: &mut Step<'_>, name: &Term, link: Link) -> Result<Sym, Hitch> {
        let (id, _) = self.inactive(step.me, name)?;
        if self.agent.tree.depth(step.me) >= MAX_TREE_DEPTH {
            return Err(format!("an agent's instances nest at most {MAX_TREE_DEPTH} deep").into());
        }
        let until = step.scope.fill(&step.instruction.test, &mut step.plan.bindings);
        if let Some(mut branch) = self.commons.registry.take(id) {
            if branch[0].numbered_by != self.context.name() {
                branch.renumber(&mut self.agent.plans);
            }
            branch[0].until = (!until.is_nil()).then(|| Clause::new(&until));
            self.commons.registry.assign(&branch, Holder::Agent(self.context.name()));
            self.agent.tree.graft(step.me, branch, link);
            self.tree_has_changed();
        }
        Ok(id)
    }

    pub(super) fn exclude(&mut self, me: usize, name: &Term) -> Outcome {
        let (id, tree) = (self.id_of(me, name)?, &self.agent.tree);
        let child = tree
            .find(id)
            .filter(|&child| tree.parent(child) == Some(me) && tree[child].link != Link::Section);
        self.detach(
            child.ok_or_else(|| format!("this instance neither includes nor secludes `{}`", show(name)))?,
        );
        Ok(())
    }

    fn detach(&mut self, child: usize) {
        let branch = self.agent.tree.cut(child);
        self.commons.registry.shelve(branch);
        self.tree_has_changed();
    }

    fn tree_has_changed(&mut self) {
        self.context.announce_change();
        self.note_lost_goal();
    }

    pub(super) fn check_stopping_conditions(&mut self) {
        let conditions =
            self.agent.tree.members().filter_map(|member| Some((member.id, member.until.clone()?)));
        for (id, Clause { head: test, slots, .. }) in conditions.collect::<Vec<_>>() {
            let mut bindings = Bindings::new(slots);
            // An owner that waits for `execute` is still in its parent's tree, but cannot hand back to one that executes it.
            let (tree, index) = (&self.agent.tree, self.agent.tree.find(id));
            let is_asked = |&me: &usize| {
                self.runs(me) || (tree.is_reached(me) && !matches!(tree[me].link, Link::Executed(_)))
            };
            let Some(me) =
                index.filter(is_asked).filter(|&me| self.passes(me, &test, &Term::Var, &mut bindings))
            else {
                continue;
            };
            match self.agent.tree[me].link {
                Link::Executed(plan) => {
                    self.hand_back(me, plan, &Clause::new(&bindings.resolve(&test, &mut PureFunctions)))
                }
                _ => self.detach(me),
            }
        }
    }

    fn run_stop_rule(&mut self, me: usize) {
        let Some((mut plan, rule)) = self.plan_for(me, &Term::atom("stop")) else { return };
        let (id, plan_id) = (self.agent.tree[me].id, self.next_plan());
        for _ in 0..MOST_STEPS_OF_STOP {
            plan.open_brackets();
            let can_step =
                plan.front().is_some_and(|step| step.operation != Operation::Named(Action::Execute));
            if !can_step || !self.running(id).is_some_and(|me| self.step(me, plan_id, &mut plan)) {
                break;
            }
        }
        self.stop_retrying(&mut plan);
        if let Some(step) = front_of(&plan) {
            let reason = plan.hitch.as_ref().map_or("it must end at once", Hitch::reason);
            self.warn(rule, || format!("`stop()` was given up at `{step}`: {reason}"));
        }
    }

    /// Ends an `execute`, and gives the owner's plan the answer to the stopping condition.
    fn hand_back(&mut self, me: usize, waiting: PlanId, answer: &Clause) {
        let (id, owner) = (self.agent.tree[me].id, self.agent.tree[me].parent);
        self.run_stop_rule(me);
        self.agent.tree.find(id).into_iter().for_each(|me| self.detach(me));
        let Some(owner) = owner.and_then(|owner| self.agent.tree.find(owner)) else { return };
        self.agent.resting.push(self.agent.tree[self.agent.tree.scope(owner)[0]].id);
        let plans = &mut self.agent.tree[owner].plans;
        let Some(mut plan) = plans.remove(&waiting) else { return };
        if let Some((Instruction { test, .. }, scope)) = plan.first_step() {
            let (asked, answer) =
                (scope.fill(&test, &mut plan.bindings), plan.bindings.adopt(&answer.head, answer.slots));
            plan.bindings.unify(&asked, &answer);
        }
        plan.advance();
        plans.extend((!plan.is_finished()).then_some((waiting, plan)));
    }
}
