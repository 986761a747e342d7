//! The examples as workspaces in memory, and every question that an editor can ask of them.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_ide::{Host, Snapshot, TextRange, TextSize};
use fleece_workspace::{Overlay, discover};

pub type Texts = BTreeMap<PathBuf, Arc<str>>;
/// Each after the name of its feature.
pub type Answers = Vec<(&'static str, Box<dyn Debug>)>;

pub fn examples() -> Vec<Texts> {
    let folder = discover::absolute(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-data/examples"));
    let mut examples: BTreeMap<PathBuf, Texts> = BTreeMap::new();
    for path in discover::sources_in(&folder) {
        let text = std::fs::read_to_string(&path).unwrap().into();
        examples.entry(path.parent().unwrap().to_owned()).or_default().insert(path, text);
    }
    assert!(!examples.is_empty());
    examples.into_values().collect()
}

pub fn host_of(texts: &Texts) -> Host {
    let mut host = Host::new(Arc::new(Overlay { texts: texts.clone().into_iter().collect(), beneath: None }));
    host.set_members(&texts.keys().cloned().collect::<Vec<_>>());
    host
}

pub fn about_file(snapshot: &Snapshot, path: &Path) -> Answers {
    let whole = TextRange::up_to(TextSize::of(&*snapshot.text(path)));
    let moved = [(path.to_owned(), path.with_file_name("moved").join(path.file_name().unwrap()))];
    vec![
        ("diagnostics", Box::new(snapshot.diagnostics(path))),
        ("format", Box::new(snapshot.format(path))),
        ("symbols", Box::new(snapshot.document_symbols(path))),
        ("workspace symbols", Box::new(snapshot.workspace_symbols("e"))),
        ("links", Box::new(snapshot.document_links(path))),
        ("tokens", Box::new(snapshot.semantic_tokens(path))),
        ("hints", Box::new(snapshot.inlay_hints(path, whole))),
        ("folds", Box::new(snapshot.folds(path))),
        ("lenses", Box::new(snapshot.code_lenses(path))),
        ("graph", Box::new(snapshot.module_graph(path))),
        ("move", Box::new(snapshot.move_files(&moved))),
    ]
}

pub fn at_position(snapshot: &Snapshot, path: &Path, offset: usize) -> Answers {
    let (offset, end) = (TextSize::new(offset as u32), TextSize::of(&*snapshot.text(path)));
    vec![
        ("hover", Box::new(snapshot.hover(path, offset))),
        ("completion", Box::new(snapshot.completions(path, offset, None))),
        ("signature", Box::new(snapshot.signature_help(path, offset))),
        ("definition", Box::new(snapshot.definition(path, offset))),
        ("references", Box::new(snapshot.references(path, offset, true))),
        ("highlights", Box::new(snapshot.highlights(path, offset))),
        ("prepare rename", Box::new(snapshot.prepare_rename(path, offset))),
        ("rename", Box::new(snapshot.rename(path, offset, "renamed"))),
        ("call items", Box::new(snapshot.call_items(path, offset))),
        ("incoming calls", Box::new(snapshot.incoming_calls(path, offset))),
        ("outgoing calls", Box::new(snapshot.outgoing_calls(path, offset))),
        ("selection", Box::new(snapshot.selection_ranges(path, offset))),
        ("assists", Box::new(snapshot.assists(path, TextRange::empty(offset)))),
        ("assists on a selection", Box::new(snapshot.assists(path, TextRange::new(offset, end)))),
    ]
}
