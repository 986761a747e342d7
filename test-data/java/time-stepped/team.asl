!play.

+!play : pause(Pause)
    <- .wait(300);
       for (.range(_, 1, 3)) {
           .wait(Pause + 1);
           pull;
           .wait(20);
           ?score(Step, Pulls);
           .print(Step, " ", Pulls);
       }
       .wait(300);
       .stopMAS.
