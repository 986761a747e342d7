// An atom is a structure unless it was written as an argument. Only then does it match any annotations.
!main.
+!main <- Operand = tea; f(Argument) = f(tea);
    !show(Operand); !show(Argument); .stopMAS.
+!show(Atom) <- .eval(Is, .structure(Atom)); .eval(Matches, _[hot] = Atom); .print(Is, " ", Matches).
