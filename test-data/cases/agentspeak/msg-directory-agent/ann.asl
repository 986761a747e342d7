// The directory is an agent, from the first entry on.
!main.
+!main <- .df_search(bread, _); .all_names(Before); .print(Before);
    .df_register(bread); .all_names(After); .print(After);
    .send(df, askAll, provider(_, _), Entries); .print(Entries); .stopMAS.
