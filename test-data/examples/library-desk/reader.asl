!read([atlas, atlas, almanac]).

+!read(Books)
    <- for (.member(Book, Books)) {
           !borrow(Book);
       }.

+!borrow(Book)
    <- .send(desk, askOne, loan(Book, _), loan(_, Answer));
       Answer == granted;
       .print("Reading the ", Book).

-!borrow(Book)
    <- .print("The ", Book, " is out").
