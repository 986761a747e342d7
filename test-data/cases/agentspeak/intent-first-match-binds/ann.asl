// The first goal that matches binds the variables, so a second call is needed for a second goal.
!main.
+!main <- !!nap(1); !!nap(2); .wait(.count(asleep(_), 2)); .wait(20);
    .resume(nap(_)); .wait(20); .print(.count(awake(_)), " awake");
    .resume(nap(_)); .wait(20); .print(.count(awake(_)), " awake");
    !!dive(3); .wait(bottom); .succeed_goal(dive(Depth)); .print("ended ", Depth); .wait(20); .stopMAS.
+!nap(N) <- +asleep(N); .suspend; +awake(N).
+!dive(1) <- +bottom; .wait(never).
+!dive(N) <- !dive(N - 1); +surfaced(N); if (N == 3) { .print(.count(surfaced(_)), " surfaced") }.
