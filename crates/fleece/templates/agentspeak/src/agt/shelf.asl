// A module that counts the items on a shelf.

// No other module can reach a local namespace, so only these plans change the count.
{ namespace(own, local) }

own::count(0).

stock(Count) :- own::count(Count).

+!put(Amount) : own::count(Count)
    <- -+own::count(Count + Amount).

+!take(Amount) : own::count(Count) & Count >= Amount
    <- -+own::count(Count - Amount).
+!take(Amount)
    <- .print("There is too little ", this_ns, " to take ", Amount).
