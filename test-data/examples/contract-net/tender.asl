// The buyer's side of a contract net. Load it once for each tender.

// No other module can reach `book`: each load gives it a new name, such as `#1book`.
{ namespace(book, local) }

// Everyone who was invited has bid or declined.
book::complete :- not (book::invited(Seller) & not bid(_)[source(Seller)] & not declined[source(Seller)]).

// Asks all other agents for a price, and buys from the cheapest.
+!buy(Goods, Amount)
    <- .my_name(Me);
       .all_names(Everyone);
       for (.member(Seller, Everyone) & Seller \== Me) {
           +book::invited(Seller);
           .send(Seller, tell, ::call_for_bids(Goods, Amount));
       }
       .wait(book::complete, 2000, _);
       // An argument does not take the module's namespace, so it needs `::`.
       .findall(quote(Price, From), ::bid(Price)[source(From)], Quotes);
       .sort(Quotes, Ranking);
       !award(Goods, Ranking).

+!award(Goods, [quote(Price, Winner) | _])
    <- +awarded(Winner, Price);
       .send(Winner, achieve, ::deliver(Goods)).
+!award(Goods, [])
    <- .print("No one sells ", Goods);
       .fail.

+!report : awarded(Winner, Price)
    <- .print("The tender for ", this_ns, " goes to ", Winner, " at ", Price).
