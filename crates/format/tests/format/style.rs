//! What the style looks like.

use expect_test::{Expect, expect};
use fleece_syntax::{Dialect, Format, parse};

use crate::{samples, tidy};

fn check(text: &str, format: Format, dialect: Dialect, expected: Expect) {
    assert_eq!(parse(text, format, dialect).errors, []);
    let once = tidy(text, format, dialect).unwrap();
    expected.assert_eq(&once);
    assert_eq!(tidy(&once, format, dialect).unwrap(), once);
}

#[test]
fn agentspeak() {
    check(
        samples::PLANS,
        Format::AgentSpeak,
        Dialect::Jason3,
        expect![[r#"
        { include("a.asl", a) }
        edge(a, b). edge(b, c).
        !start.
        near(X, Y) :- edge(X, Y) | edge(Y, X).
        far(X, Y) :-
            not near(X, Y) &
            X \== Y.

        @quick +!stop : true <- .print("bye"); .stopMAS.
        @slow[atomic, priority(2)]
        +!start : ready
            <- ?stock(S);
               -+stock(S - -1);
               !!rest;

               if (S > 2) {
                   .print(many)
               } elif (S == 0) {
                   -ready;
               } else {
                   for (.member(X, [1, 2|T])) { +~seen(X)[source(self)] }
                   while (busy) {}
               };
            .
        +!wide(Goods, Amount) : offer(Goods, Price) & Price < 10
            <- .print("buying ", Amount, " of ", Goods);
               !pay.
        -!start
            :  tired &
               not (asleep | away)
            <- .findall(X,
                   seen(X) & X > 1,
                   Xs
               );
               ::own(Xs);
               a::b(-X * 2 ** 3 mod 4).
        { begin namespace(own, local) }
            +!fork
                <- !a |&| (!b; !c) ||| (
                       !d;
                       !e
                   );
                   +< -1.
            +!meta
                <- .add_plan({ @p +!g : c <- a; b });
                   .f({ +b; c }, { a :- b & c }, {});
                   .add_plan({
                       +!h : c
                           <- a;
                              b
                   }).
        { end }
        +!guard <: done <- .wait(1).
        {
            +noise <- !hide.
        }
    "#]],
    );
}

#[test]
fn comments_stay_with_their_code() {
    check(
        samples::COMMENTS,
        Format::AgentSpeak,
        Dialect::Jason3,
        expect![[r#"
        /* A heading
         * of two lines.
         */
        a(1).      // one
        longer(2). // two
        b(/* inline */ 1 /* too */, 2).
        +!g      // why
            :  c // when
            <- // first
               x; // then

               if (y) { // inside
                   z
                   // last in the block
               } // after it
               else {
                   w
               }
               // before the stop
            .
        +!h <- x.
               // y.
        // About the next.
        +!i.
        // The end.
    "#]],
    );
}

#[test]
fn jason_2_and_python() {
    check(
        "+!g <- .print(a) X=- -1\n .print(b).",
        Format::AgentSpeak,
        Dialect::Jason2,
        expect![[r#"
        +!g
            <- .print(a)
               X = - -1
               .print(b).
    "#]],
    );
    check(
        "# note\n+!g:1<X<3<-a; # why\n b([H|T]).",
        Format::AgentSpeak,
        Dialect::Python,
        expect![[r#"
        # note
        +!g : 1 < X < 3
            <- a; # why
               b([H|T]).
    "#]],
    );
}

#[test]
fn twoapl() {
    check(
        samples::MODULE,
        Format::TwoApl,
        Dialect::Jason3,
        expect![[r#"
        Include: legs, arms

        Interface:
          at(Cell),
          seen(X, Y)

        BeliefUpdates:
          { at(Old) } Arrive(New) { not at(Old), at(New) }
          { }         Reset()     { }

        Beliefs:
          wall(1). wall(2).
          free(X) :-
            not(wall(X)), not (trap(X), armed), X - 1 > -2,
            (a -> b ; \+ c), !.
          // old(1).

        // What it wants.
        Goals:
          at([1, 2|T]) and rested,
          fed

        Plans:
          a();
          [ b(); @env(go(), R) ],
          m.B(x) & G(y)

        PG-rules:
          at(P) <- true | {
            if B(near(P)) then {
              step()
            } else if !G(x) then skip
            else {
              run();
              while B(tired) do { rest() }
            }
          }
          <- idle and
              not busy | {
            skip
          }

        PC-rules:
          go(X) <- true | walk(X)
          hop() <- true |
            a();
            b()

        PR-rules:
          a(); REST <- true | { b(); REST }
    "#]],
    );
    check(
        samples::NEWER_MODULE,
        Format::TwoApl,
        Dialect::Jason3,
        expect![[r#"
        include: a.2apl, lib/b.pl;

        goals:
          a.
          b.

        plans:
          +wet -dry(1);
          if (a) b();
          else {
            c();
            d();
          }

        prrules:
          a(); REST; <- true | {
            while (B(x) && G(y))
              z();
          }
    "#]],
    );
    check(
        samples::BELIEFS,
        Format::Prolog,
        Dialect::Jason3,
        expect![[r#"
        % Paths
        :- dynamic seen/1.
        path(X, Y) :-
          edge(X, Z), setof(A, B^f(A, B), L), lists:member(Z, L), Y is Z / .5.
        edge(a, 'B c').
    "#]],
    );
}

#[test]
fn mas2j() {
    check(
        samples::PROJECT,
        Format::Mas2j,
        Dialect::Jason3,
        expect![[r#"
        MAS shop {
            infrastructure: Local(pool, 4)
            environment: a.b.Env(1, "x",
                [k, f(2)]
            ) at "host"
            agents:
                till    ./src/till.asl [verbose=2, beliefs="a"] #2; // counts
                shopper buyer.asl agentArchClass x.Arch
                    beliefBaseClass y.Base(1);
                //guard;
                boss [
                    verbose=1
                ];
            // Where to look.
            aslSourcePath: "a"; "b";
        }
        Jason never reads this
    "#]],
    );
}

#[test]
fn the_edges_of_a_file() {
    let cases = [
        ("", ""),
        (" \n\n", ""),
        ("\u{feff}a.", "\u{feff}a.\n"),
        ("a.\r\nb.\r\n/* c\n*/", "a.\r\nb.\r\n/* c\r\n*/\r\n"),
        ("a.\r\r\rb('c\nd\ne\nf\ng').", "a.\r\rb('c\nd\ne\nf\ng').\r"),
    ];
    for (text, expected) in cases {
        assert_eq!(tidy(text, Format::AgentSpeak, Dialect::Jason3).as_deref(), Some(expected));
    }
}

#[test]
fn errors_and_other_formats_give_no_text() {
    assert_eq!(tidy("+!g <- a b.", Format::AgentSpeak, Dialect::Jason3), None);
    assert_eq!(tidy("mas m { agent a }", Format::Jcm, Dialect::Jason3), None);
}

#[test]
fn a_layout_that_would_be_read_differently_gives_no_text() {
    // On a line of its own, `b` would be the head of the second rule.
    let text = "PG-rules: g <-\n true | a(); b()\n <- true | skip";
    assert_eq!(parse(text, Format::TwoApl, Dialect::Jason3).errors, []);
    assert_eq!(tidy(text, Format::TwoApl, Dialect::Jason3), None);
}
