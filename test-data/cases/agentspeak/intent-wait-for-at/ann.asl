// A trigger in a string shares the plan's variables. The waiting plan goes on before the event's own.
!main.
+!main <- .at("now +100 ms", { +bell(1) }); .wait("+bell(N)"); .print("woke ", N); .wait(100); .stopMAS.
+bell(_) <- .print("handler").
