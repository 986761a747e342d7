// Agents are listed in the order of a Java hash table, not as they were declared.
!main.
+!main <- .all_names(All); .print(All);
    .send([zed, bob, worker7], achieve, join); .wait(.count(joined[source(_)], 3));
    .df_search(help, Helpers); .print(Helpers); .stopMAS.
