//! One system in several processes. What needs `nats-server` is run by `cargo xtask test-nodes`.

mod access;
mod faults;
mod meaning;
mod processes;

use expect_test::expect;

use self::processes::{Process, free_port};
use crate::folder::Folder;

/// `ann` on the node `a` greets `bob` on the node `b`.
fn greeting() -> Folder {
    Folder::with(&[
        ("m.mas2j", r#"MAS m { agents: ann at "a"; bob at "b"; }"#),
        ("ann.asl", "!go. +!go <- .send(bob, tell, hello)."),
        ("bob.asl", "+hello[source(S)] <- .print(hello(S))."),
    ])
}

#[test]
fn without_a_node_all_agents_run_in_one_process() {
    assert_eq!(greeting().fleece("run m.mas2j"), "[bob] hello(ann)\n--- stderr\n--- exit 0\n");
}

#[test]
fn wrong_options_are_refused_before_any_connection() {
    let (folder, url) = (greeting(), format!("127.0.0.1:{}", free_port()));
    let refusals = [
        format!("run m.mas2j --node c --nats {url}"),
        format!("run ann.asl --node a --nats {url}"),
        "run m.mas2j --node a".to_owned(),
        format!("run m.mas2j --node a --nats {url} --nats-cert ann.asl"),
        format!("run m.mas2j --node a --nats {url} --nats-ca ann.asl"),
        format!("run m.mas2j --node a --nats {url} --nats-creds ann.asl"),
        format!("run m.mas2j --node a --nats http://ann:secret@{url}"),
    ];
    expect![[r#"
        --- stderr
        error: the system has no node `c`: it has `a`, `b`
        --- exit 2
        --- stderr
        error: the system has no node `a`: it has no nodes; in a project file, write `at "a"` after an agent
        --- exit 2
        --- stderr
        error: a node needs a server: pass `--nats URL`, or set NATS_URL
        --- exit 2
        --- stderr
        error: `--nats-cert` and `--nats-key` go together
        --- exit 2
        --- stderr
        error: ann.asl is not a certificate or key in PEM
        --- exit 1
        --- stderr
        error: ann.asl has no NATS user JWT and seed
        --- exit 1
        --- stderr
        error: the URL of the NATS server is wrong: it must start with `nats://` or `tls://`
          help: write `nats://HOST:PORT`, and in a password write `/`, `?` and `#` as `%2F`, `%3F` and `%23`
        --- exit 1
    "#]]
    .assert_eq(&refusals.map(|arguments| folder.fleece(&arguments)).concat());
}

#[test]
fn an_unreachable_server_is_named_without_its_password() {
    let (folder, port) = (greeting(), free_port());
    let command = folder.command(&format!("run m.mas2j --node a --nats nats://ann:secret@127.0.0.1:{port}"));
    let output = Process::start(command).finish();
    assert!(
        output.contains(&format!("error: cannot reach the NATS server at 127.0.0.1:{port}: ")),
        "{output}"
    );
    assert!(output.ends_with("--- exit 1\n") && !output.contains("secret"), "{output}");
}
