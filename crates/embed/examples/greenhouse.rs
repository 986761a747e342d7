//! A gardener in a greenhouse that is written in Rust: `cargo run --example greenhouse`

use std::thread;
use std::time::Duration;

use fleece_embed::{Action, Beliefs, Customs, Environment, Error, Message, System, Term, Trigger, World};

const PROJECT: &str = "MAS greenhouse { agents: gardener; visitor; }";

const GARDENER: &str = r#"
@water[atomic]
+dry(Bed, Days) <- garden.litres(Days, Litres); .print("Giving the ", Bed, " ", Litres, " litres"); water(Bed).
-dry(Bed, _) <- .print("The ", Bed, " are fine").
+!pick(Bed) <- .print("Picking the ", Bed).
"#;

const VISITOR: &str = "!start. +!start <- .send(gardener, achieve, pick(roses)).";

struct Greenhouse;

fn dry(bed: Term, days: Term) -> Term {
    Term::structure("dry", [bed, days])
}

impl Environment for Greenhouse {
    fn start(&mut self, _: &[String], world: &World) {
        for (bed, days) in [("beans", 1.0), ("ferns", 4.0), ("roses", 2.0)] {
            world.add_percept(Some("gardener"), dry(Term::atom(bed), Term::number(days)));
        }
    }

    fn act(&mut self, action: Action, world: &World) {
        let (Some("water"), [bed], Ok(any)) =
            (action.term().name(), &action.term().arguments()[..], "_".parse())
        else {
            return action.fail("the greenhouse can only be watered");
        };
        // Watering takes time, so it goes on in a thread. Its clone of the world keeps the run alive.
        let (watered, world) = (dry(bed.clone(), any), world.clone());
        thread::spawn(move || {
            thread::sleep(Duration::from_millis(20));
            world.remove_percepts(Some(action.agent()), watered);
            action.succeed();
        });
    }
}

struct Gardener;

impl Customs for Gardener {
    /// The driest bed comes first.
    fn select_event(&mut self, events: &[Trigger], _: &mut Beliefs<'_>) -> usize {
        let days =
            |event: &Trigger| event.literal.arguments().get(1).and_then(Term::as_number).unwrap_or(0.0);
        (0..events.len()).max_by(|&a, &b| days(&events[a]).total_cmp(&days(&events[b]))).unwrap_or(0)
    }

    /// Visitors give no orders.
    fn accepts(&mut self, message: &Message, _: &mut Beliefs<'_>) -> bool {
        message.sender != "visitor" || message.performative != "achieve"
    }
}

fn main() -> Result<(), Error> {
    let report = System::new("greenhouse.mas2j")
        .source("greenhouse.mas2j", PROJECT)
        .source("gardener.asl", GARDENER)
        .source("visitor.asl", VISITOR)
        .environment(Greenhouse)
        .internal_action("garden.litres", |arguments, _| {
            let days = arguments.first().and_then(Term::as_number).ok_or("the days must be a number")?;
            Ok(vec![vec![Term::number(days), Term::number(days * 1.5)]])
        })
        .customs(|name| (name == "gardener").then(|| Box::new(Gardener) as _))
        .run()?;
    println!("The run ended: {:?}", report.end());
    Ok(())
}
