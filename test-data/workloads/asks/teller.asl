rate(7).
+?cost(N, C) <- C = N mod 10.
