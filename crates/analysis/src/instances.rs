//! The module instances of 2APL agents, and the scopes in which they share beliefs and goals.

use fleece_program::agentspeak::{MAX_INCLUDE_DEPTH, MAX_LOADS};
use fleece_program::search::SearchPath;
use fleece_program::twoapl::{Activation, Id, ReferenceKind, Repeat, candidates, merge};
use fleece_program::{Format, Spanned};
use rustc_hash::FxHashMap;

use crate::graph::Edges;
use crate::nearby::nearby;
use crate::{Db, File, Miss, Problem, Site, file};

/// The instances of one `.mas` project, or of a module that none names.
#[derive(Debug, Default, PartialEq)]
pub struct System {
    pub instances: Vec<Instance>,
    pub edges: Edges,
    /// For the instance at the top of a sharing scope, the members of that.
    scopes: Vec<Vec<usize>>,
}

impl System {
    /// The members of an instance's sharing scope, in order, without the spare ones.
    pub fn scope_of(&self, instance: usize) -> &[usize] {
        &self.scopes[self.instances[instance].scope]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub agent: String,
    /// Its module, then the files that are merged into it.
    pub files: Vec<File>,
    pub parent: Option<usize>,
    pub link: Link,
    /// The instance at the top of its sharing scope.
    pub scope: usize,
    /// Whether it or an ancestor is the third of its kind in a scope, and so tells nothing that the first two do not.
    /// Passing over those keeps includes that double at each level from taking quadratic time.
    pub is_spare: bool,
}

/// How an instance comes to be under its parent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Link {
    Main,
    /// By the `Include:` section, at this place.
    Section(File, Site),
    /// By `create`, and then by `include`.
    Included(Id),
    /// By `create`, and then by `seclude` or `execute`.
    Secluded(Id),
    Inactive(Id),
}

impl Link {
    pub fn id(&self) -> Option<&Id> {
        match self {
            Link::Included(id) | Link::Secluded(id) | Link::Inactive(id) => Some(id),
            Link::Main | Link::Section(..) => None,
        }
    }

    fn activated(id: Id, activation: &Activation) -> Link {
        if activation.shares { Link::Included(id) } else { Link::Secluded(id) }
    }
}

/// The modules that a module names.
#[salsa::tracked(returns(deref))]
pub(crate) fn direct_references(db: &dyn Db, root: File) -> Vec<File> {
    let mut builder = Builder::new(db, root);
    (0..file::twoapl_outline(db, root).files.len())
        .filter_map(|index| builder.referenced(root, index))
        .collect()
}

/// `root` is a `.mas` file, or a module to be taken as one agent.
#[salsa::tracked]
pub fn system(db: &dyn Db, root: File) -> System {
    let mut builder = Builder::new(db, root);
    if file::format(db, root) == Format::Mas {
        for agent in &file::project(db, root).agents {
            let mut find = |name: &Spanned<String>, is_module| {
                builder.find(&name.value, (root, Site::InProject(name.range)), is_module)
            };
            let (main, beliefs) = (
                find(&agent.source(), true),
                agent.belief_files.iter().filter_map(|name| find(name, false)).collect(),
            );
            main.into_iter().zip([beliefs]).for_each(|(main, beliefs)| {
                builder.instantiate(&agent.name.value, main, beliefs, None, Link::Main)
            });
        }
    } else {
        builder.instantiate(
            &root.path(db).file_stem().unwrap_or_default().to_string_lossy(),
            root,
            Vec::new(),
            None,
            Link::Main,
        );
    }
    builder.hand_over();
    builder.system
}

struct Builder<'db> {
    db: &'db dyn Db,
    root: File,
    system: System,
    /// Activations of an id that the instance does not itself create under that name.
    takers: Vec<(usize, &'db Activation)>,
    /// How many there are of each kind: by the parent's scope and module, the link, and the own module.
    kinds: FxHashMap<(usize, File, Link, File), usize>,
}

impl<'db> Builder<'db> {
    fn new(db: &'db dyn Db, root: File) -> Builder<'db> {
        Builder { db, root, system: System::default(), takers: Vec::new(), kinds: FxHashMap::default() }
    }

    fn find(&mut self, name: &str, place: (File, Site), is_module: bool) -> Option<File> {
        let (db, in_project) = (self.db, file::format(self.db, self.root) == Format::Mas);
        let paths = candidates(name, place.0.folder(db), self.root.folder(db));
        let found = paths.iter().map(|path| db.file(path)).find(|file| file.exists(db)).or_else(|| {
            let search = SearchPath {
                root: self.root.folder(db).to_owned(),
                folders: Vec::new(),
                is_guessed: !in_project,
            };
            let nearby = nearby(db, name, place.0, &search, false);
            let project = in_project.then_some((self.root, search.root));
            if in_project || nearby.is_none_or(|(_, miss)| miss == Miss::Case) {
                self.system
                    .edges
                    .problems
                    .push((place, Problem::NotFound { name: name.to_owned(), is_module, project, nearby }));
            }
            nearby.map(|(file, _)| file)
        })?;
        self.system.edges.targets.push((place, found));
        matches!(Format::of_path(found.path(db)), Some(Format::TwoApl | Format::Prolog)).then_some(found)
    }

    fn referenced(&mut self, from: File, index: usize) -> Option<File> {
        let reference = &file::twoapl_outline(self.db, from).files[index];
        self.find(&reference.path, (from, Site::Reference(index)), reference.kind != ReferenceKind::Merge)
    }

    fn references(&self, file: File, kind: ReferenceKind) -> impl Iterator<Item = usize> + use<'db> {
        file::twoapl_outline(self.db, file)
            .files
            .iter()
            .enumerate()
            .filter(move |(_, it)| it.kind == kind)
            .map(|(index, _)| index)
    }

    fn merge(&mut self, module: File) -> Vec<File> {
        let (files, repeats) = merge(module, |from| {
            let references = self.references(from, ReferenceKind::Merge);
            references.filter_map(|index| Some((index, self.referenced(from, index)?))).collect()
        });
        let site = |(file, index): (File, usize)| (file, Site::Reference(index));
        for repeat in repeats {
            match repeat {
                Repeat::Cycle(sites) => {
                    self.system.edges.cycle(&sites.into_iter().map(site).collect::<Vec<_>>())
                }
                Repeat::Twice { site: at, file } => {
                    self.system.edges.problems.push((site(at), Problem::MergedTwice(file)))
                }
            }
        }
        files
    }

    fn ancestry(&self, instance: usize) -> impl Iterator<Item = &Instance> {
        let instances = &self.system.instances;
        std::iter::successors(instances.get(instance), |it| instances.get(it.parent?))
    }

    fn instantiate(
        &mut self,
        agent: &str,
        module: File,
        beliefs: Vec<File>,
        parent: Option<usize>,
        link: Link,
    ) {
        if file::format(self.db, module) == Format::Prolog && parent.is_none() {
            return;
        }
        let (id, files) = (self.system.instances.len(), [self.merge(module), beliefs].concat());
        let shared_with = parent.filter(|_| matches!(link, Link::Section(..) | Link::Included(_)));
        let scope = shared_with.map_or(id, |parent| self.system.instances[parent].scope);
        self.system.scopes.push(Vec::new());
        let is_spare = parent.map(|parent| &self.system.instances[parent]).is_some_and(|parent| {
            parent.is_spare || {
                let count =
                    self.kinds.entry((parent.scope, parent.files[0], link.clone(), module)).or_default();
                *count += 1;
                *count > 2
            }
        });
        self.system.scopes[scope].extend((!is_spare).then_some(id));
        self.system.instances.push(Instance {
            agent: agent.to_owned(),
            files: files.clone(),
            parent,
            link,
            scope,
            is_spare,
        });
        let outlines =
            || files.iter().map(|&file| (file, file::twoapl_outline(self.db, file))).collect::<Vec<_>>();
        let outlines = outlines();
        // A variable means something in its own file alone.
        let meets = |a: (File, &Id), b: (File, &Id)| a.1 == b.1 && (a.0 == b.0 || matches!(a.1, Id::Name(_)));
        let activations: Vec<(File, &'db Activation)> = outlines
            .iter()
            .flat_map(|&(file, outline)| outline.activations.iter().map(move |it| (file, it)))
            .collect();
        for &(from, outline) in &outlines {
            for index in self.references(from, ReferenceKind::Instance) {
                self.child(id, from, index, Link::Section(from, Site::Reference(index)));
            }
            for creation in &outline.creations {
                let own =
                    activations.iter().filter(|(file, it)| meets((*file, &it.id), (from, &creation.id)));
                let link = own
                    .max_by_key(|(_, it)| it.shares)
                    .map(|(_, it)| Link::activated(creation.id.clone(), it));
                self.child(id, from, creation.file, link.unwrap_or(Link::Inactive(creation.id.clone())));
            }
        }
        for (file, activation) in activations {
            let mut creations = outlines
                .iter()
                .flat_map(|&(from, outline)| outline.creations.iter().map(move |it| (from, &it.id)));
            if !creations.any(|creation| meets(creation, (file, &activation.id))) {
                self.takers.push((id, activation));
            }
        }
    }

    fn child(&mut self, parent: usize, from: File, index: usize, link: Link) {
        let Some(module) = self.referenced(from, index) else { return };
        let place = (from, Site::Reference(index));
        let ancestors: Vec<&Instance> = self.ancestry(parent).collect();
        if let Some(open) = ancestors.iter().position(|ancestor| ancestor.files[0] == module) {
            // A plan may create its own module again, since that ends. `Include:` sections never would.
            let links = ancestors[..open].iter().rev().map(|ancestor| &ancestor.link).chain([&link]);
            let sites: Option<Vec<_>> = links
                .map(|link| if let Link::Section(file, site) = link { Some((*file, *site)) } else { None })
                .collect();
            sites.iter().for_each(|sites| self.system.edges.cycle(sites));
        } else if ancestors.len() >= MAX_INCLUDE_DEPTH {
            self.system.edges.problems.push((place, Problem::TooDeep));
        } else if self.system.instances.len() >= MAX_LOADS {
            if matches!(link, Link::Section(..))
                && self.system.edges.problems.last().is_none_or(|(_, last)| *last != Problem::TooManyLoads)
            {
                self.system.edges.problems.push((place, Problem::TooManyLoads));
            }
        } else {
            let agent = ancestors[0].agent.clone();
            self.instantiate(&agent, module, Vec::new(), Some(parent), link);
        }
    }

    /// An id can travel in a call, a belief or a message. So whoever activates an id that it did not
    /// create may get any instance that its creator leaves inactive.
    fn hand_over(&mut self) {
        let inactive = |instance: &Instance| {
            if let Link::Inactive(id) = &instance.link { Some((instance.files[0], id.clone())) } else { None }
        };
        let offered: Vec<(File, Id)> = self.system.instances.iter().filter_map(inactive).collect();
        for (taker, activation) in std::mem::take(&mut self.takers) {
            for (module, id) in &offered {
                let may_be = !matches!((id, &activation.id), (Id::Name(a), Id::Name(b)) if a != b);
                if may_be
                    && self.system.instances.len() < MAX_LOADS
                    && self.ancestry(taker).all(|above| above.files[0] != *module)
                {
                    let agent = self.system.instances[taker].agent.clone();
                    self.instantiate(
                        &agent,
                        *module,
                        Vec::new(),
                        Some(taker),
                        Link::activated(activation.id.clone(), activation),
                    );
                }
            }
        }
    }
}
