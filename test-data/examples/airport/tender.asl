// The robots of one kind agree on which of them goes to a bag: the nearest.

+!tender(Kind, Bag, Gate) : default::at(Here)
    <- .my_name(Me);
       .broadcast(tell, ::bid(Kind, Bag, math.abs(Gate - Here)));
       .wait(::bid(Kind, Bag, _), 500, _);
       .findall(offer(Distance, Robot), ::bid(Kind, Bag, Distance)[source(Robot)], Others);
       if (.min([offer(math.abs(Gate - Here), Me)|Others], offer(_, Me))) {
           +won(Bag);
       }.
