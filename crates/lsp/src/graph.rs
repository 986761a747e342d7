//! `fleece.graph`: a module graph as JSON, for an editor that draws it.

use fleece_ide::{EdgeKind, ModuleGraph};
use lsp_types::Url;
use serde_json::{Value, json};

pub(crate) fn as_json(graph: &ModuleGraph) -> Value {
    let groups = graph.groups.iter().map(|it| json!({ "title": it.title, "parent": it.parent }));
    let nodes = graph.nodes.iter().map(|it| {
        let uri =
            it.path.as_ref().filter(|path| path.is_file()).and_then(|path| Url::from_file_path(path).ok());
        json!({ "lines": it.lines, "group": it.group, "uri": uri })
    });
    let edges = graph.edges.iter().map(|it| {
        let kind = match it.kind {
            EdgeKind::Loads => "loads",
            EdgeKind::Sends => "sends",
            EdgeKind::Shares => "shares",
        };
        json!({ "from": it.from, "to": it.to, "kind": kind, "label": it.label })
    });
    json!({ "groups": Value::from_iter(groups), "nodes": Value::from_iter(nodes), "edges": Value::from_iter(edges) })
}
