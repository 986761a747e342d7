// Built-in actions on strings.
!start.
+!start
   <- for (.range(I, 1, 100000)) {
         .concat("item_", I, Name); .replace(Name, "_", "-", Dashed); .upper_case(Dashed, Loud);
         if (.substring("999", Loud)) { +rare(Loud) }
      }
      .print("done ", .count(rare(_))); .stopMAS.
