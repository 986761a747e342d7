// Loops, branches and belief updates that no plan hears of.
round(0). hits(0).
!start.
+!start
   <- while (round(R) & R < 600) {
         for (.range(I, 1, 600)) { if (R * I mod 7 == 0) { ?hits(H); -+hits(H + 1) } }
         -+round(R + 1)
      }
      ?hits(Hits); .print("done ", Hits); .stopMAS.
