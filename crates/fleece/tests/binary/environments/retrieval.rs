use crate::folder::Folder;

const TEACHER: &str = "@open +!g(open) <- .print(taught).
@hidden[access(private)] +!g(hidden) <- .print(leaked).
@chosen[access(only([a]))] +!g(mine) <- .print(for_me).
@others[access(only([z]))] +!g(theirs) <- .print(leaked).
+news <- .print(heard).";

/// Agent `a` has these beliefs and plans, and `steps` as the body of its goal.
fn run(own: &str, steps: &str) -> String {
    let program = format!(
        "{own} !go. +!go <- {steps}. -!g(X) <- .print(no(X)).
        +!count <- .relevant_plans({{ +!g(open) }}, Plans); .print(.length(Plans))."
    );
    let project = "MAS m { agents: a [events=retrieve]; b; mute; }";
    let mute = "+!kqml_received(_, askHow, _, _).";
    let folder =
        Folder::with(&[("m.mas2j", project), ("a.asl", &program), ("b.asl", TEACHER), ("mute.asl", mute)]);
    let output = folder.fleece("run m.mas2j --clock virtual");
    assert_eq!(output, folder.fleece("run m.mas2j --clock virtual --bindings late"));
    output.replace("[a] ", "").replace("--- stderr\n--- exit 0\n", "").replace('\n', " ")
}

const TRUST: &str = "trusted({ +!g(_) }, [b]).";

#[test]
fn access_specifiers_decide_what_is_shared() {
    assert_eq!(
        run(TRUST, "!g(open); !g(hidden); !g(mine); !g(theirs)"),
        "taught no(hidden) for_me no(theirs) "
    );
    assert_eq!(run("", ".send(b, askHow, { +!g(_) }, Plans); .print(.length(Plans))"), "2 ");
}

#[test]
fn only_the_trusted_are_asked_and_silence_ends() {
    assert_eq!(run("trusted({ +!g(mine) }, [b]).", "!g(open)"), "no(open) ");
    assert_eq!(run("trusted(_, [mute, nobody, b]).", "!g(open)"), "taught ");
    assert_eq!(run("trusted({ +news }, [b]).", "+news"), "heard ");
}

#[test]
fn the_policies_decide_when_to_ask_and_what_to_keep() {
    let with = |policies: &str| run(&format!("{TRUST} {policies}"), "!g(open); !count");
    let own = "@open +!g(open) <- .print(own).";
    assert_eq!(with(""), "taught 1 ");
    assert_eq!(with("acquisitionPolicy({ +!g(_) }, discard)."), "taught 0 ");
    assert_eq!(with(own), "own 1 ");
    assert_eq!(with(&format!("{own} retrievalPolicy(_, always).")), "own 2 ");
    assert_eq!(
        with(&format!("{own} retrievalPolicy(_, always). acquisitionPolicy(_, replace).")),
        "taught 1 "
    );
    assert!(with("acquisitionPolicy(_, keep).").contains("is `add` or `discard` or `replace`, not `keep`"));
}
