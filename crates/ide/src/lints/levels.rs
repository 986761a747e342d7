//! The level of each finding, as `fleece.toml` and comments such as `// fleece: allow(code)` set it.

use fleece_analysis::{Db, File, file};
use fleece_program::TextSize;
use fleece_syntax::SyntaxKind;
use fleece_workspace::{Columns, Level};

use super::Lint;
use crate::diagnostics::config;
use crate::{Diagnostic, Severity};

const MARK: &str = "fleece:";

struct Setting {
    code: &'static str,
    level: Level,
    /// `None` for the whole file.
    line: Option<u32>,
}

/// The lint of a code whose level is being set.
pub(crate) fn adjustable(code: &str) -> Result<&'static Lint, String> {
    let lint = Lint::named(code)?;
    lint.is_adjustable().then_some(lint).ok_or_else(|| format!("the level of `{code}` cannot be set"))
}

/// `text` is what follows the mark.
fn read(text: &str, line: u32) -> Result<Vec<Setting>, String> {
    let form =
        || "write `fleece: allow(code)`, or `hint`, `warning` or `error` in place of `allow`".to_owned();
    let (head, rest) = text.split_once('(').ok_or_else(form)?;
    let (name, line) =
        head.trim().strip_suffix("-file").map_or((head.trim(), Some(line)), |name| (name, None));
    let (level, (codes, _)) = Level::named(name).zip(rest.split_once(')')).ok_or_else(form)?;
    codes.split(',').map(|code| Ok(Setting { code: adjustable(code.trim())?.code, level, line })).collect()
}

/// A comment after code counts for its line, and one on a line of its own for the next line of code.
fn comments(db: &dyn Db, file: File, mistakes: &mut Vec<Diagnostic>) -> Vec<Setting> {
    let (text, root) = (file.text(db), file::parse(db, file).root());
    let line = |offset: TextSize| file::lines(db, file).position(offset, Columns::Bytes).line;
    let mut settings = Vec::new();
    for (at, _) in text.match_indices(MARK) {
        let token = root.token_at_offset(TextSize::new(at as u32)).right_biased();
        let Some(comment) = token.filter(|it| it.kind() == SyntaxKind::Comment) else { continue };
        let range = comment.text_range();
        let (before, after) = comment.text().split_at(at - usize::from(range.start()));
        // Prose may start with the mark too.
        let is_setting =
            after[MARK.len()..].split_once('(').is_some_and(|(level, _)| !level.trim().contains(' '));
        if before.contains(char::is_alphanumeric) || !is_setting {
            continue;
        }
        let is_code = |it: &fleece_syntax::SyntaxToken| !it.kind().is_trivia();
        let previous = std::iter::successors(comment.prev_token(), |it| it.prev_token()).find(is_code);
        let next = std::iter::successors(comment.next_token(), |it| it.next_token()).find(is_code);
        let is_trailing = previous.is_some_and(|it| line(it.text_range().end()) == line(range.start()));
        let target = next.filter(|_| !is_trailing).map_or(range, |it| it.text_range());
        match read(&after[MARK.len()..], line(target.start())) {
            Ok(found) => settings.extend(found),
            Err(message) => mistakes.push(config::mistake(range, message)),
        }
    }
    settings
}

pub(crate) fn apply(db: &dyn Db, file: File, found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut kept = Vec::new();
    let settings = comments(db, file, &mut kept);
    for mut diagnostic in found {
        let line = file::lines(db, file).position(diagnostic.range.start(), Columns::Bytes).line;
        let in_comment = |line| settings.iter().rfind(|it| it.code == diagnostic.code && it.line == line);
        let configured =
            file::settings(db, file).levels.iter().find(|(code, _)| code.value == diagnostic.code);
        let configured = configured.map(|(_, level)| *level).filter(|_| adjustable(diagnostic.code).is_ok());
        diagnostic.severity =
            match in_comment(Some(line)).or(in_comment(None)).map(|it| it.level).or(configured) {
                Some(Level::Allow) => continue,
                Some(Level::Hint) => Severity::Hint,
                Some(Level::Warning) => Severity::Warning,
                Some(Level::Error) => Severity::Error,
                None => diagnostic.severity,
            };
        kept.push(diagnostic);
    }
    kept
}
