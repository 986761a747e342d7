// Many intentions of one agent, which take turns and share a count.
left(1000).
!start.
+!start <- for (.range(_, 1, 1000)) { !!work(200, 0) }.
+!work(0, Sum) <- !finish(Sum).
+!work(N, Sum) <- Next = Sum + N; !work(N - 1, Next).
@[atomic]
+!finish(Sum) : left(K) <- -+left(K - 1); if (K == 1) { .print("done ", Sum); .stopMAS }.
