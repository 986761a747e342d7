use super::{check, check_fix};

const MAIN: &str = "//- main.mas2j\nMAS m { agents: a; }\n//- a.asl\n{ include(\"m.asl\", m) }\n";

fn module(text: &str) -> String {
    format!("{MAIN}//- m.asl\n{text}")
}

#[test]
fn missing_namespace_prefix() {
    let code = "missing-namespace-prefix";
    check(
        code,
        &module(
            "b(1). +!g <- .findall(X, «b»(X), L); N = .count(«b»(_) & ::b(1)); .abolish(«b»(_)); .intend(«g»); .wait({+«b»(2)}).",
        ),
    );
    check_fix(code, &module("~b(1). +!g <- .count(~b(_), N)."), "(~b(_)", "(::~b(_)");
    check_fix(
        code,
        &module("{ namespace(own, local) } own::n(0). +!g : n(N) <- -+own::n(N + 1)."),
        ": n(",
        ": own::n(",
    );
    check_fix(
        code,
        "//- a.asl\n+!g <- .include(\"m.asl\", N).\n//- m.asl\nb. +!g <- .abolish(b).",
        "(b)",
        "(::b)",
    );
    check(code, "{ begin namespace(x) } b. +!g <- .abolish(«b»). { end }");
    // `default` has it too, or the file is loaded there.
    check(code, &format!("{MAIN}b(2).\n//- m.asl\nb(1). +!g <- .count(b(_), N)."));
    check(code, "//- a.asl\n{ include(\"m.asl\") }\n//- m.asl\nb(1). +!g <- .count(b(_), N).");
}

#[test]
fn a_module_sees_a_percept_only_in_default() {
    let project =
        "//- main.mas2j\nMAS m { environment: Room agents: a; }\n//- Room.java\naddPercept(\"smoke\");\n";
    let text = format!(
        "{project}//- a.asl\n{{ include(\"m.asl\", m) }} +smoke.\n//- m.asl\n+smoke <- .print(ring)."
    );
    check_fix("missing-namespace-prefix", &text, "+smoke <-", "+default::smoke <-");
}

#[test]
fn private_namespace() {
    let counter = "//- m.asl\n{ namespace(own, local) } own::n(0). +!own::g. { include(\"sub.asl\") }\n//- sub.asl\n+!h <- ?own::«n»(_).";
    check(
        "private-namespace",
        &format!("{MAIN}+!g : own::«n»(_) <- !own::«g»; -+own::«n»(1); ?own::other.\n{counter}"),
    );
    check(
        "private-namespace",
        &format!("{MAIN}own::n(5). +!g : own::n(_).\n//- m.asl\n{{ namespace(own, local) }} own::n(0)."),
    );
}

#[test]
fn local_before_declaration() {
    let code = "local-before-declaration";
    check_fix(
        code,
        "+!g : own::n. { begin namespace(own, local) } n. { end }",
        "+!g",
        "{ namespace(own, local) }\n+!g",
    );
    check(code, "{ namespace(own, global) } own::n. { namespace(own, local) } own::n.");
}

#[test]
fn include_into_local() {
    let text = "{ include(\"m.asl\", own) } { namespace(own, local) } { include(\"m.asl\", «own») } +!g <- .include(\"m.asl\", «own»).\n//- m.asl\n";
    check("include-into-local", text);
}

#[test]
fn this_ns_and_prefixes_that_do_not_count() {
    check_fix("unusable-this-ns", "+!g <- N = this_ns; !h(this_ns).", "N = this_ns", "[N] = [this_ns]");
    check(
        "unusable-this-ns",
        "{ begin namespace(own, local) } +!g <- !h(«this_ns»); .print(this_ns). { end }",
    );
    check(
        "ignored-prefix",
        &module("{ namespace(own, local) } +!g(G) <- G == «::»go; [G] = [::go]; G = other::go; !«own::»G."),
    );
    check_fix(
        "unprefixed-answer",
        "+!g <- .send(b, askOne, s::n(_), n(N)); .send(b, askOne, n(_), A).",
        ", n(N)",
        ", s::n(N)",
    );
}

#[test]
fn patterns_and_repeated_loads() {
    check("pattern-in-module", &module("{ begin «dg»(full) } +!full <- +full. { end }"));
    check("pattern-in-module", "{ begin dg(full) } +!full <- +full. { end }");
    let includes = "{ include(\"r.asl\") } { include(«\"r.asl\"») } { include(\"r.asl\", x) } { include(\"p.asl\") } { include(\"p.asl\") }";
    check("duplicate-load", &format!("{includes}\n//- r.asl\na :- b.\n//- p.asl\n+!g."));
}

#[test]
fn competing_modules() {
    let twice = "{ include(\"m.asl\", x) } { include(\"m.asl\", y) }\n//- m.asl\n";
    check(
        "competing-modules",
        &format!("{twice}+default::«smoke»(R) <- .print(R). +default::heat(R) : mine(R). +own."),
    );
    let pair =
        "{ include(\"m.asl\", x) } { include(\"n.asl\", y) }\n//- m.asl\n+default::at(hall).\n//- n.asl\n";
    check(
        "competing-modules",
        &format!("{pair}+default::«at»(hall). +default::at(roof). -default::at(hall)."),
    );
}
