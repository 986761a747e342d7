//! `check --fix`, `explain` and `graph`.

use expect_test::expect;

use crate::folder::Folder;

#[test]
fn fix_mends_a_program_so_that_it_runs() {
    let folder = Folder::with(&[
        (
            "a.asl",
            "{ include(\"m.asl\", m) }\r\n!strat.\r\n+!start <- .myName(Me)\r\n  .print(Me); !total(Unused).\r\n",
        ),
        ("m.asl", "n(1). n(2).\n+!total(_) <- .count(n(_), N); .print(N).\n"),
    ]);
    expect![[r#"
        a.asl:4:25: hint[singleton-variable]: `Unused` is used only here

        --- stderr
        fixed 4 problems in a.asl
        fixed 1 problem in m.asl
        checked 2 files: 0 errors, 0 warnings, 1 hint
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("check --fix"));
    assert!(folder.read("a.asl").ends_with(".my_name(Me);\r\n  .print(Me); !m::total(Unused).\r\n"));
    assert_eq!(folder.fleece("run a.asl"), "[a] a\n[a] 2\n--- stderr\n--- exit 0\n");
}

#[test]
fn java_sources_are_found_from_the_project() {
    let folder = Folder::with(&[
        ("main.mas2j", "MAS m { environment: env.Grid agents: a; aslSourcePath: \"src/asl\"; }"),
        ("src/asl/a.asl", "+pos(_). +lost."),
        ("src/java/env/Grid.java", "addPercept(\"pos(1)\");"),
    ]);
    expect![[r#"
        src/asl/a.asl:1:11: hint[belief-never-added]: nothing adds the belief `lost/0`

        --- stderr
        checked 1 file: 0 errors, 0 warnings, 1 hint
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("check src/asl/a.asl"));
}

#[test]
fn explain_shows_one_code_or_all() {
    let folder = Folder::with(&[]);
    assert!(
        folder.fleece("explain unknown-receiver").starts_with("unknown-receiver (warning)\n\nA message to")
    );
    assert!(folder.fleece("explain").contains("\nsingleton-variable         hint     A variable that"));
    expect![[r#"
        --- stderr
        error: there is no lint `no_plan_for_goals`; did you mean `no-plan-for-goal`?
        --- exit 2
    "#]]
    .assert_eq(&folder.fleece("explain no_plan_for_goals"));
}

#[test]
fn graph_draws_loads_and_messages() {
    let folder = Folder::with(&[
        ("main.mas2j", "MAS m { environment: Grid(3) agents: a; b #2; }"),
        ("a.asl", "{ include(\"m.asl\", x) } +!g <- .include(\"m.asl\", y); .send(b1, achieve, h(1))."),
        ("b.asl", "+!h(_) <- .send(a, tell, done)."),
        ("m.asl", "{ namespace(own, local) }"),
    ]);
    expect![[r#"
        flowchart TD
          n4["environment<br>Grid"]
          subgraph g0 ["a"]
            n0["a.asl<br>in default"]
            n1["m.asl<br>in x<br>local: #35;1own"]
            n2["m.asl<br>in y<br>local: #35;#60;n#62;own"]
          end
          subgraph g1 ["b ×2"]
            n3["b.asl<br>in default"]
          end
          n0 --> n1
          n0 -->|".include"| n2
          n0 -.->|"!h/1"| n3
          n3 -.->|"done/0"| n0
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("graph main.mas2j"));
    expect![[r#"
        --- stderr
        error: cannot read none.asl: there is no such file
        --- exit 2
    "#]]
    .assert_eq(&folder.fleece("graph none.asl"));
}

#[test]
fn graph_draws_scopes_and_interfaces() {
    let folder = Folder::with(&[
        ("main.mas", "g : g @blockworld"),
        ("g.2apl", "Include: pump\nInterface: wet(B), own\nPlans: create(pump, spare); seclude(spare)"),
        ("pump.2apl", "Interface: wet(rose)"),
    ]);
    expect![[r#"
        digraph modules {
          node [shape=box];
          n3 [label="environment\nblockworld"];
          subgraph cluster_0 { label="g";
            n2 [label="pump.2apl\ninterface: wet/1"];
            subgraph cluster_1 { label="sharing scope";
              n0 [label="g.2apl\ninterface: own/0, wet/1"];
              n1 [label="pump.2apl\ninterface: wet/1"];
            }
          }
          n0 -> n1 [label=""];
          n0 -> n1 [label="wet/1", style=dotted, dir=none];
          n0 -> n2 [label="seclude spare"];
        }
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("graph main.mas --format dot"));
}

#[test]
fn fix_leaves_guesses_to_the_user() {
    let program =
        "{ include(\"m.asl\", m) }\n!s.\n+!s : not busy <- +m::busy; !pack; !pick; !pakc.\n+!pack.\n";
    let folder = Folder::with(&[("a.asl", program), ("m.asl", "")]);
    let report = folder.fleece("check --fix a.asl");
    assert_eq!(folder.read("a.asl"), program.replace("pakc", "pack"));
    assert!(report.contains("did you mean `pack`?") && report.contains("write `m::busy`"), "{report}");
}
