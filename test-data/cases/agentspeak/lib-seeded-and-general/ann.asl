// A shuffle does not draw from the seeded numbers. `%g` counts significant digits, and `%<` repeats an argument.
big(N) :- N > 9.
!main.
+!main <- .set_random_seed(3); .shuffle([1, 2, 3], _); .random(X); .print(X);
    .printf("%g %.2g %g %.1f %<.3f", 1.5, 1234, 0.00001, 2);
    .relevant_rules(big(_), [Rule]); Rule =.. [Name, _, _]; .print(Name); .stopMAS.
