//! Agents and inactive instances as people read them.

use fleece_logic::{BeliefBase, Bindings, Clause, PureFunctions, Query, Sorted, Sym, Term, symbol};
use fleece_program::twoapl::code::Instruction;
use fleece_program::twoapl::prolog;
use fleece_runtime::{BeliefView, FrameView, ImportView, IntentionView, Mind, ModuleView};
use indexmap::IndexSet;

use crate::instance::Link;
use crate::plan::{Frame, Plan, PlanId};
use crate::print::{show, show_clause, show_goal, show_step, show_test};
use crate::prolog::{Base, Effects, Prover};
use crate::society::Commons;
use crate::tree::Tree;

/// The most calls of one plan that a view holds.
const MOST_FRAMES: usize = 1000;
/// The most beliefs that are listed for one entry of an interface. Rules may give endlessly many.
const MOST_DERIVED: usize = 1000;

pub(crate) struct Viewer<'a> {
    commons: &'a Commons,
    tree: &'a Tree,
}

pub(crate) fn cause_of(plan: &Plan) -> String {
    match &plan.cause {
        Term::Nil => "an initial plan".to_owned(),
        cause if cause.is_atom(symbol::TRUE) => "a reactive rule".to_owned(),
        cause if plan.purpose.is_some() => format!("the goal {}", show(cause)),
        cause => show(cause).to_string(),
    }
}

fn step_of(frame: &Frame, bindings: &mut Bindings) -> Option<String> {
    Some(show_step(frame.next_step()?, |term| frame.scope.fill(term, bindings)))
}

pub(crate) fn front_of(plan: &Plan) -> Option<String> {
    step_of(plan.frames().next()?, &mut plan.bindings.clone())
}

/// The events, and the messages, that no rule has seen yet.
pub(crate) fn queues(tree: &Tree, arrivals: &[(Sym, Term)]) -> (Vec<String>, Vec<String>) {
    let sorted = tree.members().flat_map(|member| &member.mail).map(|(_, item)| item);
    let texts = sorted.chain(arrivals.iter().map(|(_, item)| item)).map(|item| show(item).to_string());
    texts.partition(|item| item.starts_with("event("))
}

fn name(id: Sym) -> String {
    prolog::name(id).to_owned()
}

impl<'a> Viewer<'a> {
    pub fn new(commons: &'a Commons, tree: &'a Tree) -> Viewer<'a> {
        Viewer { commons, tree }
    }

    /// What its instances hold of their own, together, and then each one apart.
    pub fn mind(&self, arrivals: &[(Sym, Term)]) -> Mind {
        let modules = self.modules("main");
        let all = |part: fn(&ModuleView) -> &Vec<String>| modules.iter().flat_map(part).cloned();
        let beliefs = |part| {
            let texts: IndexSet<String> = all(part).collect();
            texts.into_iter().map(|text| BeliefView { text, namespace: String::new() }).collect()
        };
        let (events, mail) = queues(self.tree, arrivals);
        Mind {
            beliefs: beliefs(|it| &it.beliefs),
            rules: beliefs(|it| &it.rules),
            goals: all(|it| &it.goals).collect(),
            events,
            mail,
            intentions: self.intentions(),
            modules,
            ..Mind::default()
        }
    }

    /// `top` is the link that the top of the tree shows.
    pub fn modules(&self, top: &'static str) -> Vec<ModuleView> {
        let complete = |(index, outline): (usize, ModuleView)| {
            let clauses = |are_rules| {
                self.tree[index].beliefs.clauses().filter(move |it| it.body.is_some() == are_rules)
            };
            let (beliefs, rules) =
                (clauses(false).map(show_clause).collect(), clauses(true).map(show_clause).collect());
            ModuleView { beliefs, rules, plans: self.plans(index).collect(), ..outline }
        };
        self.outlines(top).into_iter().enumerate().map(complete).collect()
    }

    /// The same, without their beliefs, rules and plans.
    pub fn outlines(&self, top: &'static str) -> Vec<ModuleView> {
        // Queries build indexes and may assert, so they get copies.
        let shares = (0..self.tree.size()).any(|index| self.tree.neighbours(index).next().is_some());
        let mut copies = shares.then(|| (self.tree.clone(), self.commons.library.clone()));
        let exports: Vec<Vec<Export>> = (0..self.tree.size())
            .map(|index| match &mut copies {
                Some((tree, library)) if self.tree.neighbours(index).next().is_some() => {
                    exports(tree, library, index)
                }
                _ => Vec::new(),
            })
            .collect();
        (0..self.tree.size()).map(|index| self.module(index, top, &exports)).collect()
    }

    fn module(&self, index: usize, top: &'static str, exports: &[Vec<Export>]) -> ModuleView {
        let (tree, instance) = (self.tree, &self.tree[index]);
        let import = |from: usize, text, on_demand| ImportView { text, from: name(tree[from].id), on_demand };
        let imports = tree.neighbours(index).flat_map(|from| {
            let taken = exports[from].iter().filter(|export| instance.spec.lists(&export.atom));
            taken.map(move |export| import(from, show(&export.atom).to_string(), export.is_on_demand))
        });
        ModuleView {
            id: name(instance.id),
            file: instance.spec.file.as_ref().map(|file| file.to_string_lossy().replace('\\', "/")),
            parent: instance.parent.map(name),
            link: match instance.link {
                Link::Top => top,
                Link::Section => "section",
                Link::Included => "included",
                Link::Secluded => "secluded",
                Link::Executed(_) => "executed",
            }
            .to_owned(),
            scope: name(tree[tree.scope(index)[0]].id),
            until: instance.until.as_ref().map(|test| show_test(&test.head)),
            interface: instance.spec.interface.iter().map(show_clause).collect(),
            beliefs: Vec::new(),
            rules: Vec::new(),
            goals: instance.goals.iter().map(show_goal).collect(),
            imported_beliefs: imports.collect(),
            imported_goals: tree
                .imported_goals(index)
                .map(|(from, goal)| import(from, show_goal(&goal), false))
                .collect(),
            plans: Vec::new(),
            mail: instance.mail.iter().map(|(_, item)| show(item).to_string()).collect(),
        }
    }

    pub fn intentions(&self) -> Vec<IntentionView> {
        (0..self.tree.size()).flat_map(|index| self.plans(index)).collect()
    }

    fn plans(&self, index: usize) -> impl Iterator<Item = IntentionView> {
        self.tree[index].plans.iter().map(move |(id, plan)| self.plan(index, *id, plan))
    }

    pub fn plan(&self, index: usize, id: PlanId, plan: &Plan) -> IntentionView {
        let executed = self.tree.executed_by(index).and_then(|child| self.tree.find(child));
        let waits_for = match executed.filter(|&child| self.tree[child].link == Link::Executed(id)) {
            Some(_) => Some("its stopping condition does not hold".to_owned()),
            None if !self.tree.runs(index) => Some("an executed instance runs in its place".to_owned()),
            None => plan.hitch.as_ref().map(|hitch| hitch.reason().to_owned()),
        };
        let mut frames = plan.calls();
        frames.truncate(MOST_FRAMES);
        let mut bindings = plan.bindings.clone();
        let sites = std::iter::once(None).chain(frames.iter().map(|frame| frame.site()));
        let mut plans: Vec<FrameView> = frames
            .iter()
            .zip(sites)
            .map(|(frame, site)| self.frame(plan, frame, site, &mut bindings))
            .collect();
        // A call that was the plan's last step has taken its frame.
        if frames.last().is_some_and(|frame| frame.scope.call.head.is_some()) {
            plans.push(FrameView {
                trigger: cause_of(plan),
                step: None,
                place: frames.last().and_then(|it| self.commons.sources.place(it.site()?.origin)),
                bindings: Default::default(),
                options: Vec::new(),
            });
        }
        IntentionView { id, waits_for, plans, module: Some(name(self.tree[index].id)) }
    }

    /// `site` is the step that has made the call above it.
    fn frame(
        &self,
        plan: &Plan,
        frame: &Frame,
        site: Option<&Instruction>,
        bindings: &mut Bindings,
    ) -> FrameView {
        let call = &frame.scope.call;
        let trigger = match call.head.as_ref().map(|head| frame.scope.fill(head, bindings)) {
            Some(head) if head.arguments().is_empty() => format!("{}()", show(&head)),
            Some(head) => show(&head).to_string(),
            None => cause_of(plan),
        };
        // A repair may have put the call into another scope than the one that made it.
        let at = site.filter(|site| frame.has_made(site)).or(frame.next_step());
        let step = at.map(|step| show_step(step, |term| frame.scope.fill(term, bindings)));
        let values = frame.scope.values.iter().map(|value| bindings.resolve(value, &mut PureFunctions));
        let named = call
            .variables
            .iter()
            .zip(values)
            .filter(|(name, it)| !it.is_variable() && !name.as_str().starts_with('_'));
        FrameView {
            trigger,
            step,
            place: at.and_then(|step| self.commons.sources.place(step.origin)),
            bindings: named.map(|(name, value)| (name.to_string(), show(&value).to_string())).collect(),
            options: Vec::new(),
        }
    }
}

struct Export {
    /// A fact, or else an entry of the interface.
    atom: Term,
    is_on_demand: bool,
}

/// What an instance's own beliefs give for each entry of its interface.
fn exports(tree: &mut Tree, library: &mut BeliefBase, index: usize) -> Vec<Export> {
    let (spec, mut found, mut seen) =
        (tree[index].spec.clone(), Vec::new(), std::collections::BTreeSet::new());
    for Clause { head: entry, slots, .. } in &spec.interface {
        let (mut effects, mut bindings) = (Effects::default(), Bindings::new(*slots));
        let stored =
            tree[index].beliefs.matching(entry).filter(|it| it.body.is_none() && spec.lists(&it.head));
        let mut atoms: Vec<Term> = stored.map(|fact| fact.head.clone()).collect();
        let most = atoms.len() + MOST_DERIVED;
        let mut prover = Prover { tree, library, context: None, effects: &mut effects, facts: Term::Nil };
        let mut query = Query::of(Base::Basic(index).into(), entry.clone());
        let mut answers = Vec::new();
        while answers.len() < most && query.next(&mut bindings, &mut prover) {
            answers.push(bindings.resolve(entry, &mut PureFunctions));
        }
        let is_whole = answers.len() < most && !bindings.has_fault() && answers.iter().all(Term::is_ground);
        if is_whole {
            atoms = answers;
        }
        let facts = atoms.into_iter().filter(|atom| atom.is_ground() && seen.insert(Sorted(atom.clone())));
        found.extend(facts.map(|atom| Export { atom, is_on_demand: false }));
        found.extend((!is_whole).then(|| Export { atom: entry.clone(), is_on_demand: true }));
    }
    found
}
