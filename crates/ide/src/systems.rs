//! The systems that a file is part of, and the agents that they declare.

use fleece_analysis::{Db, File, agents, file, graph, instances};
use fleece_program::Format;
use fleece_program::project::Agent;
use fleece_syntax::SyntaxToken;

use crate::symbols::{Reach, is_agentspeak};
use crate::tree;

/// Each is a project file, or a module that is taken as one agent.
pub(crate) fn roots(db: &dyn Db, file: File) -> Vec<File> {
    let setting = graph::setting(db, file);
    let loading = setting.loads.iter().map(|it| it.root).chain(setting.instances.iter().map(|it| it.root));
    let mut roots: Vec<File> = loading.chain(file::format(db, file).is_project().then_some(file)).collect();
    roots.dedup();
    roots
}

/// A project file and those that it `uses`. There are none if the root is a module.
pub(crate) fn project_files(db: &dyn Db, root: File) -> Vec<File> {
    match file::format(db, root) {
        Format::Mas2j | Format::Jcm => agents::system(db, root).project_files.clone(),
        Format::Mas => vec![root],
        _ => Vec::new(),
    }
}

/// The modules of a system and its project files, some of them more than once.
pub(crate) fn files(db: &dyn Db, root: File) -> Vec<File> {
    let mut files = project_files(db, root);
    if is_agentspeak(db, root) {
        files.extend(&agents::system(db, root).modules);
    } else {
        files.extend(instances::system(db, root).instances.iter().flat_map(|instance| &instance.files));
    }
    files
}

/// Each with the project file that declares it.
pub(crate) fn declared_agents(db: &dyn Db, file: File) -> Vec<(File, &Agent)> {
    let near = roots(db, file).into_iter().take(Reach::Near.most_starts());
    let projects = near.flat_map(|root| project_files(db, root));
    projects.flat_map(|it| file::project(db, it).agents.iter().map(move |agent| (it, agent))).collect()
}

/// Those that a word names, if it stands where an agent's name belongs.
pub(crate) fn agents_named<'db>(db: &'db dyn Db, file: File, word: &SyntaxToken) -> Vec<(File, &'db Agent)> {
    let root = file::parse(db, file).root();
    if !tree::calls(&root, word.text_range().start()).next().is_some_and(|call| call.is_at_agent()) {
        return Vec::new();
    }
    let mut agents = declared_agents(db, file);
    agents.retain(|(_, agent)| agent.answers_to(word.text().trim_matches('"')));
    agents
}
