+!greet(Count) <- .wait(ring(Count)); .print(heard(Count)); .stopMAS.
