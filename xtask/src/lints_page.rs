//! `docs/lints.md`, made from the texts that `fleece explain` shows.

use fleece_ide::Lint;

const HEAD: &str = r#"# Diagnostics and lints

<!-- Made by `cargo xtask docs` from the files of crates/ide/src/diagnostics. -->

A false warning costs more than a missed one. So a lint reports only what is wrong wherever its file is loaded, and is silent
where plans, beliefs or agents may come at run time. It counts includers, messages, jar libraries, project files, and the words
of nearby Java, Python and organisation sources. [Testing](testing.md#lints-on-real-code) has the measured rates.

## Levels

A level is `allow`, `hint`, `warning` or `error`. Only errors change the exit status of `fleece check`. Set one in
[`fleece.toml`](projects.md#fleecetoml), or in a comment, which wins:

```
!reload;   // fleece: allow(no-plan-for-goal)

// fleece: error(singleton-variable, early-binding)
+!alone_it_counts_for(The, Next, Line).

// fleece: allow-file(plan-never-triggered)
```

`fleece check --fix` applies each fix of an error or warning that leaves no choice. It corrects a name of yours only if letters are swapped, doubled or
missing, since `pick` may be another word than `pack`. An editor offers all of them.

## Codes

| Code | Level | What it finds |
|---|---|---|
"#;

pub fn page() -> String {
    let row = |lint: &Lint| {
        format!("| [`{0}`](#{0}) | {1} | {2} |\n", lint.code, lint.severity.name(), lint.summary())
    };
    let section = |lint: &Lint| format!("\n### {}\n\n{}", lint.code, lint.explanation());
    Lint::all()
        .iter()
        .map(row)
        .chain(Lint::all().iter().map(section))
        .fold(HEAD.to_owned(), |page, part| page + &part)
}
