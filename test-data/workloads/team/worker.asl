// Several busy agents, each with a long sum of its own.
!start.
+!start <- !sum(200000, 0, Sum); .send(lead, achieve, count(Sum)).
+!sum(0, Sum, Sum).
+!sum(N, Part, Sum) <- !sum(N - 1, Part + N mod 7, Sum).
