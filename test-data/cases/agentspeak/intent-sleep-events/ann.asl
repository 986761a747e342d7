// The agent hears when it runs out of work, and when work comes again.
!main.
+!main <- .wait(100); .print("work"); .wait(100); .stopMAS.
+jag_sleeping : not woke <- .print("sleeping").
+jag_awaking : not woke <- +woke; .print("awake").
