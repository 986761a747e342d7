// The terminal. Its beliefs are what all robots perceive, and its plans are the actions that they can do.

// No robot perceives what is in another namespace.
world::at(scanner1, 2).
world::at(scanner2, 9).
world::at(porter1, 1).
world::at(porter2, 7).
world::at(sapper, 5).
world::holds(red_case, books).
world::holds(grey_sack, explosive).
world::owner_at(red_case, 4).

// What only one robot perceives.
percept(Robot, at(Gate)) :- world::at(Robot, Gate).
percept(Robot, scanned(Bag, Contents)) :- world::scanned(Robot, Bag) & world::holds(Bag, Contents).
percept(Robot, tag(Bag, Gate)) :- world::carries(Robot, Bag) & world::owner_at(Bag, Gate).

beside(Robot, Bag) :- world::at(Robot, Gate) & unattended(Bag, Gate).

!lose_bags.

+!lose_bags
    <- +unattended(red_case, 8);
       .wait(world::returned(red_case));
       .wait(100);
       +unattended(grey_sack, 3).

// Walking takes time, and only the walker waits for it.
+!walk(Gate)[source(Robot)] : world::at(Robot, From)
    <- .wait(20 * math.abs(Gate - From));
       -world::at(Robot, From);
       +world::at(Robot, Gate).

+!scan(Bag)[source(Robot)] : beside(Robot, Bag)
    <- +world::scanned(Robot, Bag).

+!lift(Bag)[source(Robot)] : beside(Robot, Bag) & not world::holds(Bag, explosive)
    <- -unattended(Bag, _);
       +world::carries(Robot, Bag).

+!hand_over(Bag)[source(Robot)] : world::carries(Robot, Bag) & world::at(Robot, Gate) & world::owner_at(Bag, Gate)
    <- -world::carries(Robot, Bag);
       +world::returned(Bag).

+!disarm(Bag)[source(Robot)] : beside(Robot, Bag)
    <- -unattended(Bag, _).
