// Runs until it is stopped. Only a run knows the namespace of its bell.
!start.

+!start
    <- .term2string(Bell, "tower");
       .include("bell.asl", Bell);
       !tick(Bell, 1).

+!tick(Bell, Count)
    <- -+ticks(Count);
       !Bell::ring(Count);
       .wait(500);
       !!tick(Bell, Count + 1).
