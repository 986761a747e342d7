//! The sources of what surrounds a system's agents: environments, internal actions, organisations, a Python host.

use std::path::{Path, PathBuf};

use fleece_program::search::LEVELS_ABOVE;

const BUILD_FILES: [&str; 8] = [
    "build.gradle",
    "build.gradle.kts",
    "pom.xml",
    "build.xml",
    "setup.py",
    "pyproject.toml",
    "requirements.txt",
    ".git",
];
/// A file of no project may lie in a folder as large as a home.
const MOST_ENTRIES: usize = 20_000;

/// A jar counts, as a sign that there is code out of sight.
pub fn is_host_source(path: &Path) -> bool {
    let ending = path.extension().and_then(|ending| ending.to_str());
    matches!(ending, Some("java" | "kt" | "py" | "xml" | "npl" | "jar"))
        || path.as_os_str().as_encoded_bytes().ends_with(crate::SCRIPT_ENDING.as_bytes())
}

pub(crate) fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let mut builder = ignore::WalkBuilder::new(folder);
    builder.parents(false).git_global(false).filter_entry(|entry| {
        !["node_modules", "site-packages", "gradle"].iter().any(|name| entry.file_name() == *name)
    });
    let entries = builder.build().flatten().take(MOST_ENTRIES).map(ignore::DirEntry::into_path);
    let mut sources: Vec<PathBuf> = entries.filter(|path| is_host_source(path)).collect();
    sources.sort();
    sources
}

/// The folder that holds the host of the agents in `folder`: the one with their `src`, their own, or that of their build.
pub(crate) fn home_of(folder: &Path) -> PathBuf {
    let above = || folder.ancestors().take(LEVELS_ABOVE + 1);
    let with_src = above().find(|it| it.ends_with("src")).and_then(Path::parent);
    let own = || (!sources_in(folder).is_empty()).then_some(folder);
    let is_top =
        |it: &&Path| BUILD_FILES.iter().chain(&["src/java", "src/main"]).any(|name| it.join(name).exists());
    let beside = || {
        let has_source =
            |it: &&Path| it.read_dir().is_ok_and(|it| it.flatten().any(|it| is_host_source(&it.path())));
        let is_inner = ["asl", "agents", "agt", "inc"].iter().any(|name| folder.ends_with(name));
        folder.parent().filter(|it| is_inner && (has_source(it) || it.join("java").is_dir()))
    };
    with_src.or_else(own).or_else(beside).or_else(|| above().find(is_top)).unwrap_or(folder).to_owned()
}
