// Keeps the trader told of each stall's price, and changes one price every 10 ms.
stall(amber). stall(birch). stall(cedar). stall(delta). stall(ember). stall(flint). stall(grove). stall(heath).

!open.

+!open
    <- for (stall(Stall)) { !reprice(Stall) }
       .send(trader, achieve, shop(50));
       !drift.

+!drift
    <- .wait(10);
       .findall(Stall, stall(Stall), Stalls);
       .random(Stalls, Stall);
       !reprice(Stall);
       !drift.

+!reprice(Stall)
    <- if (price(Stall, Old)) {
           -price(Stall, Old);
           .send(trader, untell, offer(Stall, Old))
       }
       New = 10 + math.floor(math.random(20));
       +price(Stall, New);
       .send(trader, tell, offer(Stall, New)).
