{ include("$jasonJar/test/jason/inc/tester_agent.asl") }

// The tests of a file share its beliefs, so each has a shelf of its own.
{ include("shelf.asl", full) }
{ include("shelf.asl", empty) }

@[test]
+!taking_lowers_the_stock
    <- !full::put(3);
       !full::take(1);
       ?full::stock(Left);
       !assert_equals(2, Left).

@[test]
+!an_empty_shelf_gives_nothing
    <- !empty::take(1);
       ?empty::stock(Left);
       !assert_equals(0, Left).
