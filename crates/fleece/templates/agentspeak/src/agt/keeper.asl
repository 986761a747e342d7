// One module, loaded twice. Each namespace gets its own beliefs and plans.
{ include("shelf.asl", tea) }
{ include("shelf.asl", jam) }

!open_shop.

+!open_shop
    <- !tea::put(3);
       !jam::put(5);
       !tea::take(1);
       ?tea::stock(Tea);
       ?jam::stock(Jam);
       .print("In stock: ", Tea, " tea and ", Jam, " jam").
