//! `fleece.unload`, which Jason does not have.

use expect_test::{Expect, expect};

use crate::folder::Folder;

const PUMP: &str = "{ namespace(own, local) }
own::litres(9). state(on). !own::hum.
+!own::hum <- .wait(never).
+!drain <- .wait(never).
+!quit <- fleece.unload(this_ns); .print(gone).
+!on_unload : own::litres(L) <- .print(this_ns, \" leaves with \", L).
";

fn check(program: &str, expected: Expect) {
    let folder = Folder::with(&[
        ("a.asl", program),
        ("pump.asl", PUMP),
        ("bare.asl", "kept. +!on_unload : broken <- .fail. +!on_unload : twice <- fleece.unload(this_ns)."),
    ]);
    expected.assert_eq(&folder.fleece("inspect a.asl --clock virtual"));
}

#[test]
fn a_namespace_goes_with_its_locals_and_intentions_and_others_stay() {
    check(
        "{ include(\"pump.asl\", x) } { include(\"pump.asl\", y) } !g. +!g <- !!x::drain; .wait(9); fleece.unload(x); !x::drain.",
        expect![[r#"
            [a] x leaves with 9

            agent a, after 11 cycles
              modules
                a.asl as default
                pump.asl as y
              beliefs in y
                y::state(on)[source(self)]
              beliefs in #2own, local to pump.asl as y
                #2own::litres(9)[source(self)]
              intention 2, waiting for `never` to hold
                +!#2own::hum at pump.asl:3:15
            --- stderr
            warning: a: there is no plan for +!x::drain
              --> a.asl:1:106
              there is a plan for +!y::drain/0 at pump.asl:4:1
              in +!g at a.asl:1:106
              no failure plan takes this, so the intention is dropped
            --- exit 0
        "#]],
    );
}

#[test]
fn a_caller_from_outside_can_recover_and_load_it_again() {
    check(
        "{ include(\"pump.asl\", x) } !g. !h. +!g <- .wait(9); !x::quit. +!h <- !x::drain.
         -!h[error(E)] <- .print(E); .include(\"pump.asl\", x).",
        expect![[r#"
            [a] x leaves with 9
            [a] gone
            [a] unloaded

            agent a, after 13 cycles
              modules
                a.asl as default
                pump.asl as x
              beliefs in x
                x::state(on)[source(self)]
              beliefs in #2own, local to pump.asl as x
                #2own::litres(9)[source(self)]
              intention 4, waiting for `never` to hold
                +!#2own::hum at pump.asl:3:15
            --- stderr
            --- exit 0
        "#]],
    );
}

#[test]
fn a_farewell_that_does_not_apply_is_passed_over() {
    check(
        "{ include(\"bare.asl\", x) } !g. +!g <- fleece.unload(x); fleece.unload(never_loaded); .print(done).",
        expect![[r#"
            [a] done

            agent a, after 5 cycles
              modules
                a.asl as default
            --- stderr
            --- exit 0
        "#]],
    );
}

#[test]
fn a_farewell_that_fails_or_unloads_does_not_stop_the_unloading() {
    check(
        "{ include(\"bare.asl\", x) } { include(\"bare.asl\", y) } x::broken. y::twice.
!g. +!g <- fleece.unload(x); fleece.unload(y); .print(done). -!g <- .print(unreached).",
        expect![[r#"
            [a] done

            agent a, after 9 cycles
              modules
                a.asl as default
            --- stderr
            warning: a: `.fail` failed
              --> bare.asl:1:31
              in +!x::on_unload at bare.asl:1:31
              in +!g at a.asl:2:12
              the module is unloaded all the same
            --- exit 0
        "#]],
    );
}

#[test]
fn default_cannot_be_unloaded() {
    check(
        "!g. +!g <- fleece.unload(default). -!g[error(E), error_msg(M)] <- .print(E, \": \", M).",
        expect![[r#"
            [a] wrong_arguments: argument 1 of `fleece.unload` must be a namespace other than `default`, but is `default`

            agent a, after 2 cycles
              modules
                a.asl as default
            --- stderr
            --- exit 0
        "#]],
    );
}
