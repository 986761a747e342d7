// Sets out when it knows of a good offer, and buys if that still stands when it arrives.
limit(20).
bought(0).
missed(0).

+!shop(0) : bought(Bought) & missed(Missed)
    <- .print("bought ", Bought, ", missed ", Missed);
       .stopMAS.

+!shop(Trips) : limit(Limit)
    <- .wait(offer(_, Price) & Price <= Limit);
       !buy;
       !shop(Trips - 1).

// Bound early, this plan has picked its stall before the walk. Bound late, any stall will do until it pays.
+!buy : limit(Limit) & offer(Stall, Price) & Price <= Limit
    <- .wait(50);
       ?offer(Stall, Price);
       !pay(Stall, Price).

-!buy : missed(Count) <- -+missed(Count + 1).

+!pay(Stall, Price) : bought(Count)
    <- -+last_deal(Stall, Price);
       -+bought(Count + 1).
