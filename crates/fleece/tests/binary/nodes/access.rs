//! Credentials and TLS reach the server, and nothing else.

use std::process::Command;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use expect_test::expect;
use nkeys::KeyPair;
use serde_json::{Value, json};

use super::greeting;
use super::processes::{Process, Server};
use crate::folder::Folder;

const GREETED: &str = "--- stderr\n--- exit 0\n[bob] hello(ann)\n--- stderr\n--- exit 0\n";

/// `url` has `HOST` for the server.
fn greet(server: &Server, folder: &Folder, url: &str, variables: &[(&str, &str)], names: &[&str]) -> String {
    let url = url.replace("HOST", &format!("127.0.0.1:{}", server.port));
    let start = |name: &&str| {
        let mut command =
            folder.command(&format!("run m.mas2j --trace {name}.jsonl --node {name} --nats {url}"));
        command.envs(variables.iter().copied());
        Process::start(command)
    };
    server.finish(names.iter().map(start).collect::<Vec<_>>())
}

#[test]
#[ignore = "needs nats-server"]
fn a_password_or_token_comes_from_the_url_or_the_environment() {
    let (folder, both) = (greeting(), &["a", "b"]);
    let server = Server::with(r#"authorization { user: ann, password: "se/cret" }"#);
    assert_eq!(greet(&server, &folder, "nats://ann:se%2Fcret@HOST", &[], both), GREETED);
    assert!(!folder.read("a.jsonl").contains("cret"));
    assert_eq!(
        greet(&server, &folder, "HOST", &[("NATS_USER", "ann"), ("NATS_PASSWORD", "se/cret")], both),
        GREETED
    );
    expect![[r#"
        --- stderr
        error: the NATS server at 127.0.0.1:PORT refused the credentials, or wants some
          help: set NATS_USER and NATS_PASSWORD, NATS_TOKEN or NATS_NKEY, or pass `--nats-creds`
        --- exit 1
    "#]]
    .assert_eq(&greet(&server, &folder, "nats://ann:secret@HOST", &[], &["a"]));

    let server = Server::with("authorization { token: secret }");
    assert_eq!(greet(&server, &folder, "nats://secret@HOST", &[], both), GREETED);
    assert_eq!(greet(&server, &folder, "HOST", &[("NATS_TOKEN", "secret")], both), GREETED);
    let help = folder.command("run --help").env("NATS_URL", "nats://secret@host").output().unwrap().stdout;
    assert!(!String::from_utf8(help).unwrap().contains("secret@"));
}

#[test]
#[ignore = "needs nats-server"]
fn a_seed_signs_in() {
    let (folder, user) = (greeting(), KeyPair::new_user());
    let server = Server::with(&format!("authorization {{ users: [{{ nkey: {} }}] }}", user.public_key()));
    assert_eq!(
        greet(&server, &folder, "HOST", &[("NATS_NKEY", &user.seed().unwrap())], &["a", "b"]),
        GREETED
    );
    expect![[r#"
        --- stderr
        error: cannot sign in to the NATS server at 127.0.0.1:PORT with this seed
          help: a user's seed starts with `SU`
        --- exit 1
    "#]]
    .assert_eq(&greet(&server, &folder, "HOST", &[("NATS_NKEY", "secret")], &["a"]));
}

fn jwt(issuer: &KeyPair, subject: &KeyPair, mut nats: Value) -> String {
    nats["version"] = 2.into();
    let claims =
        json!({"jti": "1", "iat": 1, "iss": issuer.public_key(), "sub": subject.public_key(), "nats": nats});
    let parts = [json!({"typ": "JWT", "alg": "ed25519-nkey"}), claims];
    let signed = parts.map(|part| BASE64_URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
    format!("{signed}.{}", BASE64_URL_SAFE_NO_PAD.encode(issuer.sign(signed.as_bytes()).unwrap()))
}

#[test]
#[ignore = "needs nats-server"]
fn a_credentials_file_signs_in() {
    let (operator, user) = (KeyPair::new_operator(), KeyPair::new_user());
    let (system, account) = (KeyPair::new_account(), KeyPair::new_account());
    let limits = ["subs", "data", "payload", "conn", "mem_storage", "disk_storage", "streams", "consumer"];
    let limits: serde_json::Map<_, _> = limits.iter().map(|it| (it.to_string(), json!(-1))).collect();
    let server = Server::with(&format!(
        "operator: \"{}\"\nsystem_account: {1}\nresolver: MEMORY\nresolver_preload {{ {1}: \"{2}\", {3}: \"{4}\" }}",
        jwt(&operator, &operator, json!({"type": "operator"})),
        system.public_key(),
        jwt(
            &operator,
            &system,
            json!({"type": "account", "limits": {"subs": -1, "data": -1, "payload": -1}})
        ),
        account.public_key(),
        jwt(&operator, &account, json!({"type": "account", "limits": limits})),
    ));
    let own = jwt(&account, &user, json!({"type": "user", "subs": -1, "data": -1, "payload": -1}));
    let block = |kind, text| format!("-----BEGIN {kind}-----\n{text}\n------END {kind}------\n\n");
    let folder = greeting();
    folder.write("ann.creds", block("NATS USER JWT", own) + &block("USER NKEY SEED", user.seed().unwrap()));
    assert_eq!(greet(&server, &folder, "HOST --nats-creds ann.creds", &[], &["a", "b"]), GREETED);
}

#[test]
#[ignore = "needs nats-server"]
fn the_permissions_in_the_manual_suffice_and_a_missing_one_is_named() {
    let server = Server::with(
        r#"authorization { users: [
            { user: ann, password: a, permissions: { publish: ["fleece.>", "$JS.>"], subscribe: ["fleece.>", "_INBOX.>"] } }
            { user: bob, password: b, permissions: { publish: ["$JS.>"] } }
        ] }"#,
    );
    assert_eq!(greet(&server, &greeting(), "ann:a@HOST", &[], &["a", "b"]), GREETED);
    expect![[r#"
        --- stderr
        error: the NATS server at 127.0.0.1:PORT does not let this user take part: Permissions Violation for Publish to "fleece.m.pulse"
          help: a node publishes to `fleece.>` and `$JS.>`, and subscribes to `fleece.>` and `_INBOX.>`
        --- exit 1
    "#]].assert_eq(&greet(&server, &greeting(), "bob:b@HOST", &[], &["a"]));
}

#[test]
#[ignore = "needs nats-server"]
fn tls_checks_the_server_and_the_node() {
    let folder = greeting();
    let signed =
        "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1";
    for (name, options) in [("ca", ""), ("stranger", ""), ("server", signed), ("node", signed)] {
        let arguments = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} -keyout {name}.key -out {name}.pem {options}"
        );
        let made =
            Command::new("openssl").args(arguments.split_whitespace()).current_dir(folder.path("")).output();
        assert!(made.unwrap().status.success());
    }
    let [certificate, key, authority] = ["server.pem", "server.key", "ca.pem"].map(|it| folder.path(it));
    let server = Server::with(&format!(
        "tls {{ cert_file: {certificate:?}, key_file: {key:?}, ca_file: {authority:?}, verify: true }}"
    ));
    let own = "--nats-cert node.pem --nats-key node.key";
    assert_eq!(
        greet(&server, &folder, &format!("tls://HOST --nats-ca ca.pem {own}"), &[], &["a", "b"]),
        GREETED
    );
    let refused = [
        greet(&server, &folder, &format!("tls://HOST --nats-ca stranger.pem {own}"), &[], &["a"]),
        greet(&server, &folder, "tls://HOST --nats-ca ca.pem", &[], &["a"]),
        greet(&Server::start(), &folder, "HOST --nats-ca ca.pem", &[], &["a"]),
    ];
    for output in refused {
        assert!(
            output.contains("error: cannot set up TLS with the NATS server at 127.0.0.1:PORT: "),
            "{output}"
        );
    }
}
