use expect_test::{Expect, expect};
use fleece_ide::Severity;

use crate::fixture::Fixture;

fn report(text: &str) -> String {
    let fixture = Fixture::new(text);
    let mut report = String::new();
    for path in fixture.snapshot.with_files_used(&fixture.paths) {
        for it in fixture.snapshot.diagnostics(&path).iter().filter(|it| it.severity != Severity::Hint) {
            report += &fixture.show(&path, it.range);
            report += &format!("{:?}[{}] {}\n", it.severity, it.code, it.full_message());
        }
    }
    report
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&report(text));
}

#[test]
fn sound_layouts_have_no_diagnostics() {
    let layouts = [
        // No project at all, and includes that count from a folder above.
        "//- src/agt/a.asl\n{ include(\"inc/b.asl\") }\n//- src/agt/inc/b.asl\n{ include(\"inc/c.asl\") }\n//- src/agt/inc/c.asl\n",
        "//- one.mas2j\nMAS one { agents: a; }\n//- two.mas2j\nMAS two { agents: b a.asl; }\n//- a.asl\n@l +!g.",
        "//- a.asl\n{ include(\"$jacamoJar/templates/common-cartago.asl\") } { include(\"$moise/asl/org-obedient.asl\") }",
        "//- a.asl\n{ include(\"b.asl\", x) } { include(\"b.asl\", y) } { include(\"b.asl\", y) }\n//- b.asl\n@l +!g.",
        "//- a.asl\n+!save <- .save_agent(\"saved.asl\"). +!restore <- .include(\"saved.asl\").",
        "//- a.asl\n{ include(\"k.pl\") }\n//- k.pl\nc :- b & not d.",
        "//- m.mas2j\nMAS m { agents: a; absent #0; }\n//- a.asl\n//- all.asl\n//- old/all.asl\n{ include(\"all.asl\") }",
        "//- a.asl\n{ include(\"b.asl\") } { include(\"b.asl\") }\n//- b.asl\n@l +!g(_1).",
        "//- a.asl\n+!reload <- .include(\"a.asl\").",
        "//- fleece.toml\ndialect = \"jason2\"\n//- a.asl\n+!g <- .print(a) .print(b).",
    ];
    for layout in layouts {
        assert_eq!(report(layout), "", "{layout}");
    }
}

#[test]
fn a_missing_include() {
    check(
        r#"
//- main.mas2j
MAS m { agents: a; }
//- a.asl
{ include("gone.asl") }
+!g <- .include("near.asl", n); .include("Case.asl").
//- lib/near.asl
//- case.asl
"#,
        expect![[r#"
    a.asl:1: { include(«"gone.asl"») }
    Error[unresolved-include] cannot find `gone.asl` when main.mas2j runs
    help: create it, or add its folder to the project's `aslSourcePath`
    a.asl:2: +!g <- .include(«"near.asl"», n); .include("Case.asl").
    Error[unresolved-include] cannot find `near.asl` when main.mas2j runs
    help: there is a `lib/near.asl`; if that is meant, add "lib" to the project's `aslSourcePath`
    a.asl:2: +!g <- .include("near.asl", n); .include(«"Case.asl"»).
    Warning[unresolved-include] cannot find `Case.asl` when main.mas2j runs
    help: the file is `case.asl`; only Windows and macOS take that for the same name
"#]],
    );
}

#[test]
fn an_include_that_only_one_project_finds() {
    check(
        r#"
//- good.mas2j
MAS good { agents: a; aslSourcePath: "lib"; }
//- bad.mas2j
MAS bad { agents: a; }
//- a.asl
{ include("b.asl") }
//- lib/b.asl
"#,
        expect![[r#"
    a.asl:1: { include(«"b.asl"») }
    Error[unresolved-include] cannot find `b.asl` when bad.mas2j runs
    help: there is a `lib/b.asl`; if that is meant, add "lib" to the project's `aslSourcePath`
"#]],
    );
}

#[test]
fn each_include_of_a_cycle() {
    check(
        r#"
//- a.asl
{ include("b.asl") }
//- b.asl
{ include("a.asl", again) }
"#,
        expect![[r#"
    a.asl:1: { include(«"b.asl"») }
    Error[include-cycle] this file includes itself: a.asl → b.asl → a.asl
    help: remove one of these includes, or move what the files share into another
    b.asl:1: { include(«"a.asl"», again) }
    Error[include-cycle] this file includes itself: b.asl → a.asl → b.asl
    help: remove one of these includes, or move what the files share into another
"#]],
    );
}

#[test]
fn a_label_used_twice_in_one_namespace() {
    check(
        r#"
//- a.asl
{ include("b.asl") }
@go +!walk.
//- b.asl
@go +!run.
"#,
        expect![[r#"
    b.asl:1: @«go» +!run.
    Error[duplicate-label] in agent a, a plan of a.asl also has the label `go`
    help: rename one of them, or load the files into different namespaces
"#]],
    );
}

#[test]
fn a_program_or_module_that_is_not_there() {
    check(
        r#"
//- main.mas2j
MAS m { agents: ghost; }
//- main.mas
a : real
b : unreal
//- real.2apl
Plans: create(helper, h)
"#,
        expect![[r#"
    main.mas:2: b : «unreal»
    Error[unknown-module] cannot find `unreal.2apl`
    help: check the name, or create the file
    main.mas2j:1: MAS m { agents: «ghost»; }
    Error[unknown-module] cannot find `ghost.asl`
    help: create it, or add its folder to the project's `aslSourcePath`
    real.2apl:1: Plans: create(«helper», h)
    Error[unknown-module] cannot find `helper.2apl` when main.mas runs
    help: check the name, or create the file
"#]],
    );
}

#[test]
fn a_broken_project_proves_nothing_missing() {
    check(
        r#"
//- main.mas2j
MAS m { agents: a; aslSourcePath "lib"; }
//- lib/a.asl
"#,
        expect![[r#"
    main.mas2j:1: MAS m { agents: a; aslSourcePath «"lib"»; }
    Error[syntax] expected `:`, but found `"lib"`
"#]],
    );
}

#[test]
fn a_wrong_setting() {
    check(
        r#"
//- fleece.toml
dialect = "jason4"
//- a.asl
"#,
        expect![[r#"
    fleece.toml:1: dialect = «"jason4"»
    Error[config] unknown variant `jason4`, expected one of `jason3`, `jason2`, `python`
"#]],
    );
}
