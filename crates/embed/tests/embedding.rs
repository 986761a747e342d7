use std::sync::{Arc, Mutex};
use std::thread;

use fleece_embed::*;

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

fn agent(text: &str) -> System {
    System::new("a.asl").source("a.asl", text)
}

fn output(system: System) -> String {
    let text = Arc::new(Mutex::new(String::new()));
    let shared = text.clone();
    let system = system.output(move |output| match output {
        Output::Print(line) => shared.lock().unwrap().push_str(&line.replace('\n', ";")),
        other => shared.lock().unwrap().push_str(&format!("{other:?}")),
    });
    system.run().unwrap();
    text.lock().unwrap().replace("[a] ", "")
}

fn with(customs: impl Customs + Clone + Sync + 'static, system: System) -> String {
    output(system.customs(move |name| (name == "a").then(|| Box::new(customs.clone()) as _)))
}

#[test]
fn an_internal_action_backtracks_reads_beliefs_and_fails_with_its_reason() {
    let system = agent(
        "size(2). size(5). !g.
        +!g <- .findall(X, my.twice(X) & X > 4, Xs); .print(Xs); my.twice(1, 2).
        -!g[error_msg(Why)] <- .print(Why).",
    );
    let system = system.internal_action("my.twice", |arguments, beliefs| {
        let twice = |size: Term| vec![Term::number(size.arguments()[0].as_number().unwrap() * 2.0)];
        if arguments.len() == 1 {
            Ok(beliefs.ask(&term("size(N)")).into_iter().map(twice).collect())
        } else {
            Err("one only".into())
        }
    });
    assert_eq!(output(system), "[10];one only;");
}

#[test]
fn the_last_event_and_the_cheapest_plan_can_be_chosen() {
    #[derive(Clone)]
    struct Thrifty;
    impl Customs for Thrifty {
        fn select_event(&mut self, events: &[Trigger], _: &mut Beliefs) -> usize {
            events.len() - 1
        }
        fn select_option(&mut self, event: &Trigger, labels: &[Term], _: &mut Beliefs) -> Option<usize> {
            let cost = |at: &usize| {
                labels[*at].annotation("cost").map(|it| it.arguments()[0].as_number().unwrap() as u32)
            };
            (0..labels.len()).min_by_key(cost).filter(|_| event.to_string() != "+!never[source(self)]")
        }
    }
    let system = agent(
        "fare(3). !never. !go. !first.
        +!first <- .print(first).
        @taxi[cost(9)] +!go <- .print(taxi).
        @bus[cost(Fare)] +!go : fare(Fare) <- .print(bus).
        @walk[cost(0)] +!go : false <- .print(walk).
        +!never <- .print(never).
        -!never[error(Why)] <- .print(Why).",
    );
    assert_eq!(with(Thrifty, system), "first;bus;no_option;");
}

#[test]
fn an_urgent_intention_can_have_every_step() {
    #[derive(Clone)]
    struct Urgent;
    impl Customs for Urgent {
        fn select_intention(&mut self, intentions: &[Intention], _: &mut Beliefs) -> usize {
            intentions.iter().position(|it| it.plans[0].1.annotation("urgent").is_some()).unwrap_or(0)
        }
    }
    let text = "!a. !b. +!a <- .print(1); .print(2); .print(3). @b[urgent] +!b <- .print(x); .print(y).";
    assert_eq!(output(agent(text)), "1;2;x;3;y;");
    assert_eq!(with(Urgent, agent(text)), "1;x;y;2;3;");
}

#[test]
fn mail_can_be_ordered_and_refused() {
    #[derive(Clone)]
    struct Choosy;
    impl Customs for Choosy {
        fn select_message(&mut self, mail: &[Message], _: &mut Beliefs) -> usize {
            mail.iter().position(|it| it.sender == "b3").unwrap_or(0)
        }
        fn accepts(&mut self, message: &Message, beliefs: &mut Beliefs) -> bool {
            beliefs.ask(&term(&format!("liar({})", message.sender))).is_empty()
        }
    }
    let system = System::new("m.mas2j")
        .source("m.mas2j", "MAS m { agents: a; b #3; }")
        .source("a.asl", "liar(b2). +hi[source(B)] <- .print(B).")
        .source("b.asl", "!g. +!g <- .send(a, tell, hi).");
    assert_eq!(with(Choosy, system), "b3;b1;");
}

struct Lamp;

impl Environment for Lamp {
    fn start(&mut self, _: &[String], world: &World) {
        world.set_percepts(None, [term("lamp(off)"), term("noise")]);
    }

    fn act(&mut self, action: Action, world: &World) {
        if action.term().matches(&term("switch(_)")) {
            world.remove_percepts(None, term("lamp(_)"));
            world.add_percept(None, Term::structure("lamp", action.term().arguments()));
            action.succeed_with(term("clicked"));
        }
    }
}

#[test]
fn perception_revision_and_acting_can_be_replaced() {
    #[derive(Clone)]
    struct Odd;
    impl Customs for Odd {
        fn perceive(&mut self, percepts: Vec<Term>, _: &mut Beliefs) -> Vec<Term> {
            percepts.into_iter().filter(|it| it.name() != Some("noise")).collect()
        }
        fn revise(&mut self, change: Change, _: &mut Beliefs) -> Vec<Change> {
            match &change {
                Change::Add(it) if it.name() == Some("mood") => vec![Change::Remove(term("mood(_)")), change],
                Change::Add(it) if it.name() == Some("doubt") => Vec::new(),
                _ => vec![change],
            }
        }
        fn act(&mut self, action: Term, _: &mut Beliefs) -> Deed {
            match action.name() {
                Some("light") => Deed::Perform(term("switch(on)")),
                Some("hum") => Deed::Succeed,
                _ => Deed::Fail("refused".into()),
            }
        }
    }
    let system = agent(
        "mood(dull). !g.
        +!g <- light; hum; +mood(bright); +doubt;
            .findall(L, lamp(L), Ls); .findall(M, mood(M), Ms); .print(Ls, Ms); ?not noise & not doubt; switch(off).
        -mood(M) <- .print(no_more(M)).
        -!g[error_msg(Why)] <- .print(Why).",
    );
    assert_eq!(with(Odd, system.environment(Lamp)), "no_more(dull);[on][bright];refused;");
}

#[test]
fn an_action_that_is_dropped_fails() {
    let system = agent("!g. +!g <- fly. -!g[error(Kind), error_msg(Why)] <- .print(Kind, Why).");
    assert_eq!(output(system.environment(Lamp)), "action_failedthe environment does not do `fly`;");
}

#[test]
fn a_2apl_agent_gets_results_and_events() {
    let text = "Plans: { @room(switch(on), R); print(R) }\nPC-rules: event(lamp(S), _) <- true | print(S)";
    let printed = output(System::new("a.2apl").source("a.2apl", text).environment(Lamp));
    assert!(["off;", "on;", "clicked"].iter().all(|part| printed.contains(part)), "{printed}");
}

#[test]
fn a_pending_action_holds_only_its_intention_and_a_thread_keeps_the_run_alive() {
    struct Gate(Option<Action>);
    impl Environment for Gate {
        fn act(&mut self, action: Action, world: &World) {
            let Some(first) = self.0.take() else { return self.0 = Some(action) };
            let world = world.clone();
            thread::spawn(move || {
                thread::sleep(std::time::Duration::from_millis(30));
                world.add_percept(Some(first.agent()), term("open"));
                first.succeed();
            });
            action.succeed();
        }
    }
    let system = agent("!a. !b. +!a <- pass; ?open; .print(through). +!b <- .print(meanwhile); push.");
    assert_eq!(output(system.environment(Gate(None))), "meanwhile;through;");
}

#[test]
fn a_run_can_be_stopped_and_a_wrong_program_is_an_error() {
    let system = agent("!g. +!g <- !g.");
    let stopper = system.stopper();
    thread::spawn(move || stopper.stop());
    assert_eq!(system.run().unwrap().end(), End::Interrupted);
    assert!(agent("+!g <- (.").run().unwrap_err().to_string().contains("a.asl:1:"));
    assert!("f(".parse::<Term>().is_err());
}
