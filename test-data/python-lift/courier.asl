!deliver([3, 9, 1]).

+!deliver([]).
+!deliver([Floor|Rest])
    <- !visit(Floor);
       !deliver(Rest).

+!visit(Floor) : floor(Here) & lift.seconds(Here, Floor, Seconds)
    <- .print("Floor ", Floor, " is ", Seconds, " s away");
       ride(Floor);
       ?floor(Now);
       .print("I am on floor ", Now).
-!visit(_)[error_msg(Why)]
    <- .print(Why).
