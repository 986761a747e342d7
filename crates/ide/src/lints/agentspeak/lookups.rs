//! The uses of names, as the lints of one file ask for them again and again: for each mention, in each load.

use std::cell::RefCell;

use fleece_analysis::names::{self, Uses};
use fleece_analysis::{Db, File};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

/// For a file in more systems than this, one look at the whole workspace is quicker than one at each of them.
const MANY_SYSTEMS: usize = 8;
/// Unless the name has more uses there than this.
const FEW_USES: usize = 8;

pub(crate) struct Lookups<'db> {
    db: &'db dyn Db,
    is_widely_shared: bool,
    /// By the root of a system, or `None` for the workspace.
    known: RefCell<FxHashMap<(Option<File>, SmolStr), &'db Uses>>,
}

impl<'db> Lookups<'db> {
    pub fn new(db: &'db dyn Db, file: File) -> Lookups<'db> {
        let mut systems = fleece_analysis::graph::setting(db, file).loads.chunk_by(|a, b| a.root == b.root);
        Lookups { db, is_widely_shared: systems.nth(MANY_SYSTEMS).is_some(), known: RefCell::default() }
    }

    pub fn exact(&self, root: Option<File>, name: &str) -> &'db Uses {
        self.known.borrow_mut().entry((root, name.into())).or_insert_with(|| names::uses(self.db, root, name))
    }

    /// Those in the system of `root`, and perhaps a few outside it.
    pub fn at_least(&self, root: File, name: &str) -> &'db Uses {
        let everywhere = self.is_widely_shared.then(|| self.exact(None, name));
        everywhere
            .filter(|it| it.all().nth(FEW_USES).is_none())
            .unwrap_or_else(|| self.exact(Some(root), name))
    }
}
