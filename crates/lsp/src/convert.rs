//! Between the protocol's types and those of `fleece_ide`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use fleece_ide::{self as ide, Snapshot, TextRange, TextSize};
use fleece_workspace::{Columns, Lines, discover, extract_from_jar};
use lsp_types::{self as lsp, Url};
use tower_lsp::jsonrpc::{Error, ErrorCode};

/// The protocol's code for a request that was understood and failed.
const REQUEST_FAILED: i64 = -32803;
/// The hints about code that has no effect, which editors fade.
const UNNECESSARY: [&str; 3] = ["singleton-variable", "plan-never-triggered", "unreachable-plan"];

pub(crate) struct Translator {
    pub columns: Columns,
    /// An open file goes by the URI that the editor gave it, however that spells it.
    pub uris: HashMap<PathBuf, Url>,
}

pub(crate) fn file_path(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?.map(|path| discover::absolute(&path))
}

/// A path that stands for a buffer with no file, in a folder that holds nothing else.
pub(crate) fn unsaved_path(uri: &Url, language: &str) -> PathBuf {
    let name: String =
        uri.path().chars().map(|it| if it.is_alphanumeric() || it == '.' { it } else { '_' }).collect();
    let path = discover::absolute(Path::new("/"))
        .join(format!("<{}>", uri.scheme()))
        .join(name.trim_start_matches(['.', '_']));
    let ending = if matches!(language, "2apl" | "mas2j" | "jcm" | "mas") { language } else { "asl" };
    if discover::is_source(&path) { path } else { path.with_added_extension(ending) }
}

pub(crate) fn offset(lines: &Lines, position: lsp::Position, columns: Columns) -> TextSize {
    lines.offset(fleece_workspace::Position { line: position.line, column: position.character }, columns)
}

pub(crate) fn failed(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into().into(), data: None }
}

pub(crate) fn symbol_kind(kind: ide::SymbolKind) -> lsp::SymbolKind {
    match kind {
        ide::SymbolKind::Group => lsp::SymbolKind::NAMESPACE,
        ide::SymbolKind::Include => lsp::SymbolKind::MODULE,
        ide::SymbolKind::Belief => lsp::SymbolKind::CONSTANT,
        ide::SymbolKind::Rule => lsp::SymbolKind::PROPERTY,
        ide::SymbolKind::Goal => lsp::SymbolKind::EVENT,
        ide::SymbolKind::Plan => lsp::SymbolKind::FUNCTION,
        ide::SymbolKind::Update => lsp::SymbolKind::METHOD,
        ide::SymbolKind::InterfaceEntry => lsp::SymbolKind::INTERFACE,
        ide::SymbolKind::Agent => lsp::SymbolKind::CLASS,
        ide::SymbolKind::Part => lsp::SymbolKind::OBJECT,
    }
}

impl Translator {
    pub fn uri(&self, path: &Path) -> Option<Url> {
        self.uris.get(path).cloned().or_else(|| Url::from_file_path(extract_from_jar(path)?).ok())
    }

    pub fn range(&self, lines: &Lines, range: TextRange) -> lsp::Range {
        let [start, end] = [range.start(), range.end()]
            .map(|offset| lines.position(offset, self.columns))
            .map(|it| lsp::Position::new(it.line, it.column));
        lsp::Range { start, end }
    }

    pub fn location(&self, snapshot: &Snapshot, location: &ide::Location) -> Option<lsp::Location> {
        Some(lsp::Location {
            uri: self.uri(&location.path)?,
            range: self.range(&snapshot.lines(&location.path), location.range),
        })
    }

    pub fn locations(&self, snapshot: &Snapshot, locations: &[ide::Location]) -> Vec<lsp::Location> {
        locations.iter().filter_map(|location| self.location(snapshot, location)).collect()
    }

    pub fn diagnostics(
        &self,
        snapshot: &Snapshot,
        path: &Path,
        found: &[ide::Diagnostic],
    ) -> Vec<lsp::Diagnostic> {
        found.iter().map(|it| self.diagnostic(snapshot, &snapshot.lines(path), it)).collect()
    }

    pub fn diagnostic(
        &self,
        snapshot: &Snapshot,
        lines: &Lines,
        diagnostic: &ide::Diagnostic,
    ) -> lsp::Diagnostic {
        let is_unnecessary =
            diagnostic.severity == ide::Severity::Hint && UNNECESSARY.contains(&diagnostic.code);
        lsp::Diagnostic {
            range: self.range(lines, diagnostic.range),
            tags: is_unnecessary.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            severity: Some(match diagnostic.severity {
                ide::Severity::Error => lsp::DiagnosticSeverity::ERROR,
                ide::Severity::Warning => lsp::DiagnosticSeverity::WARNING,
                ide::Severity::Hint => lsp::DiagnosticSeverity::HINT,
            }),
            code: Some(lsp::NumberOrString::String(diagnostic.code.to_owned())),
            source: Some("fleece".to_owned()),
            message: diagnostic.full_message(),
            related_information: diagnostic.related.clone().and_then(|(location, message)| {
                Some(vec![lsp::DiagnosticRelatedInformation {
                    location: self.location(snapshot, &location)?,
                    message,
                }])
            }),
            ..lsp::Diagnostic::default()
        }
    }

    #[expect(deprecated, reason = "the protocol's type has a field `deprecated` that must be given")]
    pub fn symbol(&self, lines: &Lines, symbol: ide::DocumentSymbol) -> lsp::DocumentSymbol {
        let children: Vec<_> = symbol.children.into_iter().map(|child| self.symbol(lines, child)).collect();
        lsp::DocumentSymbol {
            name: symbol.name,
            detail: symbol.detail,
            kind: symbol_kind(symbol.kind),
            tags: None,
            deprecated: None,
            range: self.range(lines, symbol.range),
            selection_range: self.range(lines, symbol.name_range),
            children: Some(children).filter(|children| !children.is_empty()),
        }
    }
}
