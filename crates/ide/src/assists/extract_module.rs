//! Moves the selected plans or 2APL rules into a new file, and includes that in their place.

use std::path::{Path, PathBuf};

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::{Include, IncludeTarget, NamespaceExpr, actions};
use fleece_program::{Format, Mention, Role, Sort, TextRange, TextSize};
use fleece_syntax::ast::View;
use fleece_syntax::ast::twoapl::{Section, SectionKind};
use fleece_syntax::{SyntaxKind, SyntaxNode};

use super::placement;
use crate::file_names::{Existing, Lookup, name_for};
use crate::symbols::{Reach, mentions_in};
use crate::vocabulary::twoapl_header;
use crate::{Change, Edit, tree};

pub(super) fn assist(db: &dyn Db, file: File, selection: TextRange) -> Option<Change> {
    let items = selected_items(db, file, selection)?;
    let (first, last) = (items.first()?, items.last()?);
    let range = TextRange::new(placement::start_of(db, file, first), placement::end_of(db, file, last));
    if file::parse(db, file).errors.iter().any(|error| range.contains_inclusive(error.range.start())) {
        return None;
    }
    let path = new_path(db, file, range)?;
    let (edits, text) = match file::format(db, file) {
        Format::AgentSpeak => plans(db, file, &items, range, &path)?,
        _ => rules(db, file, &items, range, &path)?,
    };
    let title = format!("Extract into the module {}", path.file_name()?.to_string_lossy());
    let text = Edit::insert(db, file, range.start(), &text).text;
    Some(Change { new_files: vec![(path, text)], ..Change::new(title, edits) })
}

/// From the first to the last plan or rule whose head the selection touches, with all that stands between.
fn selected_items(db: &dyn Db, file: File, selection: TextRange) -> Option<Vec<SyntaxNode>> {
    use SyntaxKind::{Body, Plan, Rule, Section};
    let holds_items = |it: &SyntaxNode| {
        it.kind() == Section
            || (file::format(db, file) == Format::AgentSpeak && placement::holds_plain_items(it))
    };
    // A selection may start at a comment or end at one, and a section holds neither.
    let root = file::parse(db, file).root();
    let start = tree::next_token(&root, selection.start())?.text_range().start().min(selection.end());
    let end = tree::tokens_before(&root, selection.end())
        .next()
        .map_or(start, |it| it.text_range().end())
        .clamp(start, selection.end());
    let selection = TextRange::new(start, end);
    let parent = tree::ancestors(db, file, selection).find(holds_items)?;
    let is_touched = |item: &SyntaxNode| {
        let head_end = item
            .children()
            .find(|it| it.kind() == Body)
            .map_or(item.text_range().end(), |it| it.text_range().start());
        matches!(item.kind(), Plan | Rule)
            && item.text_range().start() <= selection.end()
            && selection.start() < head_end
    };
    let mut items: Vec<SyntaxNode> = parent
        .children()
        .skip_while(|it| !is_touched(it))
        .take_while(|it| it.text_range().start() <= selection.end())
        .collect();
    items.truncate(items.iter().rposition(is_touched)? + 1);
    Some(items)
}

/// Beside the file, and named for the first thing that the plans are for.
fn new_path(db: &dyn Db, file: File, range: TextRange) -> Option<PathBuf> {
    let is_head = |it: &&Mention| {
        it.sort != Sort::Label
            && matches!(it.role, Role::Defines | Role::Reacts)
            && tree::is_word(&it.subject.name, char::is_ascii_lowercase)
    };
    let head = mentions_in(db, file, range).iter().find(is_head).map_or("more", |it| &it.subject.name);
    let (stem, ending) = if file::format(db, file) == Format::AgentSpeak {
        (format!("{head}_plans"), "asl")
    } else {
        (format!("{head}_rules"), "2apl")
    };
    let path = |stem: &str| file.folder(db).join(stem).with_extension(ending);
    file.exists(db).then(|| path(&placement::fresh_name(&stem, |stem| db.file(&path(stem)).exists(db))))
}

/// An include with no namespace loads into the one around it, and its plans take its place in the library.
fn plans(
    db: &dyn Db,
    file: File,
    items: &[SyntaxNode],
    range: TextRange,
    path: &Path,
) -> Option<(Vec<Edit>, String)> {
    // An included file inherits neither the names of local namespaces nor registered functions.
    let needs_this_file = |it: &Mention| {
        let is_named =
            it.qualifier.prefix.is_some_and(|prefix| !matches!(&file.text(db)[prefix], "::" | "this_ns::"));
        (is_named && matches!(it.qualifier.namespace, NamespaceExpr::Local(_)))
            || (it.sort == Sort::Function && actions::function(&it.subject.name).is_none())
    };
    let parent = items[0].parent()?;
    // In a block that follows its `local` declaration the plans are mangled, but an include is not.
    let block_name =
        mentions_in(db, file, parent.text_range()).first().filter(|_| parent.kind() != SyntaxKind::Root);
    let is_declared_before = block_name
        .is_some_and(|it| matches!(it.qualifier.namespace, NamespaceExpr::Local(_)))
        && !parent.first_child()?.to_string().contains("local");
    let has_directive =
        items.iter().any(|it| matches!(it.kind(), SyntaxKind::Directive | SyntaxKind::DirectiveBlock));
    if has_directive || is_declared_before || mentions_in(db, file, range).iter().any(needs_this_file) {
        return None;
    }
    let include = Include {
        path: Default::default(),
        target: IncludeTarget::Namespace(NamespaceExpr::OWN),
        at_run_time: false,
        in_block: parent.kind() != SyntaxKind::Root,
    };
    let lookups: Vec<Lookup> =
        Lookup::all(db, file, Some(&include), Reach::All).into_iter().map(Lookup::without_guesses).collect();
    let exists = |sought: &Path| sought == path || db.file(sought).exists(db);
    let name = name_for(path, None, &lookups, &Existing(&exists))?;
    if lookups.iter().any(|it| it.find(&name, &Existing(&exists)).as_deref() != Some(path)) {
        return None;
    }
    // Beliefs and goals among the plans stay, since their order across files is another.
    let piece = |item: &SyntaxNode| {
        let range = TextRange::new(placement::start_of(db, file, item), placement::end_of(db, file, item));
        (
            range,
            placement::moved_text(db, file, range, tree::indentation(file.text(db), range.start()).len(), ""),
        )
    };
    let indent = tree::indentation(file.text(db), range.start());
    let (mut kept, mut moved) = (format!("{{ include(\"{name}\") }}"), String::new());
    let mut done = range.start();
    for item in items {
        let (own, text) = piece(item);
        let between = placement::moved_text(
            db,
            file,
            tree::trimmed(file.text(db), TextRange::new(done.min(own.start()), own.start())),
            indent.len(),
            "",
        );
        let text = if between.is_empty() { text } else { format!("{between}\n\n{text}") };
        match item.kind() {
            SyntaxKind::Plan => moved += &format!("{}{text}\n", if moved.is_empty() { "" } else { "\n" }),
            _ => kept += &format!("\n{indent}{text}"),
        }
        done = own.end();
    }
    Some((vec![Edit::replace(db, file, range, &kept)], moved))
}

/// Merged rules come after the includer's own, so none that stays behind may compete with those that move.
fn rules(
    db: &dyn Db,
    file: File,
    items: &[SyntaxNode],
    range: TextRange,
    path: &Path,
) -> Option<(Vec<Edit>, String)> {
    let section = Section::cast(items[0].parent()?)?;
    let heads = |range| {
        let defined = mentions_in(db, file, range)
            .iter()
            .filter(|it| it.role == Role::Defines && it.sort == Sort::Procedure);
        defined.map(|it| &it.subject).collect::<Vec<_>>()
    };
    let same_kind = placement::sections(db, file).filter(|it| it.kind() == section.kind());
    let mut later = same_kind.flat_map(|it| it.entries()).filter(|it| it.range().start() >= range.end());
    let moved_heads = heads(range);
    if later.any(|it| {
        section.kind() != SectionKind::PcRules
            || heads(it.range()).iter().any(|head| moved_heads.contains(head))
    }) {
        return None;
    }
    let (name, is_newer) = (path.file_name()?.to_string_lossy(), placement::is_newer(db, file));
    let removed = match items.last()?.next_sibling() {
        Some(_) => {
            let rest = file.text(db)[range.end().into()..].trim_start();
            range.cover_offset(TextSize::of(file.text(db)) - TextSize::of(rest))
        }
        None if section.entries().count() == items.len() => range.cover(section.range()),
        None => range.cover_offset(TextSize::of(file.text(db)[..range.start().into()].trim_end())),
    };
    let first_include = placement::sections(db, file)
        .filter(|it| it.kind() == SectionKind::Include)
        .flat_map(|it| it.entries())
        .next();
    let mut include = match first_include {
        Some(first) => Edit::insert(db, file, first.range().start(), &format!("{name}, ")),
        None => placement::section_at_top(
            db,
            file,
            SectionKind::Include,
            &format!("{name}{}", if is_newer { ";" } else { "" }),
        ),
    };
    let mut edits = Vec::new();
    if include.range.start() == removed.start() {
        include.range = removed;
    } else {
        edits.push(Edit::replace(db, file, removed, ""));
    }
    edits.push(include);
    let moved = placement::moved_text(
        db,
        file,
        range,
        tree::indentation(file.text(db), range.start()).len(),
        placement::INDENT,
    );
    Some((edits, format!("{}\n{}{moved}\n", twoapl_header(section.kind(), is_newer), placement::INDENT)))
}
