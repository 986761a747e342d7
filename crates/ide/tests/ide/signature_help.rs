use expect_test::{Expect, expect};

use crate::fixture::{Fixture, farm, office};

fn check(fixture: Fixture, expected: Expect) {
    let (path, offset) = fixture.cursor();
    let help = fixture.snapshot.signature_help(path, offset).unwrap();
    let signature = &help.signatures[help.active];
    let parameter = &signature.label[signature.parameters[signature.active.unwrap()].clone()];
    expected.assert_eq(&format!("{parameter} in {}, of {}", signature.label, help.signatures.len()));
}

#[test]
fn built_in_actions() {
    check(
        office(".send(a, askOne, p([1, 2]), $0", ""),
        expect!["?Answer in .send(+To, +Performative, @Content, ?Answer), of 3"],
    );
    check(office(".print(1, 2, [a, $0", ""), expect!["?Term… in .print(?Term…), of 1"]);
    check(
        office(".findall(X, unknown(1, $0", ""),
        expect![":Query in .findall(?Template, :Query, -List), of 1"],
    );
}

#[test]
fn goals_and_beliefs_through_namespaces_and_messages() {
    check(office("!tax::pay(me, $0", ""), expect!["Sum in pay(Who, Sum), of 1"]);
    check(office(".send(clerk1, achieve, file($0", ""), expect!["Paper in file(Paper), of 1"]);
}

#[test]
fn twoapl() {
    check(farm("Move(a, $0", ""), expect!["To in Move(From, To), of 1"]);
    check(farm("rest($0)", ""), expect!["Hours in rest(Hours), of 1"]);
    check(farm("send(hand, $0", ""), expect!["Performative in send(To, Performative, Content), of 2"]);
}
