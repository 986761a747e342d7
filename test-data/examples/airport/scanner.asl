// Looks into a bag, and calls whoever must take it from there.

{ include("tender.asl", duty) }

+unattended(Bag, Gate)
    <- !duty::tender(scanner, Bag, Gate).

+duty::won(Bag) : unattended(Bag, Gate)
    <- .print("I am nearest to ", Bag, " at gate ", Gate);
       walk(Gate);
       scan(Bag).

+scanned(Bag, explosive)
    <- .print("There is a bomb in ", Bag, "!");
       .send(sapper, achieve, make_safe(Bag)).
+scanned(Bag, Contents)
    <- .print("There are only ", Contents, " in ", Bag);
       .broadcast(tell, harmless(Bag)).
