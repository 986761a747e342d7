//! What a lint can ask about a 2APL file and the instances that it is part of.

use std::cell::LazyCell;

use fleece_analysis::instances::{self, Instance};
use fleece_analysis::{Db, File, file, graph, twoapl_names};
use fleece_program::twoapl::{Module, RuleHead, Step, StepKind, lists, overlap};
use fleece_program::{Format, Mention, Role, Sort, Subject, TextRange};
use fleece_workspace::Supplied;
use rustc_hash::FxHashSet;

use crate::{Change, Edit};

pub(crate) struct Context<'db> {
    pub db: &'db dyn Db,
    pub file: File,
    pub module: &'db Module,
    pub mentions: &'db [Mention],
    pub instances: Vec<Place<'db>>,
    pub supplied: &'db Supplied,
}

/// One instance, with its system.
#[derive(Clone, Copy)]
pub(crate) struct Place<'db> {
    db: &'db dyn Db,
    pub root: File,
    system: &'db instances::System,
    index: usize,
}

impl<'db> Context<'db> {
    pub fn new(db: &'db dyn Db, file: File) -> Context<'db> {
        let place = |id: &graph::InstanceId| Place {
            db,
            root: id.root,
            system: instances::system(db, id.root),
            index: id.instance,
        };
        Context {
            db,
            file,
            module: file::twoapl_module(db, file),
            mentions: file::mentions(db, file),
            instances: graph::setting(db, file).instances.iter().map(place).collect(),
            supplied: &file::settings(db, file).host,
        }
    }

    /// Whether something is so in each of the file's instances, and all of their files could be read.
    pub fn always(&self, mut holds: impl FnMut(&Place<'db>) -> bool) -> bool {
        !self.instances.is_empty() && self.instances.iter().all(|place| place.is_whole() && holds(place))
    }

    /// Those about the instance's own state, rather than that of an `m` in `m.B(…)`.
    pub fn own_mentions(&self, sort: Sort) -> impl Iterator<Item = &'db Mention> {
        self.mentions.iter().filter(move |it| it.sort == sort && it.receiver.is_none())
    }

    /// The initial plans, and the bodies of the rules.
    pub fn bodies(&self) -> impl Iterator<Item = &'db [Step]> {
        let plans = self.module.plans.iter().map(|plan| &plan.value[..]);
        plans.chain(self.module.rules.iter().map(|rule| &rule.body[..]))
    }

    /// Whether a PR-rule starts with an action of this name, which is then meant to fail.
    pub fn is_repaired(&self, name: &str) -> bool {
        let heads = self
            .module
            .rules
            .iter()
            .filter_map(|rule| if let RuleHead::Repair(plan) = &rule.head { plan.first() } else { None });
        heads.into_iter().any(|step| matches!(&step.kind, StepKind::Action { call, .. } if call.as_compound().is_some_and(|it| it.0 == name)))
    }

    pub fn replace(&self, range: TextRange, text: &str) -> Change {
        Change::new(format!("Write `{text}`"), [Edit::replace(self.db, self.file, range, text)])
    }
}

impl<'db> Place<'db> {
    pub fn instance(&self) -> &'db Instance {
        &self.system.instances[self.index]
    }

    /// Whether it is the top of a system that is only a guess. Its interface may face a module that is out of sight.
    pub fn is_loose(&self) -> bool {
        file::format(self.db, self.root) != Format::Mas
    }

    fn is_whole(&self) -> bool {
        let own =
            LazyCell::new(|| self.scope().flat_map(|it| &it.instance().files).collect::<FxHashSet<_>>());
        // N-2APL has actions and goals of its own.
        self.instance().files.iter().all(|&file| !twoapl_names::has_norms(self.db, file))
            && !self.system.edges.problems.iter().any(|((file, _), _)| own.contains(file))
    }

    fn scope(&self) -> impl Iterator<Item = Place<'db>> + use<'db> {
        let own = *self;
        own.system.scope_of(own.index).iter().map(move |&index| Place { index, ..own })
    }

    /// The other instances of its sharing scope.
    pub fn neighbours(&self) -> impl Iterator<Item = Place<'db>> + use<'db> {
        let index = self.index;
        self.scope().filter(move |it| it.index != index)
    }

    pub fn name(&self) -> String {
        self.instance().files[0].name(self.db)
    }

    /// Those of all its files, without positions.
    pub fn mentions(&self) -> impl Iterator<Item = &'db Mention> + use<'db> {
        let db = self.db;
        self.instance().files.iter().flat_map(move |&file| twoapl_names::mentions(db, file))
    }

    /// Those of every instance.
    pub fn in_system(&self) -> impl Iterator<Item = &'db Mention> + use<'db> {
        let db = self.db;
        self.system.instances.iter().flat_map(|it| &it.files).flat_map(move |&file| file::mentions(db, file))
    }

    /// Its own of a subject, and those that any instance may make of it from outside, as in `m.adopta(…)`.
    pub fn mentions_of(&self, subject: &Subject) -> Vec<&'db Mention> {
        let (db, instance) = (self.db, self.instance());
        let own =
            instance.files.iter().flat_map(|&file| twoapl_names::own_mentions(db, file, subject.clone()));
        let is_exposed = instance.link.id().is_some() || instance.parent.is_none() && self.is_loose();
        let from_outside = is_exposed.then(|| twoapl_names::outreach(db, self.root).mentions.get(subject));
        own.chain(from_outside.flatten().into_iter().flatten()).collect()
    }

    pub fn has(&self, subject: &Subject, sort: Sort, roles: &[Role]) -> bool {
        self.mentions_of(subject).iter().any(|it| it.sort == sort && roles.contains(&it.role))
    }

    /// Whether a variable in this role may stand for any belief or goal of its scope.
    pub fn has_variable(&self, sort: Sort, role: Role) -> bool {
        if self.instance().link.id().is_some() {
            return twoapl_names::outreach(self.db, self.root).variables.contains(&(sort, role));
        }
        let mut files = self.scope().flat_map(|it| &it.instance().files);
        files.any(|&file| twoapl_names::variables(self.db, file).contains(&(sort, role)))
    }

    /// Whether its interface lets the mention's atom through.
    pub fn lists(&self, mention: &Mention) -> bool {
        let interfaces =
            self.instance().files.iter().map(|&file| &file::twoapl_outline(self.db, file).interface);
        mention
            .pattern
            .as_ref()
            .is_some_and(|atom| interfaces.flat_map(|it| lists(it, atom)).next().is_some())
    }

    /// Whether it, or a neighbour that it shares the mention's atom with, has that in one of some roles.
    pub fn shares(&self, mention: &Mention, sort: Sort, roles: &[Role]) -> bool {
        let has = |place: &Place<'db>| place.has(&mention.subject, sort, roles);
        has(self)
            || (self.lists(mention)
                && (self.is_open() || self.neighbours().any(|it| it.lists(mention) && has(&it))))
    }

    /// Whether it is a loose file with nothing to start from, and so is there to be merged into another.
    pub fn is_library(&self) -> bool {
        self.is_loose()
            && self.instance().parent.is_none()
            && self.instance().files.iter().all(|&file| !twoapl_names::has_start(self.db, file))
    }

    /// Whether its scope may get members that the sources do not show.
    pub fn is_open(&self) -> bool {
        let top = &self.system.instances[self.instance().scope];
        (self.is_loose() && top.parent.is_none()) || matches!(top.link, instances::Link::Inactive(_))
    }
}

/// Whether some atom is an instance of both.
pub(crate) fn meet(a: &Mention, b: &Mention) -> bool {
    a.pattern.iter().zip(&b.pattern).any(|(a, b)| overlap(&[a, b]))
}

/// A body's steps and those inside them, in order.
pub(crate) fn all_steps(body: &[Step]) -> Vec<&Step> {
    let inner = |step| match step {
        &Step { kind: StepKind::If(_, ref then, ref otherwise), .. } => {
            [all_steps(then), all_steps(otherwise)].concat()
        }
        Step { kind: StepKind::While(_, body) | StepKind::Atomic(body), .. } => all_steps(body),
        _ => Vec::new(),
    };
    body.iter().flat_map(|step| [step].into_iter().chain(inner(step))).collect()
}
