// Late binding: each plan keeps 50 offers open until a later test leaves one.
total(0).
!start.
+!start
   <- for (.range(I, 1, 50)) { +offer(I, I * 2) }
      for (.range(Round, 1, 2000)) { -+wanted(Round mod 50 + 1); !buy }
      ?total(Total); .print("done ", Total); .stopMAS.
+!buy : offer(Item, Price) <- ?wanted(Item); ?total(Total); -+total(Total + Price).
