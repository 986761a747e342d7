//! One slip gives one error, at the slip.

use expect_test::{Expect, expect};
use fleece_syntax::{Dialect, Format, MAX_NESTING, parse};

fn check(format: Format, text: &str, expected: Expect) {
    let errors = parse(text, format, Dialect::Jason3).errors;
    let [error] = &errors[..] else { panic!("not one error: {errors:#?}") };
    let (before, after) = (&text[..error.range.start().into()], &text[error.range.end().into()..]);
    let help = error.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    expected.assert_eq(&format!("{before}«{}»{after}\n{}{help}", &text[error.range], error.message));
}

#[test]
fn endless_nesting_is_an_error_and_no_overflow() {
    for (format, start, opener) in [
        (Format::AgentSpeak, "p(", "["),
        (Format::AgentSpeak, "+!g <- ", "if (a) {"),
        (Format::AgentSpeak, "p :- ", "not ("),
        (Format::TwoApl, "Beliefs: p(", "f("),
        (Format::TwoApl, "Plans: ", "{"),
    ] {
        let errors = parse(&(start.to_owned() + &opener.repeat(100_000)), format, Dialect::Jason3).errors;
        assert!(errors.iter().any(|error| error.message.contains(&MAX_NESTING.to_string())), "{opener}");
    }
}

#[test]
fn a_missing_semicolon() {
    check(
        Format::AgentSpeak,
        "+!g <- .print(a) .print(b). +!h.",
        expect![[r#"
        +!g <- .print(a)«» .print(b). +!h.
        missing `;` after this statement
        help: add `;`. Jason 2 did without it: for such code, put `dialect = "jason2"` in fleece.toml"#]],
    );
    check(
        Format::Mas2j,
        "MAS m { agents: a; b }",
        expect![[r#"
        MAS m { agents: a; b«» }
        missing `;`"#]],
    );
    check(
        Format::TwoApl,
        "Plans: { skip skip }",
        expect![[r#"
        Plans: { skip«» skip }
        missing `;` after this action"#]],
    );
}

#[test]
fn a_missing_arrow_before_a_belief_update() {
    check(
        Format::AgentSpeak,
        "+!g : a -+b.",
        expect![[r#"
        +!g : a«» -+b.
        missing `<-` before the plan's body"#]],
    );
    check(
        Format::AgentSpeak,
        "+!g : X > 1\n  -b(X); c.",
        expect![[r#"
        +!g : X > 1«»
          -b(X); c.
        missing `<-` before the plan's body"#]],
    );
}

#[test]
fn a_missing_or_early_full_stop() {
    check(
        Format::AgentSpeak,
        "+!g <- a\n+!h <- b.",
        expect![[r#"
    +!g <- a«»
    +!h <- b.
    missing `.` at the end of this plan"#]],
    );
    check(
        Format::AgentSpeak,
        "+!g <- a;\n+!h <- b.",
        expect![[r#"
    +!g <- a«;»
    +!h <- b.
    a plan ends with `.`, not `;`"#]],
    );
    check(
        Format::AgentSpeak,
        "ready\n!go.",
        expect![[r#"
    ready«»
    !go.
    missing `.` at the end of this belief"#]],
    );
    check(
        Format::Prolog,
        "p(1)\nq(2).",
        expect![[r#"
    p(1)«»
    q(2).
    missing `.` at the end of this belief"#]],
    );
}

#[test]
fn an_unclosed_bracket_string_or_comment() {
    check(
        Format::AgentSpeak,
        "+!g <- .print(a; b. +!h.",
        expect![[r#"
        +!g <- .print(a«»; b. +!h.
        missing `)`"#]],
    );
    check(
        Format::AgentSpeak,
        "p([1, 2). q.",
        expect![[r#"
        p([1, 2«)». q.
        expected `]`, but found `)`"#]],
    );
    check(
        Format::AgentSpeak,
        r#"+!g <- .print("a).
+!h."#,
        expect![[r#"
    +!g <- .print(«"a).»
    +!h.
    this quoted text is never closed
    help: add the missing `"` on this line"#]],
    );
    check(
        Format::AgentSpeak,
        "p. /* q.",
        expect![[r#"
        p. «/*» q.
        this comment is never closed
        help: end it with `*/`"#]],
    );
}

#[test]
fn the_habits_of_other_languages() {
    check(
        Format::AgentSpeak,
        "+!g : a, b <- c.",
        expect![[r#"
        +!g : a«,» b <- c.
        conditions are joined by `&`, not `,`"#]],
    );
    check(
        Format::AgentSpeak,
        "+!g : A != 1 <- c.",
        expect![[r#"
        +!g : A «!=» 1 <- c.
        AgentSpeak has no `!=`
        help: write `\==`"#]],
    );
    check(
        Format::AgentSpeak,
        "+!g :- c.",
        expect![[r#"
        +!g «:-» c.
        `:-` belongs to rules
        help: a plan has `<-` before its body"#]],
    );
}

#[test]
fn the_older_forms_of_a_project() {
    check(
        Format::Mas2j,
        "MAS m { architecture: Centralised agents: a; }",
        expect![[r#"
        MAS m { «architecture»: Centralised agents: a; }
        `architecture` is now spelt `infrastructure`
        help: write `infrastructure: Local`"#]],
    );
    check(
        Format::Mas2j,
        "MAS Auction { agents: a; }",
        expect![[r#"
        MAS «Auction» { agents: a; }
        the name of the system starts with a small letter, and holds only letters, digits and `_`
        help: write `auction`"#]],
    );
    check(
        Format::Mas2j,
        "MAS m { agents: a at host; }",
        expect![[r#"
        MAS m { agents: a at «host»; }
        a host is now given in quotes
        help: write `at "host"`"#]],
    );
}

#[test]
fn other_project_files() {
    check(
        Format::Jcm,
        "mas m { agent a { goals: g( } }",
        expect![[r#"
        mas m { agent a { goals: g( «}» }
        expected a term, but found `}`"#]],
    );
    check(
        Format::Mas,
        r#"<apaplmas><agent name="a" file="a.2apl"></apaplmas>"#,
        expect![[r#"
        <apaplmas><«agent» name="a" file="a.2apl"></apaplmas>
        `<agent>` is never closed
        help: end it with `/>`, or add `</agent>`"#]],
    );
}
