use expect_test::{Expect, expect};

use crate::fixture::{Fixture, counters, farm, greenhouse, office};

fn check(fixture: Fixture, expected: Expect) {
    let (path, offset) = fixture.cursor();
    expected.assert_eq(&fixture.snapshot.hover(path, offset).unwrap().markdown);
}

#[test]
fn a_local_namespace_has_a_mangled_name_for_each_load() {
    check(
        counters("o$0wn::count(0)"),
        expect![[r#"
        local namespace `own`

        - `#1own` where gate loads it as `bikes`
        - `#2own` where gate loads it as `cars`
        - `#<n>own`, with the number given at run time, where scout loads it as `Kind` with `.include`"#]],
    );
}

#[test]
fn a_trigger_takes_the_namespace_of_each_load() {
    check(
        counters("+!ti$0ck :"),
        expect![[r#"
        goal `tick/0`

        Counts one more.

        Its namespace is
        - `bikes` where gate loads it as `bikes`
        - `cars` where gate loads it as `cars`
        - the value of `Kind` at run time, where scout loads it as `Kind` with `.include`"#]],
    );
}

#[test]
fn an_argument_stays_in_default_unless_it_has_a_prefix() {
    check(
        counters("se$0en(X)"),
        expect![[r#"
        belief `seen/1`

        Its namespace is
        - `default` where gate loads it as `bikes`; where gate loads it as `cars`; where scout loads it as `Kind` with `.include`"#]],
    );
    check(
        counters("::se$0en(1)"),
        expect![[r#"
        term `seen/1`

        Its namespace is
        - `bikes` where gate loads it as `bikes`
        - `cars` where gate loads it as `cars`
        - the value of `Kind` at run time, where scout loads it as `Kind` with `.include`"#]],
    );
}

#[test]
fn this_ns_is_the_namespace_of_the_load() {
    check(
        counters("this$0_ns"),
        expect![[r#"
        `this_ns`, the namespace that this module is loaded into

        - `bikes` where gate loads it as `bikes`
        - `cars` where gate loads it as `cars`
        - the value of `Kind` at run time, where scout loads it as `Kind` with `.include`"#]],
    );
}

#[test]
fn each_instance_of_an_agent_has_its_own_numbers() {
    check(
        Fixture::new(
            r#"
//- main.mas2j
MAS m { agents: first a.asl; twin a.asl #2; }
//- a.asl
{ begin namespace(own, local) } se$0cret. { end }
"#,
        ),
        expect![[r#"
    belief `secret/0`

    Its namespace is
    - `#1own` in first
    - `#2own` in twin1
    - `#3own` in twin2"#]],
    );
}

#[test]
fn an_include_without_a_namespace_inherits_that_of_its_block() {
    check(
        Fixture::new(
            r#"
//- a.asl
{ begin namespace(tools) } { include("b.asl") } { end }
//- b.asl
ham$0mer.
"#,
        ),
        expect![[r#"
    belief `hammer/0`

    Its namespace is
    - `tools` where a loads it as `tools`"#]],
    );
}

#[test]
fn nested_loads_name_the_load_that_they_come_from() {
    check(
        Fixture::new(
            r#"
//- a.asl
{ include("b.asl", x) } { include("b.asl", y) }
//- b.asl
{ include("c.asl", inner) }
//- c.asl
{ namespace(o$0wn, local) }
"#,
        ),
        expect![[r#"
            local namespace `own`

            - `#1own` where a loads it as `inner`, from b.asl as `x`
            - `#2own` where a loads it as `inner`, from b.asl as `y`"#]],
    );
}

#[test]
fn a_reserved_word_takes_no_namespace() {
    check(
        Fixture::new(
            r#"
//- a.asl
{ include("b.asl", m) }
//- b.asl
+!g : te$0ll.
"#,
        ),
        expect![[r#"
    belief `tell/0`

    Its namespace is
    - `default` where a loads it as `m`"#]],
    );
}

#[test]
fn a_variable_prefix_is_known_at_run_time() {
    check(
        Fixture::new(
            r#"
//- a.asl
+N$0s::ping <- .print(Ns).
"#,
        ),
        expect![[r#"
    namespace variable `Ns`

    Its namespace is the value of `Ns` at run time, which is never a local one."#]],
    );
}

#[test]
fn a_built_in_action_shows_its_signature() {
    check(
        counters(".find$0all"),
        expect![[r#"
        ```
        .findall(?Template, :Query, -List)
        ```

        Lists the template under each answer of a query, in order."#]],
    );
}

#[test]
fn a_well_known_include_is_known_without_its_jar() {
    check(
        Fixture::new(
            r#"
//- a.asl
{ include("$jasonJar/test/jason/inc/tester_agent.asl") }
+!t <- !assert_eq$0uals(1, 1).
"#,
        ),
        expect![[r#"
    goal `assert_equals/2`

    Defined in `$jasonJar/test/jason/inc/tester_agent.asl`.

    Its namespace is
    - `default` in a"#]],
    );
}

#[test]
fn an_interface_entry_shows_its_comment_providers_and_users() {
    check(
        greenhouse("w$0et(Bed)"),
        expect![[r#"
        interface entry `wet/1`

        The bed has had water today.

        Provided by
        - `pump.2apl`: updates the belief, pursues the goal

        Used by
        - `gardener.2apl`: adopts the goal

        Sharing scope
        - in agent g: gardener, pump, vent"#]],
    );
}

#[test]
fn the_parts_of_a_message() {
    check(
        office("true", "cle$0rk1"),
        expect![[r#"
        agent `clerk1`, which runs
        - `clerk.asl` in m.mas2j"#]],
    );
    check(
        office("true", "ach$0ieve"),
        expect![[r#"
        performative `achieve`

        The receiver takes the content as a goal."#]],
    );
    check(
        office("true", "achieve, fi$0le"),
        expect![[r#"
        goal `file/1`

        Puts a paper away.

        Its namespace is
        - `default` in boss"#]],
    );
    check(
        farm("ado$0pta(rich)", ""),
        expect![[r#"
        ```
        adopta(Goal)
        ```

        Adopts a goal, in front of the others. It fails if the goal is believed or not ground."#]],
    );
    check(office("true", "st$0art(1)"), expect!["goal `start/1`"]);
}
