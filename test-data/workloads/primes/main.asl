// A search through beliefs, with a test for each.
!start.
+!start
   <- for (.range(N, 2, 8000)) { if (not (prime(P) & N mod P == 0)) { +prime(N) } }
      .print("done ", .count(prime(_))); .stopMAS.
