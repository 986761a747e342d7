!stay.

+!stay <- .print("still here"); .wait(100); !stay.
