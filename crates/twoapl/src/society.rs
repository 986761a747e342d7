//! What the 2APL agents of one system share.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fleece_logic::{BeliefBase, Origin, Sym};
use fleece_program::twoapl::prolog;
use fleece_runtime::{ModuleView, Report, Share};
use fleece_workspace::FileSystem;

use crate::agent::TwoAplAgent;
use crate::plan::Numbering;
use crate::registry::{Holder, MAX_INSTANCES, Registry};
use crate::sources::Sources;
use crate::view::Viewer;

#[derive(Clone)]
pub struct Society(Arc<Mutex<Commons>>);

pub(crate) struct Commons {
    pub sources: Sources,
    pub registry: Registry,
    pub library: BeliefBase,
}

/// An agent as a project declares it.
pub struct Recipe<'a> {
    pub name: &'a str,
    pub module: &'a str,
    pub belief_files: &'a [&'a str],
    /// Those that it may use, if not all.
    pub environments: Option<&'a [String]>,
}

impl Commons {
    /// For an agent that runs ahead. Whatever uses more than the library must first reach out, which voids its cycle.
    pub fn stand_in(&self) -> Commons {
        Commons {
            sources: self.sources.emptied(),
            registry: Registry::default(),
            library: self.library.clone(),
        }
    }
}

impl Society {
    /// Files count from `root`.
    pub fn new(files: Arc<dyn FileSystem>, root: PathBuf, is_xml_project: bool) -> Society {
        let (sources, library) = (Sources::new(files, root, is_xml_project), crate::prolog::library());
        Society(Arc::new(Mutex::new(Commons { sources, registry: Registry::default(), library })))
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Commons> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// With `None`, the reports say why.
    pub fn agent(&self, recipe: &Recipe<'_>, reports: &mut Vec<Report>) -> Option<TwoAplAgent> {
        let Commons { sources, registry, .. } = &mut *self.lock();
        let mut load = || {
            let module = sources.open(recipe.module, Origin(0))?;
            let beliefs: Result<Vec<_>, _> =
                recipe.belief_files.iter().map(|it| sources.open(it, Origin(0))).collect();
            sources.spec(module, &beliefs?)
        };
        let spec = load();
        reports.append(&mut sources.warnings);
        let (spec, id) = (spec.map_err(|errors| reports.extend(errors)).ok()?, prolog::symbol(recipe.name));
        if registry.holder(id).is_some() {
            reports.push(Report::error(format!("there are two agents named `{}`", recipe.name), None));
        } else if !registry.has_room_for(spec.size) {
            reports
                .push(Report::error(format!("a system has at most {MAX_INSTANCES} module instances"), None));
        } else {
            let mut numbering = Numbering::new(Sym::new(recipe.name));
            let tree = registry.instantiate(id, spec, &mut numbering);
            registry.assign(&tree, Holder::Agent(Sym::new(recipe.name)));
            let environments = recipe.environments.map(|names| names.iter().map(|it| Sym::new(it)).collect());
            return Some(TwoAplAgent::new(self.clone(), tree, numbering, environments));
        }
        None
    }

    /// From now on it generates no id that another node does. All have made the same agents so far.
    pub fn spread(&self, Share { own, count }: Share) {
        let registry = &mut self.lock().registry;
        (registry.ids_generated, registry.ids_skipped) =
            (registry.ids_generated + own as u64, count as u64 - 1);
    }

    /// Calling the result puts the ids and the inactive instances back to what they are now.
    pub fn checkpoint(&self) -> impl Fn() + Send + use<> {
        let (society, registry) = (self.clone(), self.lock().registry.clone());
        move || society.lock().registry.clone_from(&registry)
    }

    /// The instances that are part of no agent, each tree breadth first.
    pub fn inactive(&self) -> Vec<ModuleView> {
        let commons = self.lock();
        commons
            .registry
            .inactive
            .values()
            .flat_map(|tree| Viewer::new(&commons, tree).modules("inactive"))
            .collect()
    }
}
