% A module may give any of these names a meaning of its own. So a predicate here calls only itself, operators, and names
% that start with `$`. Each built-in of Rust has such a name too.

once(Goal) :- Goal, !.
ignore(Goal) :- (Goal -> true ; true).
forall(Condition, Action) :- \+ (Condition, \+ Action).
repeat.
repeat :- repeat.
'^'(_, Goal) :- Goal.

retract(Clause) :- '$parts'(Clause, Head, Body), '$stored'(Head, Body, Original), '$erase'(Original).
retractall(Head) :- '$stored'(Head, _, Original), '$erase'(Original), '$fail'.
retractall(_).
clause(Head, Body) :- '$stored'(Head, Body, _).

member(Item, List) :- '$member'(Item, List).
memberchk(Item, List) :- '$member'(Item, List), !.
'$member'(Item, [Item|_]).
'$member'(Item, [_|Rest]) :- '$member'(Item, Rest).

append([], List, List).
append([Item|Front], Back, [Item|Whole]) :- append(Front, Back, Whole).

length(List, Size) :- '$is_list'(List), !, '$size'(List, Size).
length(List, Size) :- '$integer'(Size), !, Size >= 0, '$length'(List, 0, Size), !.
length(List, Size) :- '$var'(Size), '$length'(List, 0, Size).
'$length'([], Size, Size).
'$length'([_|Rest], Seen, Size) :- ('$var'(Size) -> true ; Seen < Size), Next is Seen + 1, '$length'(Rest, Next, Size).

reverse(List, Reversed) :- '$reverse'(List, [], Reversed).
'$reverse'([], Done, Done).
'$reverse'([Item|Rest], Done, Reversed) :- '$reverse'(Rest, [Item|Done], Reversed).

nth0(Index, List, Item) :- '$nth'(List, 0, Index, Item).
nth1(Index, List, Item) :- '$nth'(List, 1, Index, Item).
'$nth'([Item|_], Index, Index, Item).
'$nth'([_|Rest], Here, Index, Item) :- ('$var'(Index) -> true ; Here < Index), Next is Here + 1, '$nth'(Rest, Next, Index, Item).

last([Item], Item).
last([_|Rest], Item) :- last(Rest, Item).

nextto(First, Second, [First, Second|_]).
nextto(First, Second, [_|Rest]) :- nextto(First, Second, Rest).

select(Item, List, Others) :- '$select'(Item, List, Others).
'$select'(Item, [Item|Rest], Rest).
'$select'(Item, [Other|Rest], [Other|Others]) :- '$select'(Item, Rest, Others).

permutation([], []).
permutation(List, [Item|Rest]) :- '$select'(Item, List, Others), permutation(Others, Rest).

flatten(Nested, Flat) :- '$flatten'(Nested, [], Flat).
'$flatten'(Item, Tail, [Item|Tail]) :- '$var'(Item), !.
'$flatten'([], Tail, Tail) :- !.
'$flatten'([First|Rest], Tail, Flat) :- !, '$flatten'(Rest, Tail, Later), '$flatten'(First, Later, Flat).
'$flatten'(Item, Tail, [Item|Tail]).

delete(List, Item, Kept) :- '$sift'(List, [Item], without, [], Kept).
subtract(List, Others, Kept) :- '$sift'(List, Others, without, [], Kept).
difference(List, Others, Kept) :- '$sift'(List, Others, without, [], Kept).
intersection(List, Others, Kept) :- '$sift'(List, Others, with, [], Kept).
union(List, Others, All) :- '$sift'(List, Others, without, Others, All).
subset(List, Others) :- '$sift'(List, Others, without, [], []).
'$sift'([], _, _, Tail, Tail).
'$sift'([Item|Rest], Others, Wanted, Tail, Kept) :-
    (\+ '$member'(Item, Others) -> Side = without ; Side = with),
    (Side == Wanted -> Kept = [Item|More] ; Kept = More),
    '$sift'(Rest, Others, Wanted, Tail, More).

list_to_set([], []).
list_to_set([Item|Rest], [Item|Set]) :- '$sift'(Rest, [Item], without, [], Others), list_to_set(Others, Set).
is_set(List) :- '$is_list'(List), '$sort'(List, Set), '$size'(List, Size), '$size'(Set, Size).

sumlist(Numbers, Sum) :- '$fold'(Numbers, '+', 0, Sum).
sum_list(Numbers, Sum) :- '$fold'(Numbers, '+', 0, Sum).
max_list([First|Rest], Greatest) :- '$fold'(Rest, max, First, Greatest).
min_list([First|Rest], Least) :- '$fold'(Rest, min, First, Least).
'$fold'([], _, Result, Result).
'$fold'([Number|Rest], Function, SoFar, Result) :-
    Step =.. [Function, SoFar, Number], Next is Step, '$fold'(Rest, Function, Next, Result).
numlist(Low, High, Numbers) :- Low =< High, '$findall'(Number, '$between'(Low, High, Number), Numbers).

maplist(_, []).
maplist(Goal, [A|As]) :- '$call'(Goal, A), maplist(Goal, As).
maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- '$call'(Goal, A, B), maplist(Goal, As, Bs).
