//! Sound programs have no errors.

use fleece_syntax::{Dialect, Format, parse};

fn accepts(format: Format, dialect: Dialect, text: &str) -> bool {
    parse(text, format, dialect).errors.is_empty()
}

#[test]
fn every_program_of_the_test_data() {
    let programs = crate::lossless::programs();
    assert!(programs.len() > 400);
    for (path, format, text) in programs {
        assert_eq!(parse(&text, format, Dialect::Jason3).errors, [], "{}", path.display());
    }
}

#[test]
fn the_forms_that_no_case_has() {
    let texts = [
        (Format::Mas2j, "MAS m { agents: a .//src/a.asl; b /x//b; c C://x/c.asl; // why\n }"),
        (Format::TwoApl, "BeliefUpdates: { true } G(X, Y) { at(X, Y) } Plans: G(1, 2); G(at(1, 2))"),
        (
            Format::TwoApl,
            "PR-rules: a() <- true | skip\n b();\n if B(q) then { X } else { Y } <- true | m. release(X)",
        ),
        (Format::TwoApl, "plans: { +wet -dry(1); }"),
        (Format::TwoApl, "plans: { -(wet); +((dry(1))) -(cold); }"),
        (Format::AgentSpeak, "+!g : X = Y\n -Z -math.abs(Y).\n+!h : X = Y\n -(+Z) <- -+b."),
        (
            Format::Jcm,
            "mas m uses base { agent a : a.asl { instances: 2\n beliefs: p(1), q\n focus: w.c }\n workspace w { artifact c: tools.Counter(3) }\n asl-path: src/agt, src/agt/inc\n }",
        ),
        (
            Format::Mas2j,
            "MAS m { infrastructure: Local(pool, 4) environment: a.Env(1, \"x\") agents: a agentArchClass b.Arch #2 at \"h\"; directives: d = a.D; classpath: \"x.jar\"; }",
        ),
        (Format::Prolog, "% why\npath(X, Y) :- edge(X, Z), not(wall(Z)), path(Z, Y).\nedge(a, 'B c')."),
    ];
    for (format, text) in texts {
        assert_eq!(parse(text, format, Dialect::Jason3).errors, [], "{text}");
    }
}

#[test]
fn a_dialect_allows_its_own_forms_alone() {
    let forms =
        [(Dialect::Jason2, "+!g <- .print(a) .print(b)."), (Dialect::Python, "# note\n+!g <- .print(a).")];
    for (dialect, text) in forms {
        assert!(accepts(Format::AgentSpeak, dialect, text), "{text}");
        assert!(!accepts(Format::AgentSpeak, Dialect::Jason3, text), "{text}");
    }
}
