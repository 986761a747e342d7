// Starts an agent for each test file, counts what they report, and ends the run with status 1 unless all passed.

shutdown_hook.

patience(Seconds * 1000) :- shutdown_delay(Seconds).
patience(600000).

unfinished(Agent) :- launching_test_set(Agent) & not launched_test_set(Agent).

!supervise.

+!supervise : patience(Limit) <-
    .wait(2000);
    .wait(not unfinished(_), Limit, _);
    // Goals that the last tests set off may still have something to assert.
    .wait(1000);
    for (unfinished(Agent)) {
        .log(severe, Agent, " did not finish its tests");
    }
    .count(verdict(passed, _, _), Passed);
    .count(verdict(failed, _, _), Failed);
    .log(severe, "assertions: ", Passed, " passed, ", Failed, " failed");
    if (Failed > 0 | unfinished(_) | fatal_error) {
        .stopMAS(0, 1);
    } else {
        .stopMAS;
    }.

+!create_tester_agents(Folder, Pattern) <-
    .list_files(Folder, Pattern, Files);
    !start(Files).
+!create_tester_agents(Folder, Pattern, "") <-
    !create_tester_agents(Folder, Pattern).
+!create_tester_agents(Folder, Pattern, Ignored) <-
    .list_files(Folder, Pattern, All);
    .concat(Folder, Ignored, Below);
    .list_files(Below, Pattern, Unwanted);
    .difference(All, Unwanted, Files);
    !start(Files).

+!start(Files) <-
    for (.member(File, Files) & .delete("^.*/|[.]asl$", File, Name)) {
        .create_agent(Name, File);
    }.
-!start(_) <- +fatal_error.

+!count_tests(Verdict, Step, Agent) <- +verdict(Verdict, Step, Agent).
+!count_plans(_, _, _).
