use expect_test::expect;

use crate::folder::Folder;

fn counter() -> Folder {
    Folder::with(&[
        ("a.asl", "{ include(\"count.asl\", c) }\n!c::tick.\n!idle.\n+!idle <- .wait(never).\n"),
        ("count.asl", "{ namespace(own, local) }\n+!tick <- +own::count(1); .print(ticked).\n"),
    ])
}

#[test]
fn inspect_shows_beliefs_by_namespace_and_what_waits() {
    expect![[r#"
        [a] ticked

        agent a, after 3 cycles
          modules
            a.asl as default
            count.asl as c
          beliefs in #1own, local to count.asl as c
            #1own::count(1)[source(self)]
          intention 2, waiting for `never` to hold
            +!idle at a.asl:4:11
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&counter().fleece("inspect a.asl"));
}

#[test]
fn a_run_says_what_still_waits_and_dumps_its_state() {
    let folder = counter();
    expect![[r#"
        [a] ticked
        --- stderr
        warning: a: the run ended while an intention waited for `never` to hold
          --> a.asl:4:11
          in +!idle at a.asl:4:11
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("run a.asl --dump-state state.json"));
    expect![[r##"
        {
          "version": 1,
          "status": "quiet",
          "agents": {
            "a": {
              "beliefs": [
                "#1own::count(1)[source(self)]"
              ],
              "rules": [],
              "goals": [
                "idle[source(self)]"
              ],
              "events": [],
              "intentions": [
                {
                  "id": 2,
                  "waits_for": "`never` to hold",
                  "plans": [
                    {
                      "trigger": "+!idle",
                      "step": ".wait(never)",
                      "place": {
                        "file": "a.asl",
                        "line": 4,
                        "column": 11
                      },
                      "bindings": {}
                    }
                  ]
                }
              ],
              "mail": [],
              "loads": [
                {
                  "file": "a.asl",
                  "namespace": "default",
                  "locals": []
                },
                {
                  "file": "count.asl",
                  "namespace": "c",
                  "locals": [
                    "#1own"
                  ]
                }
              ],
              "cycles": 3
            }
          },
          "environments": {}
        }
    "##]]
    .assert_eq(&folder.read("state.json"));
}

#[test]
fn a_program_with_a_syntax_error_does_not_start() {
    let folder = Folder::with(&[("a.asl", "!g.\n+!g <- .print(a) .print(b).")]);
    expect![[r#"
        --- stderr
        error: missing `;` after this statement
          --> a.asl:2:17
          help: add `;`. Jason 2 did without it: for such code, put `dialect = "jason2"` in fleece.toml
        --- exit 1
    "#]]
    .assert_eq(&folder.fleece("run a.asl"));
}

#[test]
fn the_limit_on_cycles_is_a_normal_end() {
    let folder = Folder::with(&[("a.asl", "!g(1). +!g(N) <- .print(N); !g(N + 1).")]);
    expect![[r#"
        [a] 1
        [a] 2
        [a] 3
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("run a.asl --max-cycles 5"));
}
