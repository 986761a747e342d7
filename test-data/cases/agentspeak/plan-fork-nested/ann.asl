// A branch that has forked again escapes the end of its `|||`, so what follows runs twice.
!main.
+!main <- !inner ||| .print("quick"); .print("after"); .wait(50); .stopMAS.
+!inner <- .print("a") ||| .print("b").
