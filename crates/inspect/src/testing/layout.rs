//! Where projects keep their tests, and what those can include.

use std::path::Path;
use std::sync::Arc;

use fleece_program::Format;
use fleece_program::agentspeak::{ExprKind, Item, lower_source};
use fleece_program::search::SearchPath;
use fleece_workspace::{FileSystem, Searcher};

use crate::start::guessed_search_path;

/// The source path of the project by which Jason's Gradle task runs tests.
const USUAL_FOLDERS: [&str; 5] = ["src/test/jason/inc", "src/test/jason/asl", "src/asl", "src/agt", "inc"];
const LIBRARY: &str = "$jasonJar/test/jason/inc";

#[derive(Default)]
pub(super) struct Signs {
    pub has_tests: bool,
    pub includes_tester: bool,
}

/// The folder that holds the file's `src/test`.
fn gradle_root(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.ends_with("src/test"))?.parent()?.parent()
}

pub(super) fn is_for_including(path: &Path) -> bool {
    gradle_root(path).is_some_and(|root| path.starts_with(root.join(USUAL_FOLDERS[0])))
}

/// Jason's own places come first, then those where the editor would look.
pub(super) fn search_path(path: &Path, files: &Arc<dyn FileSystem>) -> SearchPath {
    let guessed = guessed_search_path(path, files);
    let root = gradle_root(path).unwrap_or(&guessed.root).to_owned();
    let mut search = SearchPath { root, folders: USUAL_FOLDERS.map(String::from).into(), is_guessed: false };
    search.also(&guessed);
    search.folders.push(LIBRARY.to_owned());
    search
}

pub(super) fn signs(path: &Path, files: &Arc<dyn FileSystem>) -> Signs {
    let Some(text) = files
        .read(path)
        .ok()
        .filter(|text| Format::of_path(path) == Some(Format::AgentSpeak) && text.contains("test"))
    else {
        return Signs::default();
    };
    let (module, _) =
        lower_source(&text, Searcher(files.clone()).config(path.parent().unwrap_or(path)).dialect);
    Signs {
        has_tests: has_tests(&module.items),
        includes_tester: module
            .outline
            .includes
            .iter()
            .any(|it| Path::new(&*it.path).ends_with("tester_agent.asl")),
    }
}

fn has_tests(items: &[Item]) -> bool {
    items.iter().any(|item| match item {
        Item::Plan(plan) => plan.label.as_ref().is_some_and(|label| is_marked_as_test(&label.kind)),
        Item::Directive { items, .. } => has_tests(items),
        _ => false,
    })
}

fn is_marked_as_test(label: &ExprKind) -> bool {
    let ExprKind::Literal(label) = label else { return false };
    let Some(ExprKind::List(marks, _)) = label.annotations.as_ref().map(|it| &it.kind) else { return false };
    marks.iter().any(
        |mark| matches!(&mark.kind, ExprKind::Literal(it) if it.name == "test" && it.arguments.is_empty()),
    )
}
