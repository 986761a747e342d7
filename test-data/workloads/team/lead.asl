total(0, 0).
@[atomic]
+!count(Sum) : total(Count, Total)
   <- -+total(Count + 1, Total + Sum);
      if (Count == 3) { .print("done ", Total + Sum); .stopMAS }.
