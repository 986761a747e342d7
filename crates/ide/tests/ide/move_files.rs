use expect_test::{Expect, expect};

use crate::changed::changed;
use crate::fixture::{Fixture, counters, office};

fn check(fixture: Fixture, from: &str, to: &str, expected: Expect) {
    let root = fixture.paths[0].parent().unwrap();
    expected.assert_eq(&changed(&fixture, &fixture.snapshot.move_files(&[(root.join(from), root.join(to))])));
}

#[test]
fn directives_and_actions_follow_a_module() {
    check(
        counters("!bikes::ti$0ck"),
        "counter.asl",
        "lib/tally.asl",
        expect![[r#"
        //- gate.asl
        { include("lib/tally.asl", bikes) }
        { include("lib/tally.asl", cars) }
        +!watch <- !bikes::tick; !cars::tick; !tick.
        +!tick.
        //- scout.asl
        +!watch(Kind) <- .include("lib/tally.asl", Kind).
    "#]],
    );
}

#[test]
fn an_agent_gets_the_file_that_its_name_implied() {
    check(
        office("true", ""),
        "guard.asl",
        "staff/watch.asl",
        expect![[r#"
        //- m.mas2j
        MAS m { agents: boss [goals="start(1)"]; clerk #2; guard ./staff/watch.asl; }
    "#]],
    );
    check(
        Fixture::new(
            r#"
//- m.jcm
mas m { agent a { goals: g } }
//- src/agt/a.asl
+!g <- .create_agent(b, "a.asl").
"#,
        ),
        "src/agt/a.asl",
        "src/agt/twin.asl",
        expect![[r#"
            //- m.jcm
            mas m { agent a : twin.asl { goals: g } }
            //- a.asl
            +!g <- .create_agent(b, "twin.asl").
        "#]],
    );
}

#[test]
fn a_folder_takes_its_files_and_the_source_path_along() {
    check(
        office("true", ""),
        "lib",
        "modules",
        expect![[r#"
        //- boss.asl
        { include("modules/tax.asl", tax) }
        +!start(N) <- .send(clerk1, achieve, file(N)); .send(guard, tell, alarm(N)); true.
    "#]],
    );
    check(
        Fixture::new(
            r#"
//- m.mas2j
MAS m { agents: a; aslSourcePath: "src"; }
//- src/a.asl
{ include("b.asl") }
//- src/b.asl
"#,
        ),
        "src",
        "agents",
        expect![[r#"
            //- m.mas2j
            MAS m { agents: a; aslSourcePath: "agents"; }
        "#]],
    );
}

#[test]
fn a_moved_file_keeps_its_own_includes() {
    check(
        Fixture::new(
            r#"
//- a.asl
{ include("b.asl") }
//- b.asl
"#,
        ),
        "a.asl",
        "old/a.asl",
        expect![[r#"
            //- a.asl
            { include("../b.asl") }
        "#]],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
{ include("b.asl") }
//- b.asl
"#,
        ),
        "b.asl",
        "inc/b.asl",
        expect![[r#"
            //- a.asl
            { include("inc/b.asl") }
        "#]],
    );
}

#[test]
fn twoapl() {
    check(
        Fixture::new(
            r#"
//- m.mas
a : a
b : b
//- a.2apl
Include: b
Plans: create(b, x)
//- b.2apl
Beliefs: p.
"#,
        ),
        "b.2apl",
        "c.2apl",
        expect![[r#"
            //- a.2apl
            Include: c
            Plans: create(c, x)
            //- m.mas
            a : a
            b : c
        "#]],
    );
    check(
        Fixture::new(
            r#"
//- m.mas
<apaplmas><agent name="a" file="a.2apl"><beliefs file="f.pl"/></agent></apaplmas>
//- a.2apl
include: g.pl;
//- f.pl
p.
//- g.pl
q.
"#,
        ),
        "f.pl",
        "kb/facts.pl",
        expect![[r#"
            //- m.mas
            <apaplmas><agent name="a" file="a.2apl"><beliefs file="kb/facts.pl"/></agent></apaplmas>
        "#]],
    );
}
