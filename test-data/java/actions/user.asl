{ register_function("kit.Half") }

size(2).
size(7).
large(Size) :- size(Size) & Size > 5.

!use.

+!use : kit.squares(Square) & Square > 30
    <- .print(Square);
       kit.count(_);
       kit.count(Second);
       .print(Second);
       .findall(Size, kit.ask(size(Size)), Sizes);
       kit.ask(large(Large));
       .print(Sizes, Large, " ", my.half(Large) + 1);
       kit.box(Box);
       kit.box(Box, one, _);
       kit.box(Box, two, Text);
       .print(Text);
       kit.note(size(9));
       .wait(100);
       !!chat;
       kit.slowly(When);
       .print(When);
       !try({ kit.count(none) });
       !try({ kit.refuse(busy) });
       .stopMAS.

+!try(Step) <- Step.
-!try(_)[error(Kind), error_msg(Why)] <- .print(Kind, ": ", Why).

+!chat <- .wait(50); .print(meanwhile).
+!tidy <- .print(tidying).
+size(9) <- .print(added).
-size(Size) <- .print(removed(Size)).
