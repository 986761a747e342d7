+!ring(Count) <- .print("ring ", Count).
