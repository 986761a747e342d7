use expect_test::{Expect, expect};
use fleece_ide::CompletionKind;

use crate::fixture::{Fixture, counters, farm, office};

/// The labels, with no more than three of the many built-in ones.
fn check(fixture: Fixture, expected: Expect) {
    let (path, offset) = fixture.cursor();
    let items = fixture.snapshot.completions(path, offset, None).items;
    let (built_in, own): (Vec<_>, Vec<_>) =
        items.into_iter().partition(|it| it.kind == CompletionKind::BuiltIn);
    let labels: Vec<String> =
        own.into_iter().chain(built_in.into_iter().take(3)).map(|it| it.label).collect();
    expected.assert_eq(&labels.join(" "));
}

#[test]
fn an_item_has_parameters_and_a_comment_and_replaces_the_word() {
    let fixture = office(".send(clerk2, achieve, fi$0)", "");
    let (path, offset) = fixture.cursor();
    let found = fixture.snapshot.completions(path, offset, None);
    assert_eq!(&fixture.snapshot.lines(path).text()[found.range], "fi");
    assert_eq!(found.items[0].parameters, Some(vec!["Paper".to_owned()]));
    assert_eq!(found.items[0].documentation.as_deref(), Some("Puts a paper away."));
}

#[test]
fn a_lone_colon_opens_no_list() {
    let fixture = Fixture::new("//- a.asl\nb.\n+!g :$0");
    let (path, offset) = fixture.cursor();
    assert!(fixture.snapshot.completions(path, offset, Some(':')).items.is_empty());
    assert_eq!(fixture.snapshot.completions(path, offset, None).items[0].label, "b");
}

#[test]
fn a_namespace_shows_what_it_exports() {
    check(office("!tax::$0", ""), expect!["pay"]);
    check(office("?tax::r$0", ""), expect!["rate"]);
    check(office("tax::$0", ""), expect!["rate pay"]);
}

#[test]
fn goals_follow_a_bang_with_the_prefix_that_they_need() {
    check(office("!$0", ""), expect!["start tax::pay N tax::"]);
    check(office("true", "<- !$0own::round"), expect!["default own tax"]);
    check(office("true", "<- !own::$0round"), expect!["round"]);
    check(
        counters(".findall(X, $0seen(X), _)"),
        expect![
            "own::count ::seen cars::seen N X bikes:: cars:: default:: own:: not true false .abolish .asserta .assertz"
        ],
    );
}

#[test]
fn a_trigger_offers_the_goals_that_others_post() {
    check(office("true", "+!$0file(Paper)"), expect!["file Paper"]);
}

#[test]
fn a_message_knows_agents_performatives_and_the_receiver() {
    check(office(".send($0", ""), expect!["boss clerk1 clerk2 guard N"]);
    check(
        office(".send(guard, $0", ""),
        expect!["tell untell achieve unachieve askOne askAll askHow tellHow untellHow signal N"],
    );
    check(office(".send(guard, tell, $0", ""), expect!["alarm N tax::"]);
    check(office(".send(clerk1, achieve, $0", ""), expect!["file N tax::"]);
}

#[test]
fn actions_follow_a_dot_but_not_a_full_stop() {
    check(office(".map.$0", ""), expect![".map.clear .map.copy .map.create"]);
    check(office("X = math.$0", ""), expect!["math.abs math.acos math.asin"]);
    check(
        Fixture::new(
            r#"
//- a.asl
+!g <- .print(1).$0
"#,
        ),
        expect![[""]],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
+!g(X) <- move(X); $0
"#,
        ),
        expect!["move X if for while .abolish .asserta .assertz"],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
b. // !$0
"#,
        ),
        expect![[""]],
    );
}

#[test]
fn a_half_typed_plan_is_enough() {
    check(
        Fixture::new(
            r#"
//- a.asl
ready.
+!go(X) : ready & $0
+!stop <- if (X) { !
"#,
        ),
        expect!["ready X not true false .abolish .asserta .assertz"],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
+!go <- if (a) { !$0
+!stop.
"#,
        ),
        expect!["go stop"],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
seen(1).
+!go <- .findall(X, $0
"#,
        ),
        expect!["seen X not true false .abolish .asserta .assertz"],
    );
}

#[test]
fn directives_and_their_paths() {
    check(
        Fixture::new(
            r#"
//- a.asl
{ $0
"#,
        ),
        expect!["include namespace begin end register_function"],
    );
    check(
        office(r#".include("$0"#, ""),
        expect!["clerk.asl guard.asl lib/tax.asl $jasonJar/test/jason/inc/tester_agent.asl"],
    );
    check(
        office(r#".include("lib/$0")"#, ""),
        expect!["lib/tax.asl $jasonJar/test/jason/inc/tester_agent.asl"],
    );
    check(
        Fixture::new(
            r#"
//- a.asl
@l[$0] +!g.
"#,
        ),
        expect!["atomic breakpoint all_unifs test"],
    );
}

#[test]
fn twoapl_knows_actions_tests_and_environments() {
    check(farm("$0", ""), expect!["Move rest if while skip print send"]);
    check(farm("B($0", ""), expect!["at true not append arg assert"]);
    check(farm("if $0", ""), expect!["B G"]);
    check(farm("@$0", ""), expect!["blockworld"]);
    check(
        farm("@blockworld($0", ""),
        expect![
            "enter north south west east pickup drop sensePosition senseBombs senseTraps senseStones senseAllBombs senseAllTraps senseAllStones senseAgent senseAllAgent getSenseRange getWorldSize associateWith disassociateFrom getAllEntities getFreeEntities getAllPercepts"
        ],
    );
    check(farm("create($0", ""), expect!["hand"]);
    check(farm("create(hand, h); h.$0", ""), expect!["B G execute"]);
}

#[test]
fn twoapl_messages_and_interfaces() {
    check(farm("send($0", ""), expect!["boss hand"]);
    check(farm("send(hand, $0", ""), expect!["inform request agree refuse propose failure"]);
    check(farm("send(hand, request, $0", ""), expect!["dig"]);
    check(
        Fixture::new(
            r#"
//- a.2apl
Include: b
Interface: own(X), $0
Beliefs: own(1). more(2).
//- b.2apl
Interface: theirs(X)
Beliefs: hidden(1).
"#,
        ),
        expect!["more theirs"],
    );
    check(
        Fixture::new(
            r#"
//- a.2apl
Include: $0
//- b.2apl
"#,
        ),
        expect!["b b.2apl"],
    );
    check(
        Fixture::new(
            r#"
//- a.2apl
beliefs: a.
pc$0
"#,
        ),
        expect!["a include: interface: beliefupdates: beliefs: goals: plans: pgrules: pcrules: prrules:"],
    );
}

#[test]
fn project_files() {
    check(
        Fixture::new(
            r#"
//- m.mas2j
MAS m { $0 }
//- bob.asl
+!work.
"#,
        ),
        expect![
            "infrastructure: environment: executionControl: agents: directives: classpath: aslSourcePath:"
        ],
    );
    check(
        Fixture::new(
            r#"
//- m.mas2j
MAS m { agents: bob $0
//- bob.asl
+!work.
"#,
        ),
        expect!["bob.asl agentClass agentArchClass beliefBaseClass at"],
    );
    check(
        Fixture::new(
            r#"
//- m.mas2j
MAS m { agents: bob [$0
//- bob.asl
+!work.
"#,
        ),
        expect!["beliefs goals events intBels nrcbp synchronised verbose bindings"],
    );
    check(
        Fixture::new(
            r#"
//- m.mas2j
MAS m { agents: bob [events=$0]; }
//- bob.asl
+!work.
"#,
        ),
        expect!["discard requeue retrieve"],
    );
    check(
        Fixture::new(
            r#"
//- m.mas2j
MAS m { agents: bob [goals="$0"]; }
//- bob.asl
+!work.
"#,
        ),
        expect!["work"],
    );
    check(
        Fixture::new(
            r#"
//- m.jcm
mas m {
  $0
}
//- bob.asl
+!work.
"#,
        ),
        expect!["agent workspace organisation institution asl-path: org-path: class-path: platform:"],
    );
    check(
        Fixture::new(
            r#"
//- m.jcm
mas m { agent bob {
  $0
} }
//- bob.asl
+!work.
"#,
        ),
        expect![
            "beliefs: goals: events: intBels: nrcbp: synchronised: verbose: bindings: instances: join: focus: roles: ag-class: ag-arch: ag-bb-class:"
        ],
    );
    check(
        Fixture::new(
            r#"
//- m.jcm
mas m { agent bob { goals: $0 } }
//- bob.asl
+!work.
"#,
        ),
        expect!["work"],
    );
    check(
        Fixture::new(
            r#"
//- m.jcm
mas m { agent a : $0 }
//- bob.asl
+!work.
"#,
        ),
        expect!["bob.asl"],
    );
    check(
        Fixture::new(
            r#"
//- m.mas
a : $0
//- bob.2apl
"#,
        ),
        expect!["bob"],
    );
    check(
        Fixture::new(
            r#"
//- m.mas
<apaplmas><$0</apaplmas>
//- bob.2apl
"#,
        ),
        expect!["agent environment"],
    );
    check(
        Fixture::new(
            r#"
//- m.mas
<apaplmas><agent name="a" $0
//- bob.2apl
"#,
        ),
        expect!["file at"],
    );
    check(
        Fixture::new(
            r#"
//- m.mas
<apaplmas><agent name="a" file="$0"/></apaplmas>
//- bob.2apl
"#,
        ),
        expect!["bob.2apl"],
    );
}
