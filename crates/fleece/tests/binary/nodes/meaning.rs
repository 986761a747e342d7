//! A program does on several nodes what it does in one process.

use expect_test::{Expect, expect};

use super::greeting;
use super::processes::Server;
use crate::folder::Folder;
use crate::transcript::by_agent;

fn prints(output: &str) -> String {
    by_agent(&output.lines().filter(|line| line.starts_with('[')).collect::<Vec<_>>().join("\n")).join("\n")
}

/// The first file is the project.
fn check_beside_one_process(files: &[(&str, &str)], nodes: &[&str], expected: Expect) {
    let (server, folder, arguments) = (Server::start(), Folder::with(files), format!("run {}", files[0].0));
    let output = server.run(&folder, &arguments, nodes);
    expected.assert_eq(&output);
    assert_eq!(prints(&output), prints(&folder.fleece(&arguments)));
    assert_eq!(server.streams(), Vec::<String>::new());
}

const TWO: (&str, &str) = ("m.mas2j", r#"MAS m { agents: ann at "a"; bob at "b"; }"#);

#[test]
#[ignore = "needs nats-server"]
fn nodes_start_in_any_order_and_lose_no_early_message() {
    let (server, folder) = (Server::start(), greeting());
    for [first, last] in [["a", "b"], ["b", "a"]] {
        let mut early = server.node(&folder, &format!("run m.mas2j --node {first}"));
        early.wait_for(&format!("waiting for the node `{last}`"));
        let output = server.finish([server.node(&folder, &format!("run m.mas2j --node {last}")), early]);
        assert_eq!(
            (prints(&output).as_str(), output.matches("--- stderr\n--- exit 0").count()),
            ("[bob] hello(ann)", 2)
        );
    }
}

#[test]
#[ignore = "needs nats-server"]
fn every_performative_crosses_with_namespaces_and_plans() {
    let ann = r#"
        !go.
        +!go <- .send(bob, tell, shop::price(tea, 3.5)[fresh]); .send(bob, tell, ~open("to\"day", [1, 2 | T]));
            .send(bob, askOne, shop::price(tea, _), shop::One); .print(shop::One);
            .send(bob, askAll, stock(_), All); .print(All);
            .send(bob, untell, shop::price(tea, 3.5)[fresh]);
            .send(bob, askAll, shop::price(tea, _), None); .print(None);
            .send(bob, signal, bell);
            .send(bob, tellHow, {@twice +!twice(X) : X > 0 <- Y = X * 2; .print(Y)});
            .send(bob, askHow, {+!twice(_)}, Plans); .length(Plans, N); .print(plans(N));
            .send(bob, achieve, twice(21)); .send(bob, achieve, nap); .wait(napping);
            .send(bob, unachieve, nap); .send(bob, untellHow, twice);
            .send(bob, askHow, {+!twice(_)}, Left); .print(Left);
            .send(bob, askHow, {+!taught}); .wait(.relevant_plans({+!taught}, [_])); !taught;
            .send(bob, askOne, stock(_)); .wait(stock(S)); .print(stock(S)).
    "#;
    let bob = r#"
        stock(tea). stock(milk).
        +~open(Day, [_, Second | _]) <- .print(Day, Second).
        +bell[source(S)] <- .print(bell(S)).
        +!nap <- .send(ann, tell, napping); .wait(600000); .print(overslept).
        +!taught <- .print(learnt).
    "#;
    check_beside_one_process(
        &[TWO, ("ann.asl", ann), ("bob.asl", bob)],
        &["a", "b"],
        expect![[r#"
            [ann] shop::price(tea,3.5)[fresh,source(bob)[source(ann)]]
            [ann] [stock(tea)[source(bob)],stock(milk)[source(bob)]]
            [ann] []
            [ann] plans(1)
            [ann] []
            [ann] learnt
            [ann] stock(tea)
            --- stderr
            --- exit 0
            [bob] to"day2
            [bob] bell(ann)
            [bob] 42
            --- stderr
            --- exit 0
        "#]],
    );
}

#[test]
#[ignore = "needs nats-server"]
fn broadcast_names_and_the_directory_span_the_nodes() {
    let boss = r#"
        !go.
        +!go <- .all_names(All); .sort(All, Sorted); .print(Sorted); .broadcast(achieve, offer);
            .wait(.count(listed[source(_)], 3));
            .df_search(cleaning, Found); .sort(Found, Providers); .print(Providers);
            .create_agent(late, "hand.asl"); .send(far, achieve, greet(late)); .wait(greeted);
            .kill_agent(hand1); .send(far, askOne, colleagues(_), Left); .print(Left).
    "#;
    let hand = r#"
        colleagues(Sorted) :- .all_names(All) & .sort(All, Sorted).
        +!offer[source(S)] <- .df_register(cleaning); .send(S, tell, listed).
        +!greet(Other) <- .send(Other, tell, hello).
        +hello[source(S)] <- .print(hello(S)); .send(boss, tell, greeted).
    "#;
    let project = r#"MAS m { agents: boss; hand #2 at "a"; far hand.asl at "b"; idle at "c"; }"#;
    let files = [("m.mas2j", project), ("boss.asl", boss), ("hand.asl", hand), ("idle.asl", "+!offer.")];
    check_beside_one_process(
        &files,
        &["a", "b", "c"],
        expect![[r#"
        [boss] [boss,far,hand1,hand2,idle]
        [boss] [far,hand1,hand2]
        [late] hello(far)
        [boss] colleagues([boss,df,far,hand2,idle,late])[source(far)]
        --- stderr
        --- exit 0
        --- stderr
        --- exit 0
        --- stderr
        --- exit 0
    "#]],
    );
}

#[test]
#[ignore = "needs nats-server"]
fn the_environment_is_on_the_first_node_and_serves_all() {
    let world = "level(0). percept(Agent, mine(N)) :- own::poured(Agent, N).
        +!pour(N)[source(Agent)] : level(L) & L + N <= 5 <- -+level(L + N); +own::poured(Agent, N).";
    let bob =
        "!go. +!go : level(Start) <- .print(Start); pour(3); ?level(L); ?mine(M); .print(L, M); pour(9).
        -!go[error(E)] <- .print(E).";
    let files = [
        ("m.mas2j", r#"MAS m { environment: tank at "a" agents: bob at "b"; ann at "c"; }"#),
        ("tank.env.asl", world),
        ("ann.asl", "+level(3) : not mine(_) <- .print(seen)."),
        ("bob.asl", bob),
    ];
    check_beside_one_process(
        &files,
        &["a", "b", "c"],
        expect![[r#"
        --- stderr
        --- exit 0
        [bob] 0
        [bob] 33
        [bob] action_failed
        --- stderr
        --- exit 0
        [ann] seen
        --- stderr
        --- exit 0
    "#]],
    );
}

#[test]
#[ignore = "needs nats-server"]
fn both_languages_act_in_another_nodes_blockworld() {
    let bob =
        "!go. +!go <- enter(1, 0, red); east; ?position(X, Y); senseAllBombs(Bombs); .print(X, Y, Bombs).";
    let project = r#"MAS m { environment: blockworld("bombs=2,0") agents: ann at "a"; bob at "b"; }"#;
    check_beside_one_process(
        &[("m.mas2j", project), ("ann.asl", ""), ("bob.asl", bob)],
        &["a", "b"],
        expect![[r#"
            --- stderr
            --- exit 0
            [bob] 20[[default,2,0]]
            --- stderr
            --- exit 0
        "#]],
    );

    let project = r#"<apaplmas>
        <environment name="blockworld" file="blockworld.jar" at="a"><parameter key="bombs" value="2,0"/></environment>
        <agent name="taker" file="taker.2apl" at="b"/><agent name="watcher" file="watcher.2apl" at="c"/>
    </apaplmas>"#;
    let taker = "pcrules: message(_, inform, _, _, here) <- true | {
        @blockworld(enter(2, 0, red), _); @blockworld(pickup(), R); print(R); }";
    let watcher = "plans: @blockworld(enter(0, 0, blue), _); send(taker, inform, here);
        pcrules: event(bombRemovedAt(X, Y), blockworld) <- true | { print(gone(X, Y)); }";
    let files = [("m.mas", project), ("taker.2apl", taker), ("watcher.2apl", watcher)];
    check_beside_one_process(
        &files,
        &["a", "b", "c"],
        expect![[r#"
        --- stderr
        --- exit 0
        [taker] [true]
        --- stderr
        --- exit 0
        [watcher] gone(2, 0)
        --- stderr
        --- exit 0
    "#]],
    );
}

#[test]
#[ignore = "needs nats-server"]
fn a_stop_ends_all_nodes_with_its_status_after_the_last_words() {
    let ann = r#"!spin. +!spin <- !!spin. +bye <- .print("bye")."#;
    let bob = "!go. +!go <- .send(ann, tell, bye); .stopMAS(0, 3).";
    let folder = Folder::with(&[TWO, ("ann.asl", ann), ("bob.asl", bob)]);
    expect![[r#"
        [ann] bye
        --- stderr
        --- exit 3
        --- stderr
        --- exit 3
    "#]]
    .assert_eq(&Server::start().run(&folder, "run m.mas2j", &["a", "b"]));
}

#[test]
#[ignore = "needs nats-server"]
fn mangled_names_of_different_nodes_differ() {
    let agent = r#"
        { include("secret.asl", first) }
        !go.
        +!go <- for (.range(I, 1, 4)) { .concat(n, I, Name); .term2string(N, Name); .include("secret.asl", N); }.
    "#;
    let secret = "{ namespace(own, local) } !show. +!show <- .print(own::mark).";
    let project = r#"MAS m { agents: ann x.asl at "a"; bob x.asl at "b"; cy x.asl at "c"; }"#;
    let folder = Folder::with(&[("m.mas2j", project), ("x.asl", agent), ("secret.asl", secret)]);
    let output = prints(&Server::start().run(&folder, "run m.mas2j", &["a", "b", "c"]));
    let names: std::collections::BTreeSet<_> =
        output.lines().filter_map(|line| line.split_once("] #")).map(|it| it.1).collect();
    assert_eq!((output.lines().count(), names.len()), (15, 15), "{output}");
}

#[test]
#[ignore = "needs nats-server"]
fn twoapl_messages_cross_and_an_instance_does_not() {
    let maker = "plans: create(puzzle, Id); send(taker, request, solve(Id));";
    let taker =
        "pcrules: message(From, request, _, _, solve(Id)) <- true | { print(asked(From)); Id.B(clue(_)); }";
    let folder = Folder::with(&[
        ("m.mas", "maker : maker at \"a\"\ntaker : taker at \"b\"\n"),
        ("maker.2apl", maker),
        ("taker.2apl", taker),
        ("puzzle.2apl", "beliefs: clue(7)."),
    ]);
    expect![[r#"
        --- stderr
        --- exit 0
        [taker] asked(maker)
        --- stderr
        warning: taker: `puzzle#2` is on the node `a`, and only agents there can use it
          --> taker.2apl:1:82
        warning: taker: the run ended with a plan blocked at `puzzle#2.B(clue(_))`: `puzzle#2` is on the node `a`, and only agents there can use it
          --> taker.2apl:1:82
          in message(maker, request, prolog, aplFunction, solve(puzzle#2)) at taker.2apl:1:82 with From = maker, Id = puzzle#2
        --- exit 0
    "#]].assert_eq(&Server::start().run(&folder, "run m.mas", &["a", "b"]));
}

#[test]
#[ignore = "needs nats-server"]
fn a_message_may_be_larger_than_the_server_allows() {
    let ann = "!go. +!go <- .findall(item(I), .range(I, 1, 20000), All); .send(bob, tell, all(All)).";
    let folder = Folder::with(&[TWO, ("ann.asl", ann), ("bob.asl", "+all(All) <- .print(.length(All)).")]);
    let output = Server::with("max_payload: 4096").run(&folder, "run m.mas2j", &["a", "b"]);
    assert_eq!(prints(&output), "[bob] 20000", "{output}");
}

#[test]
#[ignore = "needs nats-server"]
fn a_node_is_traced_and_explained_by_itself() {
    let (server, folder) = (Server::start(), greeting());
    server.finish(
        ["a", "b"]
            .map(|name| server.node(&folder, &format!("run m.mas2j --trace {name}.jsonl --node {name}"))),
    );
    let mut ask = folder.command("inspect b.jsonl --ask");
    let answer = String::from_utf8(ask.arg("why hello").output().unwrap().stdout).unwrap();
    // The round in which a message comes from another node depends on timing.
    let round: u64 = answer.split_whitespace().find_map(|word| word.strip_suffix(',')?.parse().ok()).unwrap();
    assert_eq!(
        answer,
        format!("bob:\n  hello[source(ann)]\n    in round {round}, ann sent `tell hello` to bob\n")
    );
    assert_eq!(folder.fleece("inspect a.jsonl --html a.html"), "--- stderr\nwrote a.html\n--- exit 0\n");
}
