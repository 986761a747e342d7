//! The uses of one name in some neighbouring files.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Use;
use crate::File;
use crate::agents::System;

/// So many uses are looked through one by one.
const FEW: usize = 16;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Part {
    pub all: Vec<(File, Use)>,
    guide: Option<Box<Guide>>,
}

/// Spares each of many agents from looking through the uses of all the others. The numbers are indexes of uses.
#[derive(Debug, Default, PartialEq, Eq)]
struct Guide {
    /// The agents that are the first to load its files.
    first_loaders: Range<usize>,
    by_file: FxHashMap<File, Range<usize>>,
    by_receiver: FxHashMap<usize, Vec<usize>>,
    sent_to_any: Vec<usize>,
    kinds: Vec<usize>,
}

pub(super) fn first_loader(system: &System, file: File) -> Option<usize> {
    Some(system.loads_of(file, None).first()?.0)
}

impl Guide {
    fn of(all: &[(File, Use)], system: &System) -> Guide {
        let (mut guide, mut kinds, mut messages) =
            (Guide::default(), FxHashSet::default(), FxHashSet::default());
        for (index, (file, it)) in all.iter().enumerate() {
            guide.by_file.entry(*file).or_insert(index..index).end += 1;
            guide.kinds.extend(kinds.insert((it.arity, it.sort, it.role, it.is_sent)).then_some(index));
            if it.is_sent && (!it.has_fixed_namespace() || messages.insert(it)) {
                match system.receivers(it.receiver.as_deref()) {
                    Some(agents) => {
                        agents.iter().for_each(|&it| guide.by_receiver.entry(it).or_default().push(index))
                    }
                    None => guide.sent_to_any.push(index),
                }
            }
        }
        let loaders = || guide.by_file.keys().filter_map(|&file| first_loader(system, file));
        guide.first_loaders = loaders().min().zip(loaders().max()).map_or(0..0, |(min, max)| min..max + 1);
        guide
    }
}

impl Part {
    pub fn of<'a>(files: impl Iterator<Item = (File, &'a [Use])>, system: Option<&System>) -> Part {
        let mut all: Vec<_> =
            files.flat_map(|(file, uses)| uses.iter().map(move |it| (file, it.clone()))).collect();
        all.shrink_to_fit();
        Part {
            guide: system.filter(|_| all.len() > FEW).map(|system| Box::new(Guide::of(&all, system))),
            all,
        }
    }

    /// `loaders` are the first loaders of the agent's files, if those have been looked up.
    pub fn near(
        &self,
        system: &System,
        agent: usize,
        loaders: Option<&[usize]>,
    ) -> impl Iterator<Item = &(File, Use)> + use<'_> {
        let loads = &system.agents[agent].linked.loads;
        self.picked(self.guide.as_ref().filter(|_| loads.len() < self.all.len()).map(|guide| {
            let may_be_here = loaders.is_none_or(|all| all.iter().any(|it| guide.first_loaders.contains(it)));
            let loads = if may_be_here { &loads[..] } else { &[] };
            let own = loads.iter().filter_map(|load| guide.by_file.get(&load.file)).cloned().flatten();
            let sent = guide.by_receiver.get(&agent).into_iter().flatten().chain(&guide.sent_to_any);
            let mut indexes: Vec<usize> = own.chain(sent.copied()).collect();
            indexes.sort_unstable();
            indexes.dedup();
            indexes
        }))
    }

    pub fn kinds(&self) -> impl Iterator<Item = &(File, Use)> {
        self.picked(self.guide.as_ref().map(|guide| guide.kinds.clone()))
    }

    fn picked(&self, indexes: Option<Vec<usize>>) -> impl Iterator<Item = &(File, Use)> {
        let otherwise = if indexes.is_some() { &[] } else { &self.all[..] };
        indexes.into_iter().flatten().map(|index| &self.all[index]).chain(otherwise)
    }
}
