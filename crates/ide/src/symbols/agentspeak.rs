//! In AgentSpeak two mentions are of one thing if some agent has both in one namespace, or one is sent to the other.

use fleece_analysis::agents::{self, Agent};
use fleece_analysis::graph::{self, LoadId};
use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::{Load, Namespace};
use fleece_program::{Mention, Sort};

use super::{Cursor, Occurrence, namespace_range};

/// A load, with the agent that makes it.
pub(crate) struct AgentLoad<'db> {
    pub id: LoadId,
    pub agent: &'db Agent,
    pub load: &'db Load<File>,
}

pub(crate) fn loads_of(db: &dyn Db, file: File) -> impl Iterator<Item = AgentLoad<'_>> {
    graph::setting(db, file).loads.iter().map(move |&id| {
        let agent = &agents::system(db, id.root).agents[id.agent];
        AgentLoad { id, agent, load: &agent.linked.loads[id.load] }
    })
}

/// The namespace of a mention in one load.
#[derive(Clone, PartialEq)]
struct Space {
    namespace: Namespace,
    /// Whether the prefix is a variable, which may also be `default`.
    is_variable: bool,
}

impl Space {
    fn of(mention: &Mention, load: &Load<File>) -> Space {
        match &mention.qualifier.variable {
            Some(variable) => Space { namespace: Namespace::Chosen(variable.clone()), is_variable: true },
            None => {
                Space { namespace: load.namespaces.resolve(&mention.qualifier.namespace), is_variable: false }
            }
        }
    }

    /// `Some(true)` if they are the same, and `Some(false)` if a run may make them so.
    fn meets(&self, other: &Space) -> Option<bool> {
        let may_be = |open: &Space, known: &Space| {
            matches!(open.namespace, Namespace::Chosen(_))
                && !known.namespace.is_local()
                && (open.is_variable || known.namespace != Namespace::DEFAULT)
        };
        if self.namespace == other.namespace {
            Some(true)
        } else {
            (may_be(self, other) || may_be(other, self)).then_some(false)
        }
    }
}

pub(super) fn occurrences<'db>(db: &'db dyn Db, cursor: Cursor<'db>) -> Vec<Occurrence<'db>> {
    let mut found = Vec::new();
    let mut searched: Vec<(File, usize, Space)> = Vec::new();
    for AgentLoad { id, load, .. } in loads_of(db, cursor.file) {
        let search = (id.root, id.agent, Space::of(cursor.mention, load));
        if searched.contains(&search) {
            continue;
        }
        for (index, agent) in agents::system(db, id.root).agents.iter().enumerate() {
            let is_own = index == id.agent;
            for load in &agent.linked.loads {
                if !cursor.on_namespace {
                    found.extend(same_name(db, cursor.mention, &search.2, load, is_own));
                } else if is_own {
                    found.extend(same_namespace(db, &search.2, load));
                }
            }
        }
        searched.push(search);
    }
    found
}

fn same_name<'db>(
    db: &'db dyn Db,
    wanted: &Mention,
    space: &Space,
    load: &Load<File>,
    is_own: bool,
) -> Vec<Occurrence<'db>> {
    // Data may be on its way to become a belief or goal, but is no use of one.
    let fits = |other: &Mention| {
        (other.sort == wanted.sort
            || (wanted.sort == Sort::Term && matches!(other.sort, Sort::Belief | Sort::Goal)))
            && (is_own || wanted.is_sent || other.is_sent)
    };
    let occurrence = |mention: &'db Mention| {
        Some(Occurrence {
            is_certain: space.meets(&Space::of(mention, load))?,
            ..Occurrence::of(load.file, mention)
        })
    };
    file::mentions_of(db, load.file, &wanted.subject)
        .into_iter()
        .filter(|other| fits(other))
        .filter_map(occurrence)
        .collect()
}

fn same_namespace<'db>(db: &'db dyn Db, space: &Space, load: &Load<File>) -> Vec<Occurrence<'db>> {
    let names_it = |mention: &&Mention| {
        (mention.sort == Sort::Namespace || mention.qualifier.prefix.is_some())
            && Space::of(mention, load) == *space
    };
    let occurrence = |mention: &'db Mention| Occurrence {
        range: namespace_range(mention),
        ..Occurrence::of(load.file, mention)
    };
    file::mentions(db, load.file).iter().filter(names_it).map(occurrence).collect()
}
