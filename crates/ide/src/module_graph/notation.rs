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
    /// The lines of all nodes and groups.
    fn contents(
        &self,
        node: &impl Fn(usize, &Node) -> String,
        open: &impl Fn(usize, &str) -> String,
        close: &str,
    ) -> Vec<String> {
        let slot = |group: Option<usize>| group.map_or(0, |index| index + 1);
        let mut lines = vec![Vec::new(); self.groups.len() + 1];
        self.nodes.iter().enumerate().for_each(|(index, it)| lines[slot(it.group)].push(node(index, it)));
        // A group comes after its parent, so going backwards finishes each before it is needed.
        let mut inner = vec![Vec::<Vec<String>>::new(); self.groups.len() + 1];
        let mut body = |slot: usize, inner: &mut Vec<Vec<Vec<String>>>| {
            let groups = std::mem::take(&mut inner[slot]).into_iter().rev().flatten();
            std::mem::take(&mut lines[slot]).into_iter().chain(groups)
        };
        for (index, group) in self.groups.iter().enumerate().rev() {
            let indented = body(index + 1, &mut inner).map(|line| format!("  {line}"));
            let all = [open(index, &group.title)].into_iter().chain(indented).chain([close.to_owned()]);
            inner[slot(group.parent)].push(all.collect());
        }
        body(0, &mut inner).collect()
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
        let lines = self.contents(&node, &open, "end").into_iter().chain(self.edges.iter().map(edge));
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
        let lines = self.contents(&node, &open, "}").into_iter().chain(self.edges.iter().map(edge));
        lines.fold("digraph modules {\n  node [shape=box];\n".to_owned(), |text, line| {
            text + "  " + &line + "\n"
        }) + "}\n"
    }
}
