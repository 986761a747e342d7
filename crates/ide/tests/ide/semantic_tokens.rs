use expect_test::{Expect, expect};

use crate::fixture::Fixture;

fn check(fixture: Fixture, expected: Expect) {
    let path = fixture.cursor().0;
    let lines = fixture.snapshot.lines(path);
    let show = |it: &fleece_ide::SemanticToken| {
        let marks = [(it.is_definition, "="), (it.is_modification, "+"), (it.is_built_in, "*")];
        let marks: String = marks.iter().filter(|(is_set, _)| *is_set).map(|(_, mark)| *mark).collect();
        format!("{}:{:?}{marks}", &lines.text()[it.range], it.kind)
    };
    expected
        .assert_eq(&fixture.snapshot.semantic_tokens(path).iter().map(show).collect::<Vec<_>>().join(" "));
}

#[test]
fn a_name_is_coloured_by_what_it_means_there() {
    check(
        Fixture::new(
            r#"
//- a.asl
$0@l +!p(X) : not m::p <- +p; p; .print(p, 1
"#,
        ),
        expect![
            "l:Label= p:Goal= X:Variable not:Keyword m:Namespace p:Belief p:Belief+ p:Action .print:InternalAction* p:Data 1:Number"
        ],
    );
    check(
        Fixture::new(
            r#"
//- a.2apl
$0Plans: Up(X); go(); adopta(p); B(member(p, L))
"#,
        ),
        expect![
            "Plans::Keyword Up:Action X:Variable go:Goal adopta:InternalAction* p:Goal+ B:Keyword* member:Belief* p:Data L:Variable"
        ],
    );
    check(
        Fixture::new(
            r#"
//- m.mas2j
$0MAS m { agents: a [goals="g"]; }
"#,
        ),
        expect!["MAS:Keyword agents:Keyword a:Agent goals:Keyword g:Goal"],
    );
}
