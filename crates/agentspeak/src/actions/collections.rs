//! Sets, maps and queues.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use fleece_logic::{Answer, Collection, Contents, Sorted, Term};

use super::{Call, Group, Outcome};
use crate::failure::Failure;

pub(super) const ACTIONS: Group = &[
    (".map.clear", |call| yes(map(call, |map, _| map.clear()))),
    (".map.copy", copy),
    (".map.create", |call| create(call, Contents::Map(BTreeMap::new()))),
    (".map.get", |call| {
        let value = map(call, |map, rest| map.get(&Sorted(rest[0].clone())).or(rest.get(2)).cloned())?;
        give_if_any(call, 2, value)
    }),
    (".map.key", |call| {
        let keys: Vec<Term> = map(call, |map, _| map.keys().map(|key| key.0.clone()).collect())?;
        each(call, 1, keys)
    }),
    (".map.put", |call| yes(map(call, |map, rest| map.insert(Sorted(rest[0].clone()), rest[1].clone())))),
    (".map.remove", |call| {
        let value = map(call, |map, rest| map.remove(&Sorted(rest[0].clone())))?;
        give_if_any(call, 2, value)
    }),
    (".map.value", |call| {
        let values: Vec<Term> = map(call, |map, _| map.values().cloned().collect())?;
        each(call, 1, values)
    }),
    (".queue.add", |call| yes(queue(call, |queue, rest| enqueue(queue, rest[0].clone())))),
    (".queue.add_all", |call| {
        yes(queue(call, |queue, rest| rest[0].items().for_each(|item| enqueue(queue, item.clone()))))
    }),
    (".queue.clear", |call| yes(queue(call, |queue, _| while dequeue(queue).is_some() {}))),
    (".queue.copy", copy),
    (".queue.create", |call| match call.arity() == 2 && call.plain(1) == "priority" {
        true => create(call, Contents::PriorityQueue(Vec::new())),
        false => create(call, Contents::Queue(VecDeque::new())),
    }),
    (".queue.head", |call| {
        let head = queue(call, |queue, _| match queue {
            Contents::Queue(items) => items.front().cloned(),
            Contents::PriorityQueue(heap) => heap.first().cloned(),
            _ => None,
        })?;
        give_if_any(call, 1, head)
    }),
    (".queue.remove", |call| {
        let head = queue(call, |queue, _| dequeue(queue))?;
        give_if_any(call, 1, head)
    }),
    (".queue.to_list", |call| {
        let items = queue(call, |queue, _| Term::list(queue.members()))?;
        give_if_any(call, 1, Some(items))
    }),
    (".set.add", |call| yes(set(call, |set, rest| set.insert(Sorted(rest[0].clone()))))),
    (".set.add_all", |call| with_others(call, BTreeSet::extend)),
    (".set.clear", |call| yes(set(call, |set, _| set.clear()))),
    (".set.copy", copy),
    (".set.create", |call| create(call, Contents::Set(BTreeSet::new()))),
    (".set.difference", |call| {
        with_others(call, |set, others| set.retain(|member| !others.contains(member)))
    }),
    (".set.intersection", |call| {
        with_others(call, |set, others| set.retain(|member| others.contains(member)))
    }),
    (".set.remove", |call| yes(set(call, |set, rest| set.remove(&Sorted(rest[0].clone()))))),
    (".set.to_list", |call| {
        let members = set(call, |set, _| Term::list(set.iter().map(|member| member.0.clone())))?;
        give_if_any(call, 1, Some(members))
    }),
    (".set.union", |call| with_others(call, BTreeSet::extend)),
];

fn yes<T>(done: Result<T, Failure>) -> Outcome {
    done.map(|_| Answer::Yes)
}

/// What a collection holds may come from any frame, so its variables are new here.
fn give_if_any(call: &mut Call<'_, '_, '_>, index: usize, value: Option<Term>) -> Outcome {
    value.map_or(Ok(Answer::No), |value| {
        let value = call.import(&value);
        call.give(index, value)
    })
}

fn each(call: &mut Call<'_, '_, '_>, index: usize, members: Vec<Term>) -> Outcome {
    let members: Vec<Term> = members.iter().map(|member| call.import(member)).collect();
    call.each(index, members)
}

fn create(call: &mut Call<'_, '_, '_>, contents: Contents) -> Outcome {
    if call.arguments[0].is_variable() {
        let collection = call.cycle.context.collection(contents);
        call.give(0, Term::Collection(collection))
    } else {
        Ok(Answer::No)
    }
}

/// Works on the first argument, given the others. An unbound one first becomes `empty`, if there is that.
fn open<R>(
    call: &mut Call<'_, '_, '_>,
    what: &str,
    empty: Option<Contents>,
    work: impl FnOnce(&mut Contents, &[Term]) -> Option<R>,
) -> Result<R, Failure> {
    let collection = match (call.argument(0), empty) {
        (Term::Collection(collection), _) => collection,
        (open, Some(empty)) if open.is_variable() => {
            let collection = call.cycle.context.collection(empty);
            call.bindings.unify(&open, &Term::Collection(collection.clone()));
            collection
        }
        _ => return Err(call.unusable(0, what)),
    };
    collection.with(|contents| work(contents, &call.arguments[1..])).ok_or_else(|| call.unusable(0, what))
}

fn set<R>(
    call: &mut Call<'_, '_, '_>,
    work: impl FnOnce(&mut BTreeSet<Sorted>, &[Term]) -> R,
) -> Result<R, Failure> {
    let on_set = |contents: &mut Contents, rest: &[Term]| {
        if let Contents::Set(set) = contents { Some(work(set, rest)) } else { None }
    };
    open(call, "a set", Some(Contents::Set(BTreeSet::new())), on_set)
}

fn map<R>(
    call: &mut Call<'_, '_, '_>,
    work: impl FnOnce(&mut BTreeMap<Sorted, Term>, &[Term]) -> R,
) -> Result<R, Failure> {
    let on_map = |contents: &mut Contents, rest: &[Term]| {
        if let Contents::Map(map) = contents { Some(work(map, rest)) } else { None }
    };
    open(call, "a map", Some(Contents::Map(BTreeMap::new())), on_map)
}

fn queue<R>(
    call: &mut Call<'_, '_, '_>,
    work: impl FnOnce(&mut Contents, &[Term]) -> R,
) -> Result<R, Failure> {
    open(call, "a queue", None, |contents, rest| {
        matches!(contents, Contents::Queue(_) | Contents::PriorityQueue(_)).then(|| work(contents, rest))
    })
}

fn copy(call: &mut Call<'_, '_, '_>) -> Outcome {
    let contents = open(call, "a set, map or queue", None, |contents, _| Some(contents.clone()))?;
    let collection = call.cycle.context.collection(contents);
    call.give(1, Term::Collection(collection))
}

fn with_others(call: &mut Call<'_, '_, '_>, work: fn(&mut BTreeSet<Sorted>, BTreeSet<Sorted>)) -> Outcome {
    let others = match &call.arguments[1] {
        Term::Collection(collection) => collection.with(|contents| contents.members()),
        list if list.is_list() => list.items().cloned().collect(),
        _ => return Err(call.unusable(1, "a list or a set")),
    };
    yes(set(call, |set, _| work(set, Sorted::set(others))))
}

pub(super) fn member(call: &mut Call<'_, '_, '_>, collection: &Collection) -> Outcome {
    let wanted = call.argument(0);
    let members = collection.with(|contents| match contents {
        Contents::Map(_) => None,
        Contents::Set(set) if wanted.is_ground() => {
            Some(set.get(&Sorted(wanted.clone())).map(|_| wanted.clone()).into_iter().collect())
        }
        _ if wanted.is_ground() => {
            Some(contents.members().into_iter().filter(|member| *member == wanted).take(1).collect())
        }
        _ => Some(contents.members()),
    });
    each(call, 0, members.ok_or_else(|| call.wrong(1, "a list, set or queue"))?)
}

fn enqueue(queue: &mut Contents, item: Term) {
    match queue {
        Contents::PriorityQueue(heap) => {
            let mut at = heap.len();
            heap.push(item);
            while at > 0 && heap[at].compare(&heap[(at - 1) / 2]).is_lt() {
                heap.swap(at, (at - 1) / 2);
                at = (at - 1) / 2;
            }
        }
        Contents::Queue(items) => items.push_back(item),
        Contents::Set(_) | Contents::Map(_) => {}
    }
}

fn dequeue(queue: &mut Contents) -> Option<Term> {
    match queue {
        Contents::PriorityQueue(heap) if !heap.is_empty() => {
            let (least, mut at) = (heap.swap_remove(0), 0);
            let lesser = |heap: &[Term], a: usize, b: usize| {
                if heap.get(b).is_some_and(|b| b.compare(&heap[a]).is_lt()) { b } else { a }
            };
            while 2 * at + 1 < heap.len() {
                let child = lesser(heap, 2 * at + 1, 2 * at + 2);
                if lesser(heap, at, child) == at {
                    break;
                }
                heap.swap(at, child);
                at = child;
            }
            Some(least)
        }
        Contents::Queue(items) => items.pop_front(),
        _ => None,
    }
}
