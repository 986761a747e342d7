//! Servers and nodes that die, and strangers on the server.

use expect_test::expect;

use super::greeting;
use super::processes::{Process, Server};
use crate::folder::Folder;

const PROJECT: (&str, &str) = ("m.mas2j", r#"MAS m { agents: ann at "a"; bob at "b"; }"#);

/// Each counts to the other, and checks what it hears.
fn counting() -> Folder {
    let agent = r#"
        heard(0). other(Other) :- .my_name(Me) & .member(Other, [ann, bob]) & Other \== Me.
        !go.
        +!go : other(Other) <- for (.range(I, 1, 3000)) { .send(Other, achieve, hear(I)); .wait(1); }.
        @[atomic] +!hear(I) : heard(I - 1) <- -+heard(I); if (I mod 500 == 0) { .print(I); }.
        +!hear(I) <- .print(out_of_order(I)).
    "#;
    Folder::with(&[PROJECT, ("ann.asl", agent), ("bob.asl", agent)])
}

/// `ann` asks, and `bob` never answers.
fn asking(server: &Server, options: &str) -> (Folder, [Process; 2]) {
    let ann = r#"!ask. +!ask <- .send(bob, askOne, answer(_), A); .print(A).
        -!ask[error(E), error_msg(Why)] <- .print(E, ": ", Why); .all_names(All); .print(All)."#;
    let bob = "+?answer(_) <- .print(thinking); .wait(600000).";
    let folder = Folder::with(&[PROJECT, ("ann.asl", ann), ("bob.asl", bob)]);
    let mut nodes =
        ["a", "b"].map(|name| server.node(&folder, &format!("run m.mas2j {options} --node {name}")));
    nodes[1].wait_for("thinking");
    (folder, nodes)
}

#[test]
#[ignore = "needs nats-server"]
fn messages_arrive_once_and_in_order_across_restarts_of_the_server() {
    let (mut server, folder) = (Server::start(), counting());
    let mut nodes = ["a", "b"].map(|name| server.node(&folder, &format!("run m.mas2j --node {name}")));
    nodes[1].wait_for("[bob] 500\n");
    server.kill();
    nodes.iter_mut().for_each(|node| node.wait_for("trying again"));
    server.resume();
    nodes[1].wait_for("[bob] 1000\n");
    server.kill();
    server.resume();
    for (name, node) in ["ann", "bob"].into_iter().zip(nodes) {
        let (output, counted) = (node.finish(), (1..=6).map(|it| format!("[{name}] {}\n", it * 500)));
        assert!(output.starts_with(&(counted.collect::<String>() + "--- stderr\n")), "{output}");
        assert!(output.ends_with("is back\n--- exit 0\n") && !output.contains("warning"), "{output}");
    }
}

#[test]
#[ignore = "needs nats-server"]
fn a_server_that_comes_back_empty_ends_the_run() {
    let mut server = Server::start();
    let (_folder, [a, _b]) = asking(&server, "");
    server.kill();
    server.lose_store();
    server.resume();
    expect![[r#"
        --- stderr
        lost the NATS server at 127.0.0.1:PORT; trying again
        the NATS server at 127.0.0.1:PORT is back
        error: the NATS server at 127.0.0.1:PORT has lost this node's mail
          help: mail outlives a restart only if the server keeps its store, as with `nats-server -js -sd FOLDER`
        --- exit 1
    "#]].assert_eq(&server.finish([a]));
}

#[test]
#[ignore = "needs nats-server"]
fn a_server_that_stays_away_ends_the_run() {
    let mut server = Server::start();
    let (_folder, [a, _b]) = asking(&server, "--node-timeout 1");
    server.kill();
    expect![[r#"
        --- stderr
        lost the NATS server at 127.0.0.1:PORT; trying again
        error: the NATS server at 127.0.0.1:PORT has been out of reach for 12 s
          help: a node waits longer with a higher `--node-timeout`
        --- exit 1
    "#]]
    .assert_eq(&server.finish([a]));
}

#[test]
#[ignore = "needs nats-server"]
fn a_dead_node_is_reported_and_asks_that_wait_on_it_fail() {
    let server = Server::start();
    let (_folder, [a, b]) = asking(&server, "--node-timeout 2");
    drop(b);
    expect![[r#"
        [ann] ask_failed: `bob` cannot answer, since the node `b` has died or is out of reach
        [ann] [ann]
        --- stderr
        warning: the node `b` has died or is out of reach
          the run goes on without bob
        --- exit 0
    "#]]
    .assert_eq(&a.finish());
    assert_eq!(server.streams(), Vec::<String>::new());
}

#[test]
#[ignore = "needs nats-server"]
fn an_interrupted_node_says_so_at_once() {
    let server = Server::start();
    let (_folder, [a, b]) = asking(&server, "--node-timeout 1000");
    b.signal("INT");
    expect![[r#"
        [ann] ask_failed: `bob` cannot answer, since the node `b` was interrupted
        [ann] [ann]
        --- stderr
        warning: the node `b` was interrupted
          the run goes on without bob
        --- exit 0
        [bob] thinking
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&server.finish([a, b]));
}

#[test]
#[ignore = "needs nats-server"]
fn a_node_that_was_taken_for_dead_does_not_go_on() {
    let server = Server::start();
    let (_folder, [a, b]) = asking(&server, "--node-timeout 2");
    b.signal("STOP");
    assert!(a.finish().contains("the node `b` has died"));
    b.signal("CONT");
    let output = b.finish();
    assert!(
        output.contains("the node `a` took this one for dead") && output.ends_with("exit 1\n"),
        "{output}"
    );
}

#[test]
#[ignore = "needs nats-server"]
fn actions_fail_once_the_environments_node_is_dead() {
    let bob = "!go. +!go <- .print(acting); linger. -!go[error_msg(Why)] <- .print(Why).";
    let folder = Folder::with(&[
        ("m.mas2j", r#"MAS m { environment: slow at "a" agents: bob at "b"; }"#),
        ("slow.env.asl", "+!linger <- .wait(600000)."),
        ("bob.asl", bob),
    ]);
    let server = Server::start();
    let [a, mut b] =
        ["a", "b"].map(|name| server.node(&folder, &format!("run m.mas2j --node-timeout 2 --node {name}")));
    b.wait_for("acting");
    drop(a);
    expect![[r#"
        [bob] acting
        [bob] there is no environment any more, since the node `a` has died or is out of reach
        --- stderr
        warning: the node `a` has died or is out of reach
        --- exit 0
    "#]]
    .assert_eq(&b.finish());
}

#[test]
#[ignore = "needs nats-server"]
fn a_node_that_cannot_start_ends_the_others() {
    let folder = greeting();
    folder.write("m.mas2j", r#"MAS m { environment: missing agents: ann at "a"; bob at "b"; }"#);
    expect![[r#"
        --- stderr
        error: cannot find the environment `missing` among the project's Java sources and jars
          --> m.mas2j:1:9
          help: write it as `missing.env.asl`, name its program under `[environments]` in fleece.toml, or pass `--stub-actions`
          help: to go on without it, pass `--skip-unsupported`, or set `skip-unsupported = true` under `[run]` in fleece.toml
        --- exit 1
        --- stderr
        error: the node `a` has failed before the run began
        --- exit 1
    "#]].assert_eq(&Server::start().run(&folder, "run m.mas2j", &["a", "b"]));
}

#[test]
#[ignore = "needs nats-server"]
fn systems_on_one_server_do_not_hear_each_other() {
    let (server, usual, other) = (Server::start(), greeting(), greeting());
    other.write("ann.asl", "!go. +!go <- .send(bob, tell, other).");
    other.write("bob.asl", "+other <- .print(other).");
    let mut strangers =
        [server.node(&other, "run m.mas2j --node b"), server.node(&usual, "run m.mas2j --system x --node b")];
    strangers.iter_mut().for_each(|node| node.wait_for("waiting for the node `a`"));
    let mut first = server.node(&usual, "run m.mas2j --node a");
    first.wait_for("has other programs");
    let twins = ["a", "b", "b"].map(|name| server.node(&usual, &format!("run m.mas2j --node {name}")));
    assert_eq!(server.finish(twins.into_iter().chain([first])).matches("[bob] hello(ann)\n").count(), 2);
    assert!(strangers.iter().all(|node| node.output().starts_with("--- stderr\n")));
    let homes =
        [server.node(&other, "run m.mas2j --node a"), server.node(&usual, "run m.mas2j --system x --node a")];
    let output = server.finish(strangers.into_iter().chain(homes));
    assert_eq!(
        output.lines().filter(|it| it.starts_with('[')).collect::<Vec<_>>(),
        ["[bob] other", "[bob] hello(ann)"]
    );
}

#[test]
#[ignore = "needs nats-server"]
fn a_malformed_message_is_reported_and_the_run_goes_on() {
    let server = Server::start();
    let (_folder, [mut a, b]) = asking(&server, "");
    let mut ids: Vec<String> = server.streams().iter().map(|name| name.replace("fleece-m-", "")).collect();
    ids.sort();
    server.publish("fleece.m.pulse", "[1, 2");
    a.wait_for("error: a malformed message on `fleece.m.pulse` is ignored");
    for (to, from) in [(&ids[0], &ids[1]), (&ids[1], &ids[0])] {
        let (subject, from) = (format!("fleece.m.{to}"), u64::from_str_radix(from, 16).unwrap());
        server.publish(&subject, "\u{1b}[2J");
        server.publish(&subject, &format!("{{\"from\":{},\"number\":0}}\n", from + 1));
    }
    a.wait_for("its sender is no node of this run");
    b.signal("INT");
    let output = a.finish();
    assert_eq!(output.matches("error: a malformed message on `fleece.m.").count(), 3, "{output}");
    assert!(output.contains("[ann] ask_failed") && output.ends_with("exit 0\n"), "{output}");
}

#[test]
#[ignore = "needs nats-server"]
fn a_server_without_jetstream_is_refused() {
    expect![[r#"
        --- stderr
        error: the NATS server at 127.0.0.1:PORT has no JetStream, which keeps the agents' mail
          help: start it with `nats-server -js`
        --- exit 1
    "#]]
    .assert_eq(&Server::with_only("").run(&greeting(), "run m.mas2j", &["a"]));
}
