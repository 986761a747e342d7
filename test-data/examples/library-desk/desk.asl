shelved(atlas).
shelved(almanac).

+?loan(Book, granted) : shelved(Book)
    <- -shelved(Book);
       .print("Lending the ", Book).
+?loan(_, refused).
