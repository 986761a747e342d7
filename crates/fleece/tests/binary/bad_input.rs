//! Input that is huge, endless, broken or oddly saved: it works, or the refusal names the place and the limit.

use std::io::Write;
use std::process::Stdio;

use crate::folder::Folder;

const COMMANDS: [&str; 6] = ["check", "fmt --check", "run", "inspect", "test", "graph"];
const MANY: usize = 200_000;
const GREETER: &str = "!g.\n+!g <- .print(ok).\n";
const WAYS_TO_SAVE: [fn(&str) -> Vec<u8>; 5] = [
    |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| text.chars().map(|letter| letter as u8).collect(),
    |text| text.replace('\n', "\r").into(),
];

fn chain(item: &str, separator: &str, count: usize) -> String {
    vec![item; count].join(separator)
}

/// The output, which must be no flood.
#[track_caller]
fn assert_says(folder: &Folder, arguments: &str, parts: &[&str]) -> String {
    let output = folder.fleece(arguments);
    let start = &output[..output.floor_char_boundary(2000)];
    assert!(output.len() < 1 << 20, "`{arguments}` says too much:\n{start}");
    for part in parts {
        assert!(output.contains(part), "`{arguments}` does not say {part:?}:\n{start}");
    }
    output
}

#[test]
fn nested_brackets_are_refused_by_every_command() {
    let deep = format!("p({}{})", "[".repeat(MANY), "]".repeat(MANY));
    let folder = Folder::with(&[("a.asl", &format!("{deep}.")), ("a.2apl", &format!("Beliefs: {deep}."))]);
    for command in COMMANDS {
        assert_says(&folder, &format!("{command} a.asl"), &["more than 100 levels", "a.asl:1:102"]);
    }
    for command in ["check", "fmt", "run"] {
        assert_says(&folder, &format!("{command} a.2apl"), &["more than 100 levels", "a.2apl:1:111"]);
    }
}

#[test]
fn nesting_of_any_kind_is_one_error() {
    let nested = |open: &str, close: &str| format!("{}{}", open.repeat(5000), close.repeat(5000));
    let files = [
        ("blocks.asl", nested("{ begin namespace(a) }\n", "{ end }\n")),
        ("ifs.asl", format!("+!g <- {}.", nested("if (true) {\n", "}\n"))),
        ("else.2apl", format!("Plans: {}skip", nested("if B(true) then skip else ", ""))),
        ("facts.pl", format!("p({}).", nested("[", "]"))),
        ("a.mas2j", format!("MAS m {{ environment: E({}) agents: a; }}", nested("f(", ")"))),
        ("a.jcm", format!("mas m {{ agent a {{ beliefs: p({})\n}} }}", nested("[", "]"))),
        ("a.mas", format!("<apaplmas>{}</apaplmas>", nested("<a>", "</a>"))),
    ];
    for (name, text) in files {
        let folder = Folder::with(&[(name, &text), ("a.asl", GREETER)]);
        let output = assert_says(&folder, &format!("check {name}"), &["more than 100 levels", name]);
        assert_eq!(output.matches("error[syntax]").count(), 1, "{name}");
    }
}

#[test]
fn a_long_conjunction_is_checked_and_runs() {
    let text = format!("a. !g. +!g : {} <- .print(ok).", chain("a", " & ", MANY));
    let folder = Folder::with(&[("a.asl", &text)]);
    assert_says(&folder, "check", &["0 errors, 0 warnings"]);
    assert_says(&folder, "run a.asl", &["[a] ok", "exit 0"]);
}

#[test]
fn chains_of_the_other_operators_are_formatted_and_run() {
    let many = |item, separator| chain(item, separator, MANY / 20);
    let files = [
        ("or.asl", format!("a. !g. +!g : {} <- .print(ok).", many("a", " | "))),
        ("steps.asl", format!("!g. +!g <- {}; .print(ok).", many("X = 1", "; "))),
        ("sum.asl", format!("!g. +!g : {} == 10000 <- .print(ok).", many("1", " + "))),
        ("elif.asl", format!("!g. +!g <- if {} else {{ .print(ok) }}.", many("(a) { b }", " elif "))),
        ("and.2apl", format!("Beliefs: a. Plans: {{ B({}); print(ok) }}", many("a", " and "))),
        ("comma.2apl", format!("Beliefs: a. r :- {}. Plans: {{ B(r); print(ok) }}", many("a", ", "))),
        ("steps.2apl", format!("Plans: {{ {}; print(ok) }}", many("skip", "; "))),
    ];
    for (name, text) in files {
        let folder = Folder::with(&[(name, &text)]);
        assert_says(&folder, "fmt", &["0 left alone", "exit 0"]);
        assert_says(&folder, &format!("run {name}"), &["] ok", "exit 0"]);
    }
}

#[test]
fn a_list_of_half_a_million_items_runs() {
    let text = format!("p([{}]). !g. +!g : p(L) <- .length(L, N); .print(N).", chain("1", ",", 500_000));
    assert_says(&Folder::with(&[("a.asl", &text)]), "run a.asl", &["[a] 500000", "exit 0"]);
}

#[test]
fn a_flood_of_errors_is_cut_off() {
    let by_parser = format!("+!g <- {}.", chain(".print(\"é\")", " ", 5000));
    for text in [by_parser, "+!g <- 1.\n".repeat(1100)] {
        let folder = Folder::with(&[("a.asl", &text)]);
        let output = assert_says(&folder, "check --format github", &["more than 1000 errors", "exit 1"]);
        assert_eq!(output.matches("::error").count(), 1001);
    }
}

#[test]
fn more_errors_than_are_reported_are_fixed_at_once() {
    let folder = Folder::with(&[("a.asl", &format!("!g. +!g <- {}.", chain(".print(a)", "\n", 2501)))]);
    assert_says(&folder, "check --fix", &["fixed 2500 problems", "exit 0"]);
}

#[test]
fn a_very_long_line_is_named_but_not_shown() {
    let folder = Folder::with(&[("a.asl", &format!("p(\"{}\") q.", "é".repeat(2000)))]);
    assert!(!assert_says(&folder, "check", &["--> a.asl:1:2006"]).contains('é'));
}

#[test]
fn includes_that_double_are_refused() {
    let folder = Folder::with(&[("f40.asl", ""), ("f40.2apl", "")]);
    for level in 0..40 {
        let next = level + 1;
        folder.write(&format!("f{level}.asl"), format!("{{ include(\"f{next}.asl\", _) }}\n").repeat(2));
        let shared = "Interface: x, y\nBeliefs: x. z.\nPlans: B(y)\n";
        folder.write(&format!("f{level}.2apl"), format!("Include: f{next}\n").repeat(2) + shared);
    }
    assert_says(&folder, "check f0.asl", &["more than 10000 modules", "f38.asl:1:11", "exit 1"]);
    assert_says(&folder, "run f0.asl", &["more than 10000 modules", "f38.asl:1:11", "exit 1"]);
    assert_says(&folder, "run f0.2apl", &["more than 10000 instances", ".2apl:2:10", "exit 1"]);
    assert_says(&folder, "check f0.2apl", &["more than 10000 modules", "exit 1"]);
    assert_says(&folder, "graph f0.2apl", &["x/0, y/0", "more than 10000 modules"]);
}

#[test]
fn modules_that_each_load_two_more_end_the_run() {
    let folder = Folder::with(&[("a.asl", "!go. +!go <- .include(\"a.asl\", _); .include(\"a.asl\", _).")]);
    let output = assert_says(&folder, "run a.asl", &["limit of 250000 loaded modules", "a.asl:1:", "exit 1"]);
    assert_eq!(output.matches("error").count(), 1, "{output}");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_the_system_refuses_is_an_error_and_no_abort() {
    let folder = Folder::with(&[("a.asl", "!g(\"ab\"). +!g(S) <- .concat(S, S, S, S, T); !g(T).")]);
    let script = "ulimit -v 1000000 && exec \"$0\" run a.asl --max-memory 100000";
    let mut command = std::process::Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_fleece")]).current_dir(folder.path(""));
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && said.starts_with("error: out of memory"), "{said}");
}

#[test]
fn an_endless_rule_and_a_cyclic_term_fail_where_they_stand() {
    let cases = [
        ("rule.asl", "p :- p. !g. +!g : p.", "limit of 4000000 open goals; does a rule call itself"),
        ("nest.asl", "p :- .findall(a, p, _). !g. +!g : p.", "limit of 50000 queries inside one another"),
        ("rule.2apl", "Beliefs: p :- p. Plans: B(p)", "does a rule call itself for ever?"),
        ("term.asl", "!g. +!g <- X = f(X); .print(X).", "a term that holds it"),
        ("term.2apl", "Beliefs: same(X, X). Plans: B(same(Y, f(Y)))", "a term that holds it"),
    ];
    for (name, text, reason) in cases {
        assert_says(&Folder::with(&[(name, text)]), &format!("run {name}"), &[reason, &format!("{name}:1:")]);
    }
}

#[test]
fn a_binary_or_missing_file_is_named_by_every_command() {
    let folder = Folder::with(&[]);
    for name in ["a.asl", "a.2apl", "a.mas2j"] {
        folder.write(name, b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0");
        for command in COMMANDS {
            assert_says(&folder, &format!("{command} {name}"), &[name, "not text", "exit 2"]);
            assert_says(&folder, &format!("{command} gone/{name}"), &[name, "no such file", "exit 2"]);
        }
    }
}

#[test]
fn a_file_that_is_too_large_is_refused() {
    let folder = Folder::with(&[]);
    std::fs::File::create(folder.path("a.asl")).unwrap().set_len(33 << 20).unwrap();
    for command in COMMANDS {
        assert_says(&folder, &format!("{command} a.asl"), &["a.asl", "limit of 32 MiB", "exit 2"]);
    }
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_is_named_or_passed_over() {
    let folder = Folder::with(&[("src/a.asl", GREETER)]);
    std::os::unix::fs::symlink("loop.asl", folder.path("loop.asl")).unwrap();
    std::os::unix::fs::symlink(".", folder.path("src/again")).unwrap();
    for command in COMMANDS {
        assert_says(&folder, &format!("{command} loop.asl"), &["loop.asl", "symbolic links", "exit 2"]);
    }
    assert_says(&folder, "fmt src", &["1 file:", "exit 0"]);
    std::os::unix::fs::symlink("nowhere.asl", folder.path("src/gone.asl")).unwrap();
    for command in ["check", "fmt"] {
        assert_says(&folder, &format!("{command} src"), &["cannot read src/gone.asl", "exit 2"]);
    }
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_never_opened() {
    let folder = Folder::with(&[("a.asl", "{ include(\"$jasonJar/a.asl\") }"), ("libs/README", "")]);
    let pipes = ["pipe.asl", "libs/jason-3.3.jar"].map(|name| folder.path(name));
    assert!(std::process::Command::new("mkfifo").args(pipes).status().unwrap().success());
    assert_says(&folder, "run pipe.asl", &["not text", "exit 2"]);
    assert_says(&folder, "check a.asl", &["checked "]);
}

#[test]
fn settings_that_cannot_be_read_stop_a_run() {
    let folder = Folder::with(&[("a.asl", GREETER), ("fleece.toml", "\0\u{1}\0\0\0\u{2}\0")]);
    assert_says(&folder, "run a.asl", &["cannot read ", "fleece.toml", "exit 1"]);
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let folder = Folder::with(&[("a.asl", "!g. +!g <- .print(ok).\n@[test] +!t <- .print(ok).")]);
    for command in COMMANDS {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut fleece = folder.command(&format!("{command} a.asl"));
        let status = fleece.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert!(matches!(status.code(), Some(0..=2)), "{command}: {status}");
    }
}

#[test]
fn the_debugger_survives_a_bad_body_and_names_a_bad_header() {
    let framed = |body: &[u8]| [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    let cases = [
        (framed(b"{"), "\"request_seq\":7", 0),
        (framed(b"\xff"), "\"request_seq\":7", 0),
        (framed(&[b'['; 5000]), "\"request_seq\":7", 0),
        (b"\xff\xfe\r\n\r\n".to_vec(), "lacks its `Content-Length`", 2),
        (b"Content-Length: -1\r\n\r\n".to_vec(), "is no number", 2),
        (b"Content-Length: 99999999999\r\n\r\n".to_vec(), "limit of 32 MiB", 2),
    ];
    let folder = Folder::with(&[]);
    for (message, expected, status) in cases {
        let mut command = folder.command("dap");
        let mut dap =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let input = [message, framed(br#"{"seq":7,"command":"threads"}"#)].concat();
        dap.stdin.take().unwrap().write_all(&input).unwrap();
        let output = dap.wait_with_output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(said.contains(expected), "{said}");
        assert_eq!(output.status.code(), Some(status));
    }
}

#[test]
fn projects_run_alike_however_their_files_are_saved() {
    let files = [
        ("fleece.toml", "# Zoë's\ndialect = \"jason2\"\n"),
        (
            "a.mas2j",
            "MAS m { // é\n agents: a [beliefs=\"city(\\\"São\\\")\"];\n aslSourcePath: \"la cité\";\n}\n",
        ),
        ("a.jcm", "mas m { // é\n agent a : \"la cité/a.asl\" {\n beliefs: city(\"São\")\n }\n}\n"),
        ("la cité/a.asl", "!g. // é\n+!g : city(C) <- .print(C)\n .print(\"à\").\n"),
        (
            "a.mas",
            "<apaplmas>\n<agent name=\"a\" file=\"la cité/é.2apl\">\n<beliefs file=\"é.pl\"/>\n</agent>\n</apaplmas>\n",
        ),
        ("la cité/é.2apl", "Plans: // é\n { B(city(C)); print(C) }\n"),
        ("é.pl", "% é\ncity('São').\n"),
    ];
    let outputs = |save: fn(&str) -> Vec<u8>| {
        let folder = Folder::with(&[]);
        files.iter().for_each(|(name, text)| folder.write(name, save(text)));
        ["run a.mas2j", "run a.jcm", "run a.mas", "check", "graph a.mas2j", "fmt", "run a.mas2j"]
            .map(|arguments| folder.fleece(arguments))
    };
    let clean = outputs(|text| text.into());
    assert!(
        clean[..3].iter().all(|output| output.contains("São") && output.ends_with("exit 0\n")),
        "{clean:#?}"
    );
    for save in WAYS_TO_SAVE {
        assert_eq!(outputs(save), clean);
    }
}

#[test]
fn a_trace_opens_however_it_is_saved() {
    let folder = Folder::with(&[("a.asl", "!g. +!g <- +city(\"São\").")]);
    assert_says(&folder, "run a.asl --trace run.jsonl", &["exit 0"]);
    let (trace, clean) = (folder.read("run.jsonl"), assert_says(&folder, "inspect run.jsonl", &["São"]));
    for save in WAYS_TO_SAVE {
        folder.write("run.jsonl", save(&trace));
        assert_eq!(folder.fleece("inspect run.jsonl"), clean);
    }
}

#[test]
fn a_belief_in_parentheses_is_updated() {
    let text = "beliefs: wet. plans: { -(wet); +((dry(1))); B(not wet and dry(N)); print(N); }";
    let folder = Folder::with(&[("a.2apl", text)]);
    assert_says(&folder, "fmt", &["1 formatted", "exit 0"]);
    assert_says(&folder, "run a.2apl", &["[a] 1", "exit 0"]);
}

#[test]
fn many_annotations_are_a_sorted_set() {
    let scattered: Vec<String> = (0..MANY).map(|index| format!("a({})", index * 7 % 1000)).collect();
    let program =
        format!("p[{}]. !g. +!g : p[X, Y | Rest] <- .print(X, Y, .length(Rest)).", scattered.join(","));
    assert_says(&Folder::with(&[("a.asl", &program)]), "run a.asl", &["[a] a(0)a(1)999\n"]);
}
