// What a test file includes: assertions, mock agents, and a way to run its `@[test]` plans.

{ include("$jasonJar/test/jason/inc/test_assert.asl") }
{ include("$jasonJar/test/jason/inc/test_performance.asl") }

// While this is believed at the start, a failure that no plan of the test takes fails the test.
auto_create_fail_plan.

// A project may have a `mock_agent.asl` of its own on its source path.
+!create_mock_agent(Name) <-
    .create_agent(Name, "mock_agent.asl");
    .my_name(Owner);
    .send(Name, tell, mock_owner(Owner)).

// Waits until a mock has dealt with its mail. It may not have woken for that yet.
+!wait_idle(Name) <-
    .wait(not sleeping(Name), 300, _);
    .wait(sleeping(Name));
    // That may have been said before the latest mail reached it.
    .wait(1);
    .wait(sleeping(Name)).

// The rest is for a run with a `test_manager` agent. `fleece test` takes this goal away, and starts the tests itself.
!execute_test_plans.

fleece_test_goal(Goal) :-
    .relevant_plans({ +!_ }, Plans) & .member(Plan, Plans) & Plan = { @Label +!Goal : _ <- _ } & _[test] = Label.

+!execute_test_plans : .my_name(Me) & .all_names(Agents) & .member(test_manager, Agents) <-
    if (auto_create_fail_plan) {
        .add_plan({ -!Failed[error(Error), code(Step), code_src(File), code_line(Line)] <-
            .log(severe, Step, " failed with ", Error, " at ", File, ":", Line);
            .send(test_manager, tell, fatal_error) }, self, end);
    }
    .send(test_manager, tell, launching_test_set(Me));
    .findall(Goal, fleece_test_goal(Goal), Goals);
    for (.member(Goal, Goals)) {
        .send(test_manager, achieve, count_plans(launched, Goal, Me));
        !execute_test_plan(Goal);
        .send(test_manager, achieve, count_plans(achieved, Goal, Me));
    }
    .send(test_manager, tell, launched_test_set(Me)).
+!execute_test_plans <-
    .log(warning, "there is no test_manager agent, so no test is started; run `fleece test`").

+!execute_test_plan(Goal) <- !Goal.

@[atomic] +test(Step, Verdict, _, _) : .my_name(Me) & .all_names(Agents) & .member(test_manager, Agents) <-
    .send(test_manager, achieve, count_tests(Verdict, Step, Me)).
