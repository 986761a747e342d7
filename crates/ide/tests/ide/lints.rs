//! In these texts `«»` is around each place that the lint must report, and it must report no other.

mod agentspeak;
mod levels;
mod modules;
mod twoapl;

use fleece_ide::{Edit, Lint};

use crate::fixture::Fixture;

/// Each file's text, after `change`.
fn texts(text: &str, change: impl Fn(&Fixture, &std::path::Path) -> Vec<Edit>) -> String {
    let fixture = Fixture::new(text);
    let files = text.split("//- ").skip(1).map(|file| {
        let (name, content) = file.split_once('\n').unwrap();
        let path = fixture.paths.iter().find(|path| path.ends_with(name));
        format!(
            "//- {name}\n{}",
            Edit::apply(content, &path.map(|path| change(&fixture, path)).unwrap_or_default())
        )
    });
    files.collect()
}

fn with_name(text: &str) -> String {
    if text.starts_with("//- ") { text.to_owned() } else { format!("//- a.asl\n{text}") }
}

#[track_caller]
fn check(code: &str, marked: &str) {
    assert!(Lint::named(code).is_ok());
    let marked = with_name(marked);
    let found = texts(&marked.replace(['«', '»'], ""), |fixture, path| {
        let all = fixture.snapshot.diagnostics(path);
        assert!(all.iter().all(|it| it.code != "syntax" || marked.contains("half typed")), "{all:#?}");
        let mark = |at, text: &str| Edit {
            path: path.into(),
            range: fleece_ide::TextRange::empty(at),
            text: text.into(),
        };
        all.iter()
            .filter(|it| it.code == code)
            .flat_map(|it| [mark(it.range.start(), "«"), mark(it.range.end(), "»")])
            .collect()
    });
    assert_eq!(found, marked);
}

/// After each first fix the text has `after` in place of `before`, and the lint finds nothing.
#[track_caller]
fn check_fix(code: &str, text: &str, before: &str, after: &str) {
    let text = with_name(text);
    let fixed = texts(&text, |fixture, path| {
        let found = fixture.snapshot.diagnostics(path).into_iter().filter(|it| it.code == code);
        found.flat_map(|it| it.fixes.into_iter().next().expect("a fix").edits).collect()
    });
    assert!(text.contains(before));
    assert_eq!(fixed, text.replacen(before, after, 1));
    check(code, &fixed);
}

#[test]
fn the_example_in_each_explanation_gives_its_code() {
    for lint in Lint::all().iter().filter(|lint| lint.code != "unreadable") {
        let explanation = lint.explanation();
        let fixture = Fixture::new(&explanation.split("```\n").nth(1).unwrap().replace("// file: ", "//- "));
        let found: Vec<_> =
            fixture.paths.iter().flat_map(|path| fixture.snapshot.diagnostics(path)).collect();
        assert!(found.iter().any(|it| it.code == lint.code), "{}: {found:#?}", lint.code);
    }
}

#[test]
fn slips_of_punctuation_have_fixes() {
    check_fix("syntax", "+!g <- .print(a)\n  .print(b).", "(a)", "(a);");
    check_fix("syntax", "+!g : a, b <- .print(a).", "a, b", "a & b");
    check_fix("syntax", "a\nb.", "a\n", "a.\n");
    check_fix("syntax", "//- a.2apl\nPlans: print(a)\n  print(b)", "(a)", "(a);");
}
