{ begin namespace(own, local) }
    litres(0).
{ end }

+!fill(Litres)
    <- -+own::litres(Litres);
       .print("pumped ", Litres, " litres").
