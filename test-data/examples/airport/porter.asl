// Takes a harmless bag to its owner. It has no plan for that, so it asks the sapper for one, and keeps it.

{ include("tender.asl", duty) }

trusted({ +!bring_back(_) }, [sapper]).
acquisitionPolicy({ +!bring_back(_) }, add).

+harmless(Bag) : unattended(Bag, Gate)
    <- !duty::tender(porter, Bag, Gate).

+duty::won(Bag)
    <- !bring_back(Bag).
