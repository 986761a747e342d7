use expect_test::{Expect, expect};
use fleece_ide::DocumentSymbol;

use crate::fixture::{Fixture, counters, greenhouse};

fn outline(symbols: &[DocumentSymbol], depth: usize) -> String {
    let entry = |it: &DocumentSymbol| {
        format!("{}{:?} {}\n{}", "  ".repeat(depth), it.kind, it.name, outline(&it.children, depth + 1))
    };
    symbols.iter().map(entry).collect()
}

fn check(fixture: Fixture, expected: Expect) {
    let (path, _) = fixture.cursor();
    let links = fixture.snapshot.document_links(path);
    let links: String = links.iter().map(|link| format!("link {}", fixture.show(path, link.range))).collect();
    expected.assert_eq(&(outline(&fixture.snapshot.document_symbols(path), 0) + &links));
}

#[test]
fn a_slip_leaves_the_rest_of_the_outline() {
    check(
        Fixture::new(
            r#"
//- a.asl
$0{ include("b.asl", b) }
broken(1, .
{ begin namespace(own, local) } rich :- gold(_). +!dig <- +gold(1). { end }
!start.
//- b.asl
"#,
        ),
        expect![[r#"
    Include include("b.asl", b)
    Belief broken(1,
    Group namespace(own, local)
      Rule rich
      Plan +!dig
    Goal !start
    link a.asl:1: { include("«b.asl»", b) }
"#]],
    );
}

#[test]
fn a_project_lists_its_agents() {
    check(
        counters("$0MAS town"),
        expect![[r#"
        Group town
          Agent gate
          Agent scout
        link main.mas2j:1: MAS town { agents: «gate»; scout; }
        link main.mas2j:1: MAS town { agents: gate; «scout»; }
    "#]],
    );
}

#[test]
fn a_2apl_module_lists_its_sections() {
    check(
        greenhouse("$0Include:"),
        expect![[r#"
        Group Include
          Include pump
          Include vent
        Group Interface
          InterfaceEntry wet(Bed)
          InterfaceEntry level(tank, L)
        Group Goals
          Goal wet(roses)
        Group PC-rules
          Plan check()
        link gardener.2apl:1: Include: «pump», vent
        link gardener.2apl:1: Include: pump, «vent»
    "#]],
    );
}
