//! Where new plans, rules and entries go, and how they are laid out there.

use fleece_analysis::{Db, File, file};
use fleece_program::{Format, TextRange, TextSize};
use fleece_syntax::ast::agentspeak::DirectiveBlock;
use fleece_syntax::ast::twoapl::{Section, SectionKind};
use fleece_syntax::ast::{View, children};
use fleece_syntax::{SyntaxKind, SyntaxNode, SyntaxToken};

use crate::vocabulary::twoapl_header;
use crate::{Edit, tree};

pub(super) const INDENT: &str = "    ";

pub(super) fn call(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) }
}

/// The first of `stem`, `stem2`, `stem3` and so on that is free.
pub(super) fn fresh_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    std::iter::once(stem.to_owned()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

/// Whether plans stand directly in it as they are written. A pattern's block rewrites those that it holds.
pub(super) fn holds_plain_items(node: &SyntaxNode) -> bool {
    let name = DirectiveBlock::cast(node.clone()).and_then(|block| block.head()?.call()?.name());
    node.kind() == SyntaxKind::Root || name.is_some_and(|name| name.text() == "namespace")
}

/// The AgentSpeak item around a range, after which a plan is in the same namespace.
pub(super) fn item_around(db: &dyn Db, file: File, range: TextRange) -> Option<SyntaxNode> {
    tree::ancestors(db, file, range)
        .find(|node| node.parent().is_some_and(|parent| holds_plain_items(&parent)))
}

/// Where a node ends, with any comment on the rest of its line.
pub(super) fn end_of(db: &dyn Db, file: File, node: &SyntaxNode) -> TextSize {
    let (root, end) = (file::parse(db, file).root(), tree::trimmed(file.text(db), node.text_range()).end());
    let following =
        std::iter::successors(tree::token_at(&root, end), |it| tree::token_at(&root, it.text_range().end()));
    let same_line = following.take_while(|it| it.kind().is_trivia() && !it.text().contains(['\n', '\r']));
    same_line.filter(|it| it.kind() == SyntaxKind::Comment).last().map_or(end, |it| it.text_range().end())
}

/// Where a node starts, with the comments right above it.
pub(super) fn start_of(db: &dyn Db, file: File, node: &SyntaxNode) -> TextSize {
    let (root, text, start) =
        (file::parse(db, file).root(), file::lines(db, file).text(), node.text_range().start());
    let preceding = std::iter::successors(tree::token_before(&root, start), |it| {
        tree::token_before(&root, it.text_range().start())
    });
    let is_attached = |it: &SyntaxToken| match it.kind() {
        SyntaxKind::Whitespace => text[it.text_range()].matches('\n').count() <= 1,
        SyntaxKind::Comment => tree::line_before(text, it.text_range().start()).trim().is_empty(),
        _ => false,
    };
    let comments = preceding.take_while(is_attached).filter(|it| it.kind() == SyntaxKind::Comment);
    comments.last().map_or(start, |it| it.text_range().start())
}

/// A piece of a file with LF for its line ends, and `indent` in place of the first `width` blanks of its later lines.
pub(super) fn moved_text(db: &dyn Db, file: File, range: TextRange, width: usize, indent: &str) -> String {
    let mut lines = file::lines(db, file).text()[range].lines();
    let first = lines.next().unwrap_or_default().to_owned();
    lines.fold(first, |all, line| {
        let blanks = line.len() - line.trim_start_matches([' ', '\t']).len();
        if line.trim().is_empty() {
            all + "\n"
        } else {
            format!("{all}\n{indent}{}", &line[blanks.min(width)..])
        }
    })
}

fn indented(text: &str, indent: &str) -> String {
    text.lines()
        .map(|line| if line.is_empty() { String::new() } else { format!("{indent}{line}") })
        .collect::<Vec<_>>()
        .join("\n")
}

/// Puts an item after another, at its indentation and with an empty line between.
pub(super) fn after(db: &dyn Db, file: File, item: &SyntaxNode, text: &str) -> Edit {
    let indent = tree::indentation(file.text(db), item.text_range().start());
    Edit::insert(db, file, end_of(db, file, item), &format!("\n\n{}", indented(text, indent)))
}

pub(super) fn at_end(db: &dyn Db, file: File, text: &str) -> Edit {
    let own = file::lines(db, file).text();
    let breaks = if own.trim().is_empty() { 2 } else { own[own.trim_end().len()..].matches('\n').count() };
    Edit::insert(
        db,
        file,
        TextSize::of(own),
        &format!("{}{text}\n", "\n".repeat(2_usize.saturating_sub(breaks))),
    )
}

pub(super) fn is_newer(db: &dyn Db, file: File) -> bool {
    file::format(db, file) == Format::TwoApl && file::twoapl_module(db, file).is_newer
}

pub(super) fn sections(db: &dyn Db, file: File) -> impl Iterator<Item = Section> + use<> {
    children(&file::parse(db, file).root())
}

/// Puts a 2APL rule or update last in its section, which it adds if there is none.
pub(super) fn in_section(db: &dyn Db, file: File, kind: SectionKind, text: &str) -> Edit {
    let Some(section) = sections(db, file).filter(|it| it.kind() == kind).last() else {
        return at_end(
            db,
            file,
            &format!("{}\n{}", twoapl_header(kind, is_newer(db, file)), indented(text, INDENT)),
        );
    };
    let first = section.entries().next().map(|entry| tree::line_before(file.text(db), entry.range().start()));
    let indent = first.filter(|before| before.trim().is_empty()).unwrap_or(INDENT);
    let gap = if first.is_some() && kind != SectionKind::BeliefUpdates { "\n\n" } else { "\n" };
    Edit::insert(db, file, end_of(db, file, section.syntax()), &format!("{gap}{}", indented(text, indent)))
}

/// Puts a new section before the first that is no `Include:`.
pub(super) fn section_at_top(db: &dyn Db, file: File, kind: SectionKind, entries: &str) -> Edit {
    let text = format!("{} {entries}", twoapl_header(kind, is_newer(db, file)));
    match sections(db, file).find(|it| it.kind() != SectionKind::Include) {
        Some(next) => Edit::insert(db, file, next.range().start(), &format!("{text}\n\n")),
        None => at_end(db, file, &text),
    }
}

/// A 2APL rule with no condition. Each action is given without its `;`.
pub(super) fn rule(db: &dyn Db, file: File, head: &str, actions: &[&str]) -> String {
    let end = if is_newer(db, file) { ";" } else { "" };
    rule_with_body(head, &format!("{}{end}", actions.join(";\n")))
}

pub(super) fn rule_with_body(head: &str, body: &str) -> String {
    format!("{head} <- true | {{\n{}\n}}", indented(body, INDENT))
}
