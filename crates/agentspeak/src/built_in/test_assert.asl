// Assertions. One that fails does not stop its test.
// Each adds `test(Step, passed, File, Line)` or `test(Step, failed, File, Line)`, which is all that a runner sees.

// Lists count as sets.
fleece_alike(A, B) :- not .list(A) & not .list(B) & A == B.
fleece_alike(A, B) :- (.list(A) | .list(B)) & not fleece_has_more(A, B) & not fleece_has_more(B, A).
fleece_has_more(A, B) :- .member(Item, A) & not .member(Item, B).

fleece_collection(It) :- .list(It) | .type(It, set).

@[atomic] +!assert_equals(Expected, Actual) <-
    !fleece_judge(fleece_alike(Expected, Actual), assert_equals(Expected, Actual)).

@[atomic] +!assert_equals(Expected, Actual, Tolerance) <-
    !fleece_judge(Expected - Tolerance <= Actual & Actual <= Expected + Tolerance, assert_equals(Expected, Actual, Tolerance)).

@[atomic] +!assert_not_equals(Left, Right) : .list(Left) | .list(Right) <-
    !fleece_judge(false, assert_not_equals(Left, Right)[why("as on Jason, this cannot compare lists")]).
@[atomic] +!assert_not_equals(Left, Right) <-
    !fleece_judge(Left \== Right, assert_not_equals(Left, Right)).

@[atomic] +!assert_true(Formula) <-
    !fleece_judge(Formula, assert_true(Formula)).

@[atomic] +!assert_false(Formula) <-
    !fleece_judge(not Formula, assert_false(Formula)).

@[atomic] +!assert_contains(Items, Item) <-
    !fleece_judge(fleece_collection(Items) & .member(Item, Items), assert_contains(Items, Item)).

@[atomic] +!assert_not_contains(Items, Item) <-
    !fleece_judge(fleece_collection(Items) & not .member(Item, Items), assert_not_contains(Items, Item)).

@[atomic] +!assert_greater_than(Left, Right) <-
    !fleece_judge(.number(Left) & .number(Right) & Left > Right, assert_greater_than(Left, Right)).

@[atomic] +!assert_greater_than_equals(Left, Right) <-
    !fleece_judge(.number(Left) & .number(Right) & Left >= Right, assert_greater_than_equals(Left, Right)).

@[atomic] +!assert_between(Value, Low, High) <-
    !fleece_judge(.number(Value) & .number(Low) & .number(High) & Low <= Value & Value <= High, assert_between(Value, Low, High)).

@[atomic] +!force_pass <-
    !fleece_judge(true, force_pass).

@[atomic] +!force_failure(Message) <-
    !fleece_judge(false, force_failure(Message)).

+!fleece_judge(Condition, Assertion) <-
    // Counting the answers binds nothing in the test.
    .findall(passed, Condition, Answers);
    .concat(Answers, [failed], [Verdict | _]);
    .intention(_, _, Stack, current);
    if (Stack = [_, _, im(Label, _, { Step; _ }, _) | _] & _[code_src(File), code_line(Line)] = Label) {
        .log(info, Verdict, ": ", Assertion, " in the plan at ", File, ":", Line);
        +test(Step, Verdict, File, Line)[Assertion];
    } else {
        .log(info, Verdict, ": ", Assertion);
        +test(Assertion, Verdict, no_code, no_code)[Assertion];
    }.
