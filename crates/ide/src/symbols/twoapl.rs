//! In 2APL two mentions are of one thing if they are in one instance, or if both interfaces let them through.

use fleece_analysis::instances::{self, Instance};
use fleece_analysis::{Db, File, file, graph};
use fleece_program::twoapl::{Id, lists, overlap};
use fleece_program::{Mention, Role, Sort};

use super::{Cursor, Occurrence};

/// Each instance that a file is part of, as its system's instances and its index there.
pub(crate) fn instances_of(db: &dyn Db, file: File) -> impl Iterator<Item = (&[Instance], usize)> {
    graph::setting(db, file)
        .instances
        .iter()
        .map(move |id| (&instances::system(db, id.root).instances[..], id.instance))
}

/// The instances whose beliefs and goals a mention in instance `own` is about: that one, or the `m` of `m.B(…)`.
fn homes(instances: &[Instance], own: usize, mention: &Mention) -> Vec<usize> {
    let Some(receiver) = &mention.receiver else { return vec![own] };
    let is_named = |id: &Id| matches!(id, Id::Name(name) | Id::Variable(_, name) if name == receiver);
    let children = || {
        (0..instances.len())
            .filter(|&it| instances[it].parent == Some(own) && instances[it].link.id().is_some())
    };
    let named: Vec<usize> = children().filter(|&it| instances[it].link.id().is_some_and(is_named)).collect();
    if named.is_empty() && receiver.starts_with(char::is_uppercase) { children().collect() } else { named }
}

fn is_shared(db: &dyn Db, from: (&Instance, &Mention), to: (&Instance, &Mention)) -> bool {
    let (Some(a), Some(b)) = (&from.1.pattern, &to.1.pattern) else { return false };
    let entries = |instance: &Instance, atom| -> Vec<_> {
        instance
            .files
            .iter()
            .flat_map(|&file| lists(&file::twoapl_outline(db, file).interface, atom))
            .collect()
    };
    from.0.scope == to.0.scope
        && entries(from.0, a)
            .iter()
            .any(|ours| entries(to.0, b).iter().any(|theirs| overlap(&[a, ours, theirs, b])))
}

pub(super) fn occurrences<'db>(db: &'db dyn Db, cursor: Cursor<'db>) -> Vec<Occurrence<'db>> {
    let wanted = cursor.mention;
    let is_state = |mention: &Mention| matches!(mention.sort, Sort::Belief | Sort::Goal);
    let mut found = Vec::new();
    for (instances, own) in instances_of(db, cursor.file) {
        let ours = if is_state(wanted) { homes(instances, own, wanted) } else { vec![own] };
        for (index, instance) in
            instances.iter().enumerate().filter(|(_, it)| it.agent == instances[own].agent)
        {
            for &file in &instance.files {
                let is_same = |other: &&Mention| {
                    if !is_state(wanted) || !is_state(other) {
                        return index == own && other.sort == wanted.sort;
                    }
                    // An entry stands for what unifies with it, and not for the whole predicate.
                    let is_covered = wanted.role != Role::Lists
                        || wanted.pattern.iter().zip(&other.pattern).any(|(a, b)| overlap(&[a, b]));
                    let meets = |theirs: usize| {
                        ours.iter().any(|&home| {
                            home == theirs
                                || is_shared(db, (&instances[home], wanted), (&instances[theirs], other))
                        })
                    };
                    is_covered && homes(instances, index, other).into_iter().any(meets)
                };
                found.extend(
                    file::mentions_of(db, file, &wanted.subject)
                        .into_iter()
                        .filter(is_same)
                        .map(|it| Occurrence::of(file, it)),
                );
            }
        }
    }
    found
}
