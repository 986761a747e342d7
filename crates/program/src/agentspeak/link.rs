//! Follows a file's include directives and numbers its local namespaces, in Jason's order.

use std::sync::Arc;

use super::module::{Include, IncludeTarget, LoadStep, Outline};
use super::namespace::{Counter, Namespace, Namespaces};

pub const MAX_INCLUDE_DEPTH: usize = 100;
/// The most loads that one file may bring with it.
pub const MAX_LOADS: usize = 10_000;

/// Where a link gets its files: the editor's database, or the disk.
pub trait Linker {
    type File: Copy + PartialEq;

    fn outline(&mut self, file: Self::File) -> Arc<Outline>;

    /// Finds the file of a directive. `load` is the index of the includer's load.
    fn find(
        &mut self,
        load: usize,
        includer: Self::File,
        index: usize,
        include: &Include,
    ) -> Option<Self::File>;
}

/// One file, read into one namespace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Load<F> {
    pub file: F,
    pub namespaces: Namespaces,
    /// The load that includes it, and the index of that include.
    pub parent: Option<(usize, usize)>,
}

/// Why an include was not followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The file is already being read, by this load.
    Cycle(usize),
    TooDeep,
    TooMany,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Linked<F> {
    /// In the order that Jason starts to read them.
    pub loads: Vec<Load<F>>,
    /// Each with the load and the index of the include.
    pub refused: Vec<(usize, usize, Refusal)>,
}

impl<F> Default for Linked<F> {
    fn default() -> Linked<F> {
        Linked { loads: Vec::new(), refused: Vec::new() }
    }
}

impl<F> Linked<F> {
    /// A load and those that include it, innermost first.
    pub fn ancestry(&self, load: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(load), |&load| self.loads[load].parent.map(|(parent, _)| parent))
    }
}

pub fn link<L: Linker>(
    file: L::File,
    namespace: Namespace,
    counter: &mut Counter,
    linker: &mut L,
) -> Linked<L::File> {
    let mut linked = Linked::default();
    read(Load { file, namespaces: Namespaces::new(namespace), parent: None }, &mut linked, counter, linker);
    linked
}

fn read<L: Linker>(load: Load<L::File>, linked: &mut Linked<L::File>, counter: &mut Counter, linker: &mut L) {
    let (id, file) = (linked.loads.len(), load.file);
    linked.loads.push(load);
    let outline = linker.outline(file);
    for step in &outline.steps {
        let index = match step {
            LoadStep::DeclareLocal(name) => {
                linked.loads[id].namespaces.locals.push(Namespace::Local(counter.take(), name.clone()));
                continue;
            }
            LoadStep::Include(index) => *index,
        };
        let include = &outline.includes[index];
        let Some(included) = linker.find(id, file, index, include) else { continue };
        let open = linked.ancestry(id).find(|&open| linked.loads[open].file == included);
        let refusal = match open {
            Some(open) => Refusal::Cycle(open),
            None if linked.ancestry(id).count() >= MAX_INCLUDE_DEPTH => Refusal::TooDeep,
            None if linked.loads.len() >= MAX_LOADS => Refusal::TooMany,
            None => {
                let own = match &include.target {
                    IncludeTarget::Namespace(namespace) => linked.loads[id].namespaces.resolve(namespace),
                    IncludeTarget::Variable(_) => Namespace::Fresh(counter.take()),
                };
                read(
                    Load { file: included, namespaces: Namespaces::new(own), parent: Some((id, index)) },
                    linked,
                    counter,
                    linker,
                );
                continue;
            }
        };
        if refusal != Refusal::TooMany || linked.refused.last().is_none_or(|last| last.2 != refusal) {
            linked.refused.push((id, index, refusal));
        }
    }
}
