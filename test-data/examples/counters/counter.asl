{ namespace(own, local) }

own::count(0).

// How often this counter has ticked.
total(N) :- own::count(N).

+!tick : own::count(N)
    <- -+own::count(N + 1).
