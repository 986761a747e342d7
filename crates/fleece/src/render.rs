//! Diagnostics as text for people, as JSON, and as GitHub's annotations.

use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use fleece_ide::{Diagnostic, Severity, Snapshot, TextRange};
use fleece_workspace::{Columns, Lines, Position};
use serde_json::json;

/// A longer line is not shown: no one reads it, and each of its findings would cost its whole length.
const LONGEST_SHOWN_LINE: u32 = 1000;

pub struct Finding {
    path: PathBuf,
    pub diagnostic: Diagnostic,
    start: Position,
    end: Position,
}

impl Finding {
    pub fn all_in(snapshot: &Snapshot, path: &Path) -> Vec<Finding> {
        let finding = |diagnostic: Diagnostic| {
            let position = |offset| snapshot.lines(path).position(offset, Columns::Characters);
            Finding {
                path: path.to_owned(),
                start: position(diagnostic.range.start()),
                end: position(diagnostic.range.end()),
                diagnostic,
            }
        };
        snapshot.diagnostics(path).into_iter().map(finding).collect()
    }

    fn severity(&self) -> &'static str {
        self.diagnostic.severity.name()
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// From the current folder, if it lies below that.
pub fn shown(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let below = path.strip_prefix(here).unwrap_or(path);
    if below.as_os_str().is_empty() { ".".to_owned() } else { below.display().to_string() }
}

/// Only the lines of `range`, so that a long file costs no more than a short one.
fn snippet<'a>(
    lines: &'a Lines,
    path: &Path,
    range: TextRange,
    kind: AnnotationKind,
    label: Option<&'a str>,
) -> Element<'a> {
    let [from, to] = [range.start(), range.end()].map(|offset| lines.position(offset, Columns::Characters));
    let is_long = |at: Position| lines.line(at.line).is_some_and(|it| it.len() > LONGEST_SHOWN_LINE.into());
    let (line, column) = (from.line as usize + 1, from.column as usize + 1);
    if is_long(from) || is_long(to) {
        return match label {
            Some(label) => Level::NOTE.message(format!("{}:{line}:{column}: {label}", shown(path))).into(),
            None => Origin::path(shown(path)).line(line).char_column(column).into(),
        };
    }
    let (text, Range { start, end }) = (lines.text(), range.into());
    let first = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let last = text[end..].find('\n').map_or(text.len(), |newline| end + newline);
    let source = Snippet::source(text[first..last].trim_end_matches('\r')).path(shown(path));
    source.line_start(line).annotation(kind.span(start - first..end - first).label(label)).into()
}

/// For a hint, which is not worth a picture.
pub fn line(finding: &Finding) -> String {
    let (Finding { start, diagnostic, .. }, path) = (finding, shown(&finding.path));
    format!(
        "{path}:{}:{}: hint[{}]: {}",
        start.line + 1,
        start.column + 1,
        diagnostic.code,
        diagnostic.message
    )
}

pub fn text(snapshot: &Snapshot, finding: &Finding) -> String {
    let (diagnostic, lines) = (&finding.diagnostic, snapshot.lines(&finding.path));
    let related = diagnostic
        .related
        .as_ref()
        .map(|(location, label)| (snapshot.lines(&location.path), location, label));
    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let group = (level.primary_title(&diagnostic.message).id(diagnostic.code))
        .element(snippet(&lines, &finding.path, diagnostic.range, AnnotationKind::Primary, None))
        .elements(related.iter().map(|(lines, at, label)| {
            snippet(lines, &at.path, at.range, AnnotationKind::Context, Some(label))
        }))
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
    Renderer::styled().render(&[group])
}

pub fn json(findings: &[Finding]) -> String {
    let entry = |it: &Finding| {
        json!({
            "path": shown(&it.path),
            "line": it.start.line + 1,
            "column": it.start.column + 1,
            "end_line": it.end.line + 1,
            "end_column": it.end.column + 1,
            "severity": it.severity(),
            "code": it.diagnostic.code,
            "message": it.diagnostic.full_message(),
        })
    };
    format!("{:#}", serde_json::Value::from_iter(findings.iter().map(entry)))
}

pub fn github(finding: &Finding) -> String {
    let escaped = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let (file, Finding { start, end, diagnostic, .. }) =
        (escaped(&shown(&finding.path)).replace(':', "%3A").replace(',', "%2C"), finding);
    let place = format!(
        "line={},col={},endLine={},endColumn={}",
        start.line + 1,
        start.column + 1,
        end.line + 1,
        end.column + 1
    );
    format!(
        "::{} file={file},{place},title={}::{}",
        if diagnostic.severity == Severity::Hint { "notice" } else { finding.severity() },
        diagnostic.code,
        escaped(&diagnostic.full_message())
    )
}
