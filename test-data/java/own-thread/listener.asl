+ring(Count) <- .print(Count).
