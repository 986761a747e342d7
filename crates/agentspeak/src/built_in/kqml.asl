// What an agent does with a message, unless a plan of its own says otherwise.
// Each plan takes as many steps as Jason's does, since that decides what else happens meanwhile.

// What the agent tells of a belief: all of it, but for `source(self)`.
kqml::answer(Ns, Question, Answer)[hide_in_mind_inspector] :-
    Question =.. [Name, Arguments, Asked] &
    (Asked == [] & Ns::Question[|Held] & .delete(source(self), Held, Told) | Asked \== [] & Ns::Question & Told = []) &
    Answer =.. [Name, Arguments, Told].

@kqml_tell_list
+!kqml_received(From, tell, Facts, _) : .list(Facts) <-
    for (.member(Ns::Fact, Facts) & .literal(Fact) & .ground(Fact)) {
        .add_nested_source(Fact, From, Told);
        ++Ns::Told
    }.

@kqml_tell[atomic]
+!kqml_received(From, tell, Ns::Fact, _) : .literal(Fact) & .ground(Fact) & .add_nested_source(Fact, From, Told) <-
    ++Ns::Told.

@kqml_untell[atomic]
+!kqml_received(From, untell, Ns::Fact, _) : .add_nested_source(Fact, From, Told) <-
    --Ns::Told.

@kqml_signal
+!kqml_received(From, signal, Ns::Fact, _) : .literal(Fact) & .add_nested_source(Fact, From, Told) <-
    .signal({ +Ns::Told }, type_signal).

@kqml_achieve
+!kqml_received(From, achieve, Ns::Goal, _) : not .list(Goal) & .add_nested_source(Goal, From, Asked) <-
    !!Ns::Asked.

@kqml_achieve_list
+!kqml_received(From, achieve, Goals, _) <-
    for (.member(Ns::Goal, Goals) & .literal(Goal)) {
        .add_nested_source(Goal, From, Asked);
        !!Ns::Asked
    }.

@kqml_unachieve[atomic]
+!kqml_received(_, unachieve, Ns::Goal, _) <-
    .drop_desire(Ns::Goal).

@kqml_ask_one_believed
+!kqml_received(From, askOne, Ns::Question, Id) : kqml::answer(Ns, Question, Answer) <-
    .send(From, tell, Ns::Answer, Id).

@kqml_ask_one
+!kqml_received(From, askOne, Ns::Question, Id) <-
    .add_nested_source(Question, From, Asked);
    ?Ns::Asked;
    .remove_source_annot(Asked, Answer);
    .send(From, tell, Ns::Answer, Id).

@kqml_ask_one_unknown
-!kqml_received(From, askOne, Ns::Question, Id)[error(test_goal_failed)] <-
    .send(From, untell, Ns::Question, Id).

@kqml_ask_all
+!kqml_received(From, askAll, Ns::Question, Id) <-
    .findall(Ns::Answer, kqml::answer(Ns, Question, Answer), Answers);
    .send(From, tell, Answers, Id).

@kqml_tell_how
+!kqml_received(From, tellHow, Plans, _) <-
    .remove_source_annot(Plans, Bare);
    .add_plan(Bare, From).

@kqml_untell_how
+!kqml_received(From, untellHow, Labels, _) <-
    .remove_plan(Labels, From).

@kqml_ask_how
+!kqml_received(From, askHow, Trigger, Id) <-
    .relevant_plans(Trigger, Plans);
    .remove_source_annot(Plans, Bare);
    .send(From, tellHow, Bare, Id).

@kqml_failure
-!kqml_received(_, _, _, _)[error(Kind), error_msg(Why)] <-
    .print("Communication error -- ", Kind, ": ", Why).
