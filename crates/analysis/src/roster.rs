//! Finds a system's agents by name, without asking each of them.

use fleece_program::project::{Agent, Instances};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

#[derive(Debug, Default, PartialEq)]
pub struct Roster(FxHashMap<SmolStr, Vec<usize>>);

impl Roster {
    /// Each agent comes after its index.
    pub(crate) fn of<'a>(agents: impl Iterator<Item = (usize, &'a Agent)>) -> Roster {
        let mut by_name: FxHashMap<SmolStr, Vec<usize>> = FxHashMap::default();
        for (index, agent) in agents {
            let listed = if let Instances::Named(names) = &agent.instances { &names[..] } else { &[] };
            for name in listed.iter().chain([&agent.name.value]) {
                by_name.entry(name.into()).or_default().push(index);
            }
        }
        Roster(by_name)
    }

    /// The indexes of those that have this name, or have it but for a number at its end. Some may come twice.
    pub fn candidates(&self, name: &str) -> impl Iterator<Item = usize> {
        let stem = name.trim_end_matches(|it: char| it.is_ascii_digit());
        (stem.len()..=name.len()).filter_map(|end| self.0.get(&name[..end])).flatten().copied()
    }
}
