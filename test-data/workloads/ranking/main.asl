// Built-in actions on lists: collecting answers, and sorting them.
!start.
+!start
   <- for (.range(I, 1, 500)) { +offer(I, I * 37 mod 101) }
      for (.range(J, 1, 1500)) {
         .findall(bid(Price, Who), offer(Who, Price) & Price > J mod 50, Bids);
         .sort(Bids, [Best|_]); -+best(Best)
      }
      ?best(Last); .print("done ", Last); .stopMAS.
