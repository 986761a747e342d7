//! 2APL's grid of bombs, traps and walls.

mod actions;
mod parameters;
mod picture;

use fleece_logic::{Sym, Term};
use fleece_runtime::{Environment, Picture, Reply};
use indexmap::IndexMap;
use serde_json::{Value, json};

pub use self::parameters::Parameters;

const SENSE_RANGE: i64 = 5;

/// With `0,0` at the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Cell {
    x: i64,
    y: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Thing {
    Bomb,
    Trap,
    Wall,
}

#[derive(Clone, Default)]
struct Body {
    /// `None` until it enters.
    cell: Option<Cell>,
    colour: usize,
    carries_bomb: bool,
}

#[derive(Clone)]
pub struct Blockworld {
    width: i64,
    height: i64,
    /// In the order in which they were placed, which is the order in which they are sensed.
    things: IndexMap<Cell, Thing>,
    /// First those that agents may claim, and then those that are named for their actors.
    bodies: IndexMap<Sym, Body>,
    entities: usize,
    /// The body of each actor.
    controls: IndexMap<Sym, Sym>,
    destroyed: u64,
}

impl Cell {
    fn is_near(self, other: Cell) -> bool {
        (self.x - other.x).pow(2) + (self.y - other.y).pow(2) <= SENSE_RANGE.pow(2)
    }

    fn terms(self) -> [Term; 2] {
        [self.x, self.y].map(|it| Term::number(it as f64))
    }
}

impl std::fmt::Display for Cell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{},{}", self.x, self.y)
    }
}

impl Thing {
    fn name(self) -> &'static str {
        match self {
            Thing::Bomb => "bomb",
            Thing::Trap => "trap",
            Thing::Wall => "wall",
        }
    }
}

impl Blockworld {
    pub const NAME: &str = "blockworld";

    fn contains(&self, cell: Cell) -> bool {
        (0..self.width).contains(&cell.x) && (0..self.height).contains(&cell.y)
    }

    fn cells_of(&self, wanted: Thing) -> impl Iterator<Item = Cell> {
        self.things.iter().filter(move |(_, thing)| **thing == wanted).map(|(cell, _)| *cell)
    }

    fn body_of(&self, actor: Sym) -> Option<&Body> {
        self.bodies.get(self.controls.get(&actor)?)
    }

    /// The bodies on the grid.
    fn entered(&self) -> impl Iterator<Item = (Sym, Cell, &Body)> {
        self.bodies.iter().filter_map(|(name, body)| Some((*name, body.cell?, body)))
    }
}

impl Environment for Blockworld {
    fn act(&mut self, actor: Sym, action: &Term) -> Result<Reply, String> {
        self.perform(actor, action)
    }

    fn actions(&self) -> Vec<(&'static str, usize)> {
        fleece_program::blockworld::signatures().collect()
    }

    fn percepts(&self, actor: Sym) -> Vec<Term> {
        let Some((body, here)) = self.body_of(actor).and_then(|body| Some((body, body.cell?))) else {
            return Vec::new();
        };
        let mut percepts = vec![Term::structure("position", here.terms())];
        percepts.extend(body.carries_bomb.then(|| Term::atom("carrying")));
        for (cell, thing) in self.things.iter().filter(|(cell, _)| cell.is_near(here)) {
            percepts.push(Term::structure(&format!("{}At", thing.name()), cell.terms()));
        }
        for (name, cell, _) in self.entered().filter(|(_, cell, _)| *cell != here && cell.is_near(here)) {
            percepts.push(Term::structure("agentAt", [Term::named(name)].into_iter().chain(cell.terms())));
        }
        percepts
    }

    fn state(&self) -> Value {
        let pair = |cell: Cell| json!([cell.x, cell.y]);
        let cells = |thing| self.cells_of(thing).map(pair).collect::<Value>();
        let body = |(name, cell, body): (Sym, Cell, &Body)| {
            let colour = picture::COLOURS[body.colour].0;
            let state = json!({ "position": pair(cell), "colour": colour, "carrying": body.carries_bomb });
            (name.to_string(), state)
        };
        json!({
            "width": self.width,
            "height": self.height,
            "bombs": cells(Thing::Bomb),
            "traps": cells(Thing::Trap),
            "walls": cells(Thing::Wall),
            "bodies": self.entered().map(body).collect::<Value>(),
            "destroyed": self.destroyed,
        })
    }

    fn picture(&self, columns: usize, lines: usize) -> Picture {
        self.draw(columns, lines)
    }
}
