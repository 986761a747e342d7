//! Lists a 2APL belief or goal in its module's interface.

use fleece_analysis::{Db, File, file};
use fleece_program::twoapl::prolog;
use fleece_program::{Format, Role, TextRange};
use fleece_syntax::ast::View;
use fleece_syntax::ast::twoapl::SectionKind;

use super::placement;
use crate::symbols::twoapl::{is_listed, is_state};
use crate::symbols::{Cursor, Occurrence};
use crate::{Change, Edit, tree};

pub(super) fn assist(db: &dyn Db, cursor: Cursor<'_>) -> Option<Change> {
    let (file, mention) = (cursor.file, cursor.mention);
    let name = &*mention.subject.name;
    let is_built_in = prolog::is_built_in(name, mention.subject.arity) || prolog::RELATIONS.contains(&name);
    let is_own =
        is_state(mention) && mention.role != Role::Lists && mention.receiver.is_none() && !is_built_in;
    if file::format(db, file) != Format::TwoApl || !is_own || is_listed(db, file, mention) {
        return None;
    }
    let written = Some(&file.text(db)[mention.name_range])
        .filter(|it| it.starts_with(|c: char| c.is_ascii_lowercase() || c == '\''))?;
    let entry = placement::call(written, &Occurrence::of(file, mention).parameters(db));
    Some(Change::new(format!("Add `{entry}` to the interface"), [interface_entry_edit(db, file, &entry)]))
}

/// Puts an entry last in the file's interface, and adds that section if there is none.
pub(crate) fn interface_entry_edit(db: &dyn Db, file: File, entry_text: &str) -> Edit {
    let Some(section) = placement::sections(db, file).filter(|it| it.kind() == SectionKind::Interface).last()
    else {
        return placement::section_at_top(db, file, SectionKind::Interface, entry_text);
    };
    let text = file.text(db);
    let Some(last) =
        section.entries().map(|it| tree::trimmed(text, it.range())).filter(|it| !it.is_empty()).last()
    else {
        let header = section.header().map_or(TextRange::empty(section.range().start()), |it| it.text_range());
        return Edit::insert(db, file, header.end(), &format!(" {entry_text}"));
    };
    let before = tree::line_before(text, last.start());
    let gap = if before.trim().is_empty() { format!("\n{before}") } else { " ".to_owned() };
    Edit::insert(db, file, last.end(), &format!(",{gap}{entry_text}"))
}
