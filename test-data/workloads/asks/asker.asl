// Questions: each waits for its answer, from a belief or a plan.
total(0).
!start.
+!start
   <- for (.range(I, 1, 15000)) {
         .send(teller, askOne, rate(_), rate(R));
         .send(teller, askOne, cost(I, _), cost(_, C));
         ?total(T); -+total(T + R + C)
      }
      ?total(Total); .print("done ", Total); .stopMAS.
