//! The world that a run starts with.

use fleece_logic::Sym;
use indexmap::IndexMap;

use super::{Blockworld, Body, Cell, Thing};

const USUAL_SIDE: i64 = 16;
const LONGEST_SIDE: i64 = 1_000_000;
const MOST_ENTITIES: i64 = 10_000;

/// A later value of a key replaces an earlier one.
#[derive(Clone, Default)]
pub struct Parameters {
    width: Option<i64>,
    height: Option<i64>,
    entities: i64,
    bombs: Vec<Cell>,
    traps: Vec<Cell>,
    walls: Vec<Cell>,
}

impl Parameters {
    pub const KEYS: [&str; 6] = ["gridWidth", "gridHeight", "bombs", "traps", "walls", "entities"];

    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let number = |range: std::ops::RangeInclusive<i64>| {
            value.trim().parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
                format!("`{key}` is a whole number from {} to {}, not `{value}`", range.start(), range.end())
            })
        };
        let cells = || {
            cells(value)
                .ok_or_else(|| format!("`{key}` is a list of cells such as `3,4 10,2`, not `{value}`"))
        };
        match key {
            "gridWidth" => self.width = Some(number(1..=LONGEST_SIDE)?),
            "gridHeight" => self.height = Some(number(1..=LONGEST_SIDE)?),
            "entities" => self.entities = number(0..=MOST_ENTITIES)?,
            "bombs" => self.bombs = cells()?,
            "traps" => self.traps = cells()?,
            "walls" => self.walls = cells()?,
            _ => {
                return Err(format!("blockworld has no parameter `{key}`; it has {}", Self::KEYS.join(", ")));
            }
        }
        Ok(())
    }

    /// The error comes with the key that it is about.
    pub fn build(&self) -> Result<Blockworld, (&'static str, String)> {
        let mut world = Blockworld {
            width: self.width.unwrap_or(USUAL_SIDE),
            height: self.height.unwrap_or(USUAL_SIDE),
            things: IndexMap::new(),
            bodies: (0..self.entities).map(|it| (Sym::new(&format!("robot{it}")), Body::default())).collect(),
            entities: self.entities as usize,
            controls: IndexMap::new(),
            destroyed: 0,
        };
        for (key, thing, cells) in [
            ("walls", Thing::Wall, &self.walls),
            ("traps", Thing::Trap, &self.traps),
            ("bombs", Thing::Bomb, &self.bombs),
        ] {
            for &cell in cells {
                let fault = if !world.contains(cell) {
                    format!("is off the grid, which ends at {},{}", world.width - 1, world.height - 1)
                } else if let Some(other) = world.things.insert(cell, thing) {
                    format!("shares its cell with a {}", other.name())
                } else {
                    continue;
                };
                return Err((key, format!("the {} at {cell} {fault}", thing.name())));
            }
        }
        Ok(world)
    }
}

fn cells(list: &str) -> Option<Vec<Cell>> {
    let tight = list.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let cell = |pair: &str| {
        let (x, y) = pair.split_once(',')?;
        Some(Cell { x: x.parse().ok()?, y: y.parse().ok()? })
    };
    tight.split_whitespace().map(cell).collect()
}
