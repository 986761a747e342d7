//! In 2APL two mentions are of one thing if they are in one instance, or if both interfaces let them through.

use fleece_analysis::instances::{self, Instance};
use fleece_analysis::{Db, File, file, graph};
use fleece_logic::Term;
use fleece_program::twoapl::{Id, lists, overlap};
use fleece_program::{Mention, Role, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cursor, Known, Occurrence, Reach};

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
    // A variable, or the id of a clone, may stand for any of them.
    if named.is_empty() { children().collect() } else { named }
}

fn is_shared(db: &dyn Db, from: (&Instance, &Mention), to: (&Instance, &Mention)) -> bool {
    let (Some(a), Some(b)) = (&from.1.pattern, &to.1.pattern) else { return false };
    let name = |term: &Term| term.as_literal().map(|literal| literal.functor);
    let entries = |instance: &Instance| -> Vec<&Term> {
        let all = instance.files.iter().flat_map(|&file| &file::twoapl_outline(db, file).interface);
        all.filter(|entry| name(entry) == name(a)).collect()
    };
    from.0.scope == to.0.scope && {
        let theirs = entries(to.0);
        entries(from.0).iter().any(|ours| theirs.iter().any(|theirs| overlap(&[a, ours, theirs, b])))
    }
}

pub(super) fn occurrences<'db>(
    db: &'db dyn Db,
    cursor: Cursor<'db>,
    wanted: &Mention,
) -> Vec<Occurrence<'db>> {
    if wanted.sort == Sort::Message {
        return messages(db, cursor.file, wanted, cursor.reach, &|file| {
            file::mentions_of(db, file, &wanted.subject)
        });
    }
    // Each file's mentions that have not been found yet.
    let (mut found, mut by_file) = (Vec::new(), FxHashMap::default());
    for (instances, own) in instances_of(db, cursor.file).take(cursor.reach.most_starts()) {
        let ours = if is_state(wanted) { homes(instances, own, wanted) } else { vec![own] };
        for (index, instance) in
            instances.iter().enumerate().filter(|(_, it)| !it.is_spare && it.agent == instances[own].agent)
        {
            let is_same = |other: &Mention| {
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
            for &file in &instance.files {
                let rest =
                    by_file.entry(file).or_insert_with(|| file::mentions_of(db, file, &wanted.subject));
                found.extend(rest.extract_if(.., |it| is_same(it)).map(|it| Occurrence::of(file, it)));
            }
        }
    }
    found
}

pub(crate) fn is_state(mention: &Mention) -> bool {
    matches!(mention.sort, Sort::Belief | Sort::Goal)
}

/// The instances that may get a message, or the one that has a rule for it.
pub(crate) fn mailboxes(db: &dyn Db, root: File, own: usize, message: &Mention) -> Vec<usize> {
    let instances = &instances::system(db, root).instances;
    if !message.is_sent {
        return vec![own];
    }
    let declared =
        if file::format(db, root).is_project() { &file::project(db, root).agents[..] } else { &[] };
    let named = message.receiver.as_ref().and_then(|name| declared.iter().find(|it| it.answers_to(name)));
    (0..instances.len())
        .filter(|&it| named.is_none_or(|agent| instances[it].agent == agent.name.value))
        .collect()
}

/// The sends and rules among `candidates` that have a mailbox in common with `wanted`.
fn messages<'db>(
    db: &'db dyn Db,
    from: File,
    wanted: &Mention,
    reach: Reach,
    candidates: &dyn Fn(File) -> Vec<&'db Mention>,
) -> Vec<Occurrence<'db>> {
    let mut found = Vec::new();
    for id in graph::setting(db, from).instances.iter().take(reach.most_starts()) {
        let ours = mailboxes(db, id.root, id.instance, wanted);
        let instances = instances::system(db, id.root).instances.iter().enumerate();
        for (index, instance) in instances.filter(|(_, it)| !it.is_spare).take(reach.most_others()) {
            for &file in &instance.files {
                let meets = |other: &&Mention| {
                    other.sort == Sort::Message
                        && mailboxes(db, id.root, index, other)
                            .iter()
                            .any(|it| ours.binary_search(it).is_ok())
                };
                found.extend(candidates(file).into_iter().filter(meets).map(|it| Occurrence::of(file, it)));
            }
        }
    }
    found
}

pub(super) fn known<'db>(
    db: &'db dyn Db,
    from: File,
    place: &Mention,
    is_wanted: &dyn Fn(&Mention) -> bool,
) -> Vec<Known<'db>> {
    let wanted_in = |file| file::mentions(db, file).iter().filter(|it| is_wanted(it)).collect::<Vec<_>>();
    let plain = |occurrence| Known { occurrence, prefix: String::new() };
    if place.sort == Sort::Message {
        return messages(db, from, place, Reach::Near, &wanted_in).into_iter().map(plain).collect();
    }
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for (instances, own) in instances_of(db, from).take(Reach::Near.most_starts()) {
        for home in homes(instances, own, place) {
            let scope = instances.iter().enumerate().filter(|(_, it)| it.scope == instances[home].scope);
            for (index, instance) in scope {
                for &file in instance.files.iter().filter(|&&file| seen.insert((file, index == home))) {
                    // Of the other modules, only an interface can take up an entry.
                    let is_visible = |it: &&Mention| match index == home {
                        true => it.receiver.is_none(),
                        false => it.role == Role::Lists && place.role == Role::Lists,
                    };
                    let visible = wanted_in(file).into_iter().filter(is_visible);
                    found.extend(visible.map(|it| plain(Occurrence::of(file, it))));
                }
            }
        }
    }
    found
}

/// Whether the interface of its own module lets a belief or goal through.
pub(crate) fn is_listed(db: &dyn Db, from: File, mention: &Mention) -> bool {
    let merged =
        instances_of(db, from).take(1).flat_map(|(instances, own)| instances[own].files.iter().copied());
    let Some(atom) = &mention.pattern else { return false };
    merged.chain([from]).any(|file| lists(&file::twoapl_outline(db, file).interface, atom).next().is_some())
}
