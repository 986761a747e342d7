// Where sub-plans are in force, a failure plan for the bottom goal goes before nearer ones.
!main.
+!main <- !cook; .print("unreached").
+!cook <- .fail. { +!stir. }
-!cook <- .print("cook-handler").
-!main <- .print("main-handler"); .stopMAS.
