!look.

+!look : given(_) & not stock(_) <- .print("I see no stock").
+loan <- .print(lent).
