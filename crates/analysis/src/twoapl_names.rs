//! What the lints of one 2APL file may know of another. The mentions here have no positions, and each comes once.

use fleece_program::agentspeak::Qualifier;
use fleece_program::{Mention, Role, Sort, Subject, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Db, File, file, instances};

/// Only an interface entry keeps its arguments.
#[salsa::tracked(returns(deref))]
pub fn mentions(db: &dyn Db, file: File) -> Vec<Mention> {
    let mut seen = FxHashSet::default();
    let is_new = |it: &&'_ Mention| {
        it.role == Role::Lists || seen.insert((it.subject.clone(), it.sort, it.role, it.receiver.is_some()))
    };
    let bare = |it: &Mention| Mention {
        name_range: TextRange::default(),
        clause: TextRange::default(),
        qualifier: Qualifier::default(),
        pattern: it.pattern.clone().filter(|_| it.role == Role::Lists),
        ..it.clone()
    };
    file::mentions(db, file).iter().filter(|it| it.sort != Sort::Variable).filter(is_new).map(bare).collect()
}

/// Those that are not about another instance.
#[salsa::tracked(returns(deref))]
pub fn own_mentions(db: &dyn Db, file: File, subject: Subject) -> Vec<Mention> {
    mentions(db, file).iter().filter(|it| it.subject == subject && it.receiver.is_none()).cloned().collect()
}

/// What bears on instances other than a file's own.
#[derive(Debug, Default, PartialEq)]
pub struct Outreach {
    /// Those with a receiver, as in `m.adopta(…)`.
    pub mentions: FxHashMap<Subject, Vec<Mention>>,
    /// What variables stand for.
    pub variables: FxHashSet<(Sort, Role)>,
}

#[salsa::tracked]
pub fn variables(db: &dyn Db, file: File) -> FxHashSet<(Sort, Role)> {
    file::mentions(db, file).iter().filter_map(|it| it.stands_for).collect()
}

#[salsa::tracked(returns(deref))]
fn with_receivers(db: &dyn Db, file: File) -> Vec<Mention> {
    mentions(db, file).iter().filter(|it| it.receiver.is_some()).cloned().collect()
}

/// Of all the files of a system.
#[salsa::tracked]
pub fn outreach(db: &dyn Db, root: File) -> Outreach {
    let (mut outreach, mut seen) = (Outreach::default(), FxHashSet::default());
    let files = instances::system(db, root).instances.iter().flat_map(|it| &it.files);
    for &file in files.filter(|&&file| seen.insert(file)) {
        outreach.variables.extend(variables(db, file));
        for mention in with_receivers(db, file) {
            outreach.mentions.entry(mention.subject.clone()).or_default().push(mention.clone());
        }
    }
    outreach
}

/// Whether it is in N-2APL.
#[salsa::tracked(returns(copy))]
pub fn has_norms(db: &dyn Db, file: File) -> bool {
    file::twoapl_module(db, file).first_norm.is_some()
}

/// Whether it has goals or plans to start with.
#[salsa::tracked(returns(copy))]
pub fn has_start(db: &dyn Db, file: File) -> bool {
    let module = file::twoapl_module(db, file);
    !module.goals.is_empty() || !module.plans.is_empty()
}
