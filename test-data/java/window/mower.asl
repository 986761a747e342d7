!mow.

+!mow <- east; east; .wait(seen(2, Shown)); .print(Shown); .stopMAS.
