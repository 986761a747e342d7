//! The parts of a file that can be folded away.

use fleece_analysis::{Db, File, file};
use fleece_program::{TextRange, TextSize};
use fleece_syntax::ast::View;
use fleece_syntax::ast::agentspeak::Directive;
use fleece_syntax::{SyntaxKind, SyntaxNode};

use crate::tree;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    Includes,
}

/// It spans several lines, and no other starts on its first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fold {
    pub range: TextRange,
    pub kind: FoldKind,
}

pub(crate) fn folds(db: &dyn Db, file: File) -> Vec<Fold> {
    let (root, text) = (file::parse(db, file).root(), file::lines(db, file).text());
    let code = root.descendants().filter_map(|node| Some(tree::trimmed(text, foldable(text, &node)?)));
    let comments = tree::tokens(&root)
        .filter(|token| matches!(token.kind(), SyntaxKind::Comment | SyntaxKind::UnclosedComment))
        .filter(|it| {
            it.text().contains('\n') || tree::line_before(text, it.text_range().start()).trim().is_empty()
        })
        .map(|token| tree::trimmed(text, token.text_range()));
    let includes = (root.descendants().filter_map(Directive::cast))
        .filter(|directive| {
            directive.call().and_then(|call| call.name()).is_some_and(|it| it.text() == "include")
        })
        .map(|directive| tree::trimmed(text, directive.range()));
    let groups = [
        (FoldKind::Code, code.collect()),
        (FoldKind::Comment, runs(text, comments)),
        (FoldKind::Includes, runs(text, includes)),
    ];
    let mut folds: Vec<Fold> = (groups.into_iter())
        .flat_map(|(kind, ranges): (_, Vec<TextRange>)| {
            ranges.into_iter().map(move |range| Fold { range, kind })
        })
        .filter(|fold| text[fold.range].contains('\n'))
        .collect();
    folds.sort_by_key(|fold| (fold.range.start(), std::cmp::Reverse(fold.range.end())));
    folds.dedup_by_key(|fold| {
        usize::from(fold.range.start()) - tree::line_before(text, fold.range.start()).len()
    });
    folds
}

fn foldable(text: &str, node: &SyntaxNode) -> Option<TextRange> {
    use SyntaxKind::*;
    let range = node.text_range();
    match node.kind() {
        // The line of `} else {` starts the next fold, so it is not part of this one.
        Branch | Braced if is_followed_by_else(text, range) => {
            let last_line = tree::line_before(text, range.end());
            let end = range.end() - TextSize::of(last_line);
            (end > range.start()).then(|| TextRange::new(range.start(), end))
        }
        // A `.pl` file is one section with no header.
        Section => node.first_token().filter(|first| first.kind() == Header).map(|_| range),
        Plan | SubPlans | Belief | DirectiveBlock | Branch | For | While | Braced | List | Rule
        | BeliefUpdate | Atomic | System | Declaration | Property | Element => Some(range),
        Body => node.parent().filter(|parent| parent.kind() == Section).map(|_| range),
        _ => None,
    }
}

fn is_followed_by_else(text: &str, range: TextRange) -> bool {
    let rest = text[range.end().into()..].trim_start_matches([' ', '\t']);
    rest.starts_with("else") || rest.starts_with("elif")
}

/// Joins the ranges that stand on lines next to each other.
fn runs(text: &str, ranges: impl Iterator<Item = TextRange>) -> Vec<TextRange> {
    let mut runs: Vec<TextRange> = Vec::new();
    for range in ranges {
        let is_next = |last: &mut TextRange| {
            let gap = &text[TextRange::new(last.end(), range.start())];
            gap.trim().is_empty() && gap.matches('\n').count() <= 1
        };
        let run = runs.pop_if(is_next).map_or(range, |last| last.cover(range));
        runs.push(run);
    }
    runs
}
