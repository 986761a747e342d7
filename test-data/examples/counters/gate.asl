{ include("counter.asl", bikes) }
{ include("counter.asl", cars) }

!watch([bikes, cars, bikes, bikes]).

+!watch(Traffic)
    <- for (.member(Kind, Traffic)) {
           !Kind::tick;
       }
       ?bikes::total(Bikes);
       ?cars::total(Cars);
       .print("Bikes: ", Bikes, ", cars: ", Cars).
