// Lists by subgoals: a quicksort whose partition builds its results as it goes.
!start.
+!start
   <- .findall(X * 7919 mod 1009, .range(X, 1, 200), Numbers);
      for (.range(_, 1, 50)) { !sort(Numbers, Sorted); .nth(100, Sorted, M); -+middle(M) }
      ?middle(Middle); .print("done ", Middle); .stopMAS.
+!sort([], []).
+!sort([P|Rest], Sorted) <- !split(P, Rest, Low, High); !sort(Low, L); !sort(High, H); .concat(L, [P|H], Sorted).
+!split(_, [], [], []).
+!split(P, [X|Xs], [X|Low], High) : X < P <- !split(P, Xs, Low, High).
+!split(P, [X|Xs], Low, [X|High]) <- !split(P, Xs, Low, High).
