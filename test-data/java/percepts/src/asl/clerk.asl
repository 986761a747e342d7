!work.

+!work : given(Arguments)
    <- .wait(300);
       .print(Arguments);
       open(-1.5, "é", [a, f(b)|_], ns::g[h]);
       .wait(100);
       lend(Anything);
       .wait(1200);
       !!chat;
       brew;
       .print(brewed);
       steal.
-!work[error(Kind)] <- .print(Kind); .stopMAS.

+!chat <- .wait(100); .print(chatting).

+stock(Fruit)[shelf(Shelf), source(Source)] <- .print(Fruit, Shelf, Source).
-stock(Fruit)[|Annotations] <- .print(gone(Fruit), Annotations).
-~open <- .print(negated).
-open <- .print(plain).
+echo(A, B, [C, D|_], ns::E) <- .print(A, B, C, D, E).
