//! A module graph as Mermaid and as DOT.

use super::{Edge, EdgeKind, ModuleGraph, Node};

/// Mermaid reads most punctuation in a label as markup.
fn mermaid_text(text: &str) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || " ._-/,:!?×".contains(it);
    text.chars()
        .map(|it| if is_plain(it) { it.to_string() } else { format!("#{};", u32::from(it)) })
        .collect()
}

fn dot_text(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace(['\n', '\r'], " ")
}

impl ModuleGraph {
    /// The lines of a group's nodes and inner groups.
    fn contents(
        &self,
        group: Option<usize>,
        node: &impl Fn(usize, &Node) -> String,
        open: &impl Fn(usize, &str) -> String,
        close: &str,
    ) -> Vec<String> {
        let own = self.nodes.iter().enumerate().filter(|(_, it)| it.group == group);
        let mut lines: Vec<String> = own.map(|(index, it)| node(index, it)).collect();
        for (index, inner) in self.groups.iter().enumerate().filter(|(_, it)| it.parent == group) {
            lines.push(open(index, &inner.title));
            lines
                .extend(self.contents(Some(index), node, open, close).iter().map(|line| format!("  {line}")));
            lines.push(close.to_owned());
        }
        lines
    }

    pub fn mermaid(&self) -> String {
        let node = |index, it: &Node| {
            format!(
                "n{index}[\"{}\"]",
                it.lines.iter().map(|it| mermaid_text(it)).collect::<Vec<_>>().join("<br>")
            )
        };
        let open = |index, title: &str| format!("subgraph g{index} [\"{}\"]", mermaid_text(title));
        let edge = |Edge { from, to, kind, label }: &Edge| {
            let arrow = match kind {
                EdgeKind::Loads => "-->",
                EdgeKind::Sends => "-.->",
                EdgeKind::Shares => "-.-",
            };
            let label =
                if label.is_empty() { String::new() } else { format!("|\"{}\"|", mermaid_text(label)) };
            format!("n{from} {arrow}{label} n{to}")
        };
        let lines = self.contents(None, &node, &open, "end").into_iter().chain(self.edges.iter().map(edge));
        lines.fold("flowchart TD\n".to_owned(), |text, line| text + "  " + &line + "\n")
    }

    pub fn dot(&self) -> String {
        let node = |index, it: &Node| {
            format!(
                "n{index} [label=\"{}\"];",
                it.lines.iter().map(|it| dot_text(it)).collect::<Vec<_>>().join("\\n")
            )
        };
        let open = |index, title: &str| format!("subgraph cluster_{index} {{ label=\"{}\";", dot_text(title));
        let edge = |Edge { from, to, kind, label }: &Edge| {
            let style = match kind {
                EdgeKind::Loads => "",
                EdgeKind::Sends => ", style=dashed, constraint=false",
                EdgeKind::Shares => ", style=dotted, dir=none",
            };
            format!("n{from} -> n{to} [label=\"{}\"{style}];", dot_text(label))
        };
        let lines = self.contents(None, &node, &open, "}").into_iter().chain(self.edges.iter().map(edge));
        lines.fold("digraph modules {\n  node [shape=box];\n".to_owned(), |text, line| {
            text + "  " + &line + "\n"
        }) + "}\n"
    }
}
