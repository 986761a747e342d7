// Disarms bombs, which it teaches no one. How to return a bag it shares with the porters.

@disarm[access(private)]
+!make_safe(Bag) : unattended(Bag, Gate)
    <- walk(Gate);
       disarm(Bag);
       .print("Gate ", Gate, " is safe again").

@return[access(only([porter1, porter2]))]
+!bring_back(Bag) : unattended(Bag, Gate)
    <- walk(Gate);
       lift(Bag);
       ?tag(Bag, Owner);
       walk(Owner);
       hand_over(Bag);
       .print("I took ", Bag, " to its owner at gate ", Owner).
