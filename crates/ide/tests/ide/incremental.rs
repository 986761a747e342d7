//! After any edits, the answers are those of a server that has just started.

use std::path::{Path, PathBuf};

use fleece_workspace::discover;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

use crate::examples::{Answers, Texts, about_file, at_position, examples, host_of};

/// They bring in and take out each thing that one file can know of another.
const SNIPPETS: [&str; 22] = [
    "",
    ".",
    ";",
    "\"",
    "(",
    "}",
    "/*",
    "x",
    "own::",
    "!fresh; ",
    "+G; ",
    "act; ",
    ".pri",
    "\n+!fresh.\n",
    "\n@twice +!a.\n",
    "\n@twice +!b.\n",
    "{ namespace(own, local) }\n",
    "{ include(\"tender.asl\", t) }\n",
    ".send(A, tellHow, P); ",
    "\nInclude: legs\n",
    "\nInterface: at(X)\n",
    "create(chart, C); C.adopta(at(1)); ",
];

#[derive(Clone, Debug)]
enum Edit {
    /// So many bytes give way to a snippet.
    Type(usize, &'static str),
    DeleteLine,
    /// From any file.
    PasteLine(Index, Index),
    Revert,
    /// The file on disk is again as it was at the start.
    Close,
    /// It leaves the workspace's members, or comes back.
    ToggleMember,
    Dialect(&'static str),
    /// Pushes the files that were edited into the index of names.
    ManyOthers,
}

fn edits() -> impl Strategy<Value = Vec<(Index, Index, Edit)>> {
    let edit = prop_oneof![
        8 => (0..6usize, select(&SNIPPETS[..])).prop_map(|(length, text)| Edit::Type(length.saturating_sub(2), text)),
        4 => Just(Edit::DeleteLine),
        4 => any::<(Index, Index)>().prop_map(|(file, line)| Edit::PasteLine(file, line)),
        2 => Just(Edit::Revert),
        1 => Just(Edit::Close),
        1 => Just(Edit::ToggleMember),
        1 => select(&["", "dialect = \"python\""][..]).prop_map(Edit::Dialect),
        1 => Just(Edit::ManyOthers),
    ];
    proptest::collection::vec((any::<Index>(), any::<Index>(), edit), 1..16)
}

fn same(ours: Answers, fresh: Answers) -> TestCaseResult {
    for (ours, fresh) in ours.iter().zip(&fresh) {
        prop_assert_eq!(format!("{ours:?}"), format!("{fresh:?}"));
    }
    Ok(())
}

fn follow(original: &Texts, edits: Vec<(Index, Index, Edit)>) -> TestCaseResult {
    let (mut host, mut texts) = (host_of(original), original.clone());
    let paths: Vec<PathBuf> = original.keys().cloned().collect();
    let mut members = paths.clone();
    for (step, (file, place, edit)) in edits.into_iter().enumerate() {
        let path = file.get(&paths);
        let mut text = texts[path].to_string();
        let at = text.floor_char_boundary(place.index(text.len() + 1));
        let line = text[..at].rfind('\n').map_or(0, |it| it + 1);
        match edit {
            Edit::Type(length, typed) => text.replace_range(at..text.ceil_char_boundary(at + length), typed),
            Edit::DeleteLine => {
                text.replace_range(line..text[at..].find('\n').map_or(at, |it| at + it + 1), "")
            }
            Edit::PasteLine(from, nth) => {
                let lines: Vec<&str> = original[from.get(&paths)].split_inclusive('\n').collect();
                text.insert_str(line, lines[nth.index(lines.len())]);
            }
            Edit::Revert => text = original[path].to_string(),
            Edit::Close => {
                host.reload(path);
                text = original[path].to_string();
            }
            Edit::ToggleMember => {
                match members.binary_search(path) {
                    Ok(index) => drop(members.remove(index)),
                    Err(index) => members.insert(index, path.clone()),
                }
                host.set_members(&members);
            }
            Edit::Dialect(setting) => {
                host.set_text(&path.with_file_name("fleece.toml"), setting.into());
                texts.insert(path.with_file_name("fleece.toml"), setting.into());
            }
            Edit::ManyOthers => {
                (0..40).for_each(|it| {
                    host.set_text(&path.with_file_name(format!("{it}.asl")), format!("p({step}).").into())
                });
            }
        }
        if *host.snapshot().text(path) != text {
            host.set_text(path, text.as_str().into());
        }
        let at = text.floor_char_boundary(at);
        texts.insert(path.clone(), text.into());
        let mut fresh = host_of(&texts);
        fresh.set_members(&members);
        let (ours, fresh) = (host.snapshot(), fresh.snapshot());
        for path in &paths {
            prop_assert_eq!(ours.diagnostics(path), fresh.diagnostics(path));
        }
        same(about_file(&ours, path), about_file(&fresh, path))?;
        same(at_position(&ours, path, at), at_position(&fresh, path, at))?;
    }
    Ok(())
}

fn try_edits(workspaces: &[Texts], cases: u32) {
    let config =
        Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let strategy = (0..workspaces.len(), edits());
    let outcome = TestRunner::new(config).run(&strategy, |(index, edits)| follow(&workspaces[index], edits));
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn incremental_answers_equal_fresh_ones() {
    try_edits(&examples(), 100);
}

/// The uses of a name in so many files are kept in another way.
#[test]
fn they_do_so_in_a_crowd() {
    let file = |name: String, text: String| (discover::absolute(&Path::new("/w").join(name)), text.into());
    let agent = |it: usize| {
        let plan = if it.is_multiple_of(2) { "+!greet." } else { "+!greet(_)." };
        file(
            format!("a{it}.asl"),
            format!("!go.\n+!go <- .send(a{}, achieve, greet).\n{plan}\n", (it + 70) % 140),
        )
    };
    let names: String = (0..140).map(|it| format!("a{it};\n")).collect();
    try_edits(
        &[(0..140)
            .map(agent)
            .chain([file("m.mas2j".into(), format!("MAS m {{ agents:\n{names}}}"))])
            .collect()],
        2,
    );
}
