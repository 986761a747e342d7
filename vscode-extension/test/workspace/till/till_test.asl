{ include("$jasonJar/test/jason/inc/tester_agent.asl") }

@[test]
+!adds_up <- !assert_equals(4, 2 + 2).

@[test]
+!gives_change <- !assert_equals(3, 10 - 6).
