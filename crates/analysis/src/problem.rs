//! What goes wrong when modules load, as data. The `ide` crate puts it into words.

use std::path::PathBuf;

use fleece_program::TextRange;

use crate::File;

/// A place where a file names another, in a form that most edits do not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// An index into the includes of an AgentSpeak outline.
    Include(usize),
    /// An index into the files of a 2APL outline.
    Reference(usize),
    /// The label of the n-th labelled plan.
    Label(usize),
    InProject(TextRange),
}

/// Why a file that does exist was not found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miss {
    /// The name differs in case, which only Windows and macOS forgive.
    Case,
    /// Jason follows `../` only from the project's folder.
    ParentStep,
    /// Inside a directive's block, Jason does not look beside the includer.
    InBlock,
    /// Its folder is not searched.
    OffPath,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    NotFound {
        name: String,
        /// Whether it is an agent's program or a module instance, rather than included text.
        is_module: bool,
        /// The project that it was sought for, and the folder that paths count from.
        project: Option<(File, PathBuf)>,
        /// The file that was probably meant.
        nearby: Option<(File, Miss)>,
    },
    /// The files from this one round to the one that includes it.
    Cycle(Vec<File>),
    /// A 2APL file that a merge reaches a second time.
    MergedTwice(File),
    TooDeep,
    TooManyLoads,
    /// A different plan had this label first.
    LabelTaken {
        label: String,
        agent: String,
        first: (File, Site),
    },
    /// A file loaded a second time, with a labelled plan that is not the same in both loads.
    LabelLoadedTwice {
        label: String,
        agent: String,
        plan: (File, Site),
    },
}
