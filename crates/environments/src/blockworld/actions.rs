//! What agents can do in the blockworld.

use fleece_logic::{Sym, Term};
use fleece_program::blockworld::{ACTIONS, Action};
use fleece_runtime::Reply;

use super::picture::{COLOURS, RED};
use super::{Blockworld, Body, Cell, SENSE_RANGE, Thing};

type Outcome = Result<Reply, String>;

fn answer(items: impl IntoIterator<Item = Term>) -> Outcome {
    Ok(Reply { result: Term::list(items), ..Reply::default() })
}

fn done(events: Vec<(Sym, Term)>) -> Outcome {
    Ok(Reply { result: Term::list([Term::TRUE]), changed_state: true, events, ..Reply::default() })
}

fn bare(result: Term, changed_state: bool) -> Outcome {
    Ok(Reply { result, is_about_entities: true, changed_state, ..Reply::default() })
}

fn name_in(term: &Term) -> Option<Sym> {
    term.as_name().or_else(|| term.as_text().map(Sym::new))
}

impl Blockworld {
    pub(super) fn perform(&mut self, actor: Sym, action: &Term) -> Outcome {
        let call = action.as_literal().ok_or_else(|| format!("`{action}` is not an action"))?;
        match ACTIONS.iter().find(|(name, ..)| *name == call.functor.as_str()) {
            Some((_, arity, action)) if *arity == call.arguments.len() => {
                self.carry_out(*action, actor, call.arguments)
            }
            Some((name, 1, _)) => Err(format!("`{name}` takes 1 argument")),
            Some((name, arity, _)) => Err(format!("`{name}` takes {arity} arguments")),
            None => Err(format!("blockworld has no action `{}`", call.functor)),
        }
    }

    fn carry_out(&mut self, action: Action, actor: Sym, arguments: &[Term]) -> Outcome {
        match action {
            Action::Enter => self.enter(actor, arguments),
            Action::North => self.step(actor, 0, -1),
            Action::South => self.step(actor, 0, 1),
            Action::West => self.step(actor, -1, 0),
            Action::East => self.step(actor, 1, 0),
            Action::Pickup => self.pick_up(actor),
            Action::Drop => self.put_down(actor),
            Action::SensePosition => answer(self.cell_of(actor)?.terms()),
            Action::SenseBombs => self.sense(Thing::Bomb, Some(self.cell_of(actor)?)),
            Action::SenseTraps => self.sense(Thing::Trap, Some(self.cell_of(actor)?)),
            Action::SenseStones => self.sense(Thing::Wall, Some(self.cell_of(actor)?)),
            Action::SenseAllBombs => self.sense(Thing::Bomb, None),
            Action::SenseAllTraps => self.sense(Thing::Trap, None),
            Action::SenseAllStones => self.sense(Thing::Wall, None),
            Action::SenseAgent => self.sense_bodies(actor, Some(self.cell_of(actor)?)),
            Action::SenseAllAgent => self.sense_bodies(actor, None),
            Action::GetSenseRange => answer([Term::number(SENSE_RANGE as f64)]),
            Action::GetWorldSize => answer(Cell { x: self.width, y: self.height }.terms()),
            Action::AssociateWith => self.associate(actor, arguments),
            Action::DisassociateFrom => self.disassociate(actor, arguments),
            Action::GetAllEntities => bare(Term::list(self.entities().map(Term::named)), false),
            Action::GetFreeEntities => {
                let free =
                    self.entities().filter(|entity| self.controls.values().all(|taken| taken != entity));
                bare(Term::list(free.map(Term::named)), false)
            }
            Action::GetAllPercepts => {
                bare(Term::list(fleece_runtime::Environment::percepts(self, actor)), false)
            }
        }
    }

    fn cell_of(&self, actor: Sym) -> Result<Cell, String> {
        self.body_of(actor)
            .and_then(|body| body.cell)
            .ok_or_else(|| format!("{actor} has not entered the grid"))
    }

    /// An actor that claims no entity gets a body under its own name.
    fn body_mut(&mut self, actor: Sym) -> &mut Body {
        self.bodies.entry(*self.controls.entry(actor).or_insert(actor)).or_default()
    }

    fn ensure_free(&self, cell: Cell) -> Result<(), String> {
        if !self.contains(cell) {
            Err(format!("{cell} is off the grid"))
        } else if self.things.get(&cell) == Some(&Thing::Wall) {
            Err(format!("there is a wall at {cell}"))
        } else if let Some((name, ..)) = self.entered().find(|(_, taken, _)| *taken == cell) {
            Err(format!("{name} stands at {cell}"))
        } else {
            Ok(())
        }
    }

    fn enter(&mut self, actor: Sym, arguments: &[Term]) -> Outcome {
        if self.cell_of(actor).is_ok() {
            return Err(format!("{actor} has already entered"));
        }
        let coordinate = |term: &Term| {
            term.as_number().map(|it| it as i64).ok_or_else(|| format!("`{term}` is not a coordinate"))
        };
        let cell = Cell { x: coordinate(&arguments[0])?, y: coordinate(&arguments[1])? };
        self.ensure_free(cell)?;
        let wanted = name_in(&arguments[2]).map(Sym::as_str);
        let body = self.body_mut(actor);
        body.cell = Some(cell);
        body.colour = COLOURS.iter().position(|(name, _)| Some(*name) == wanted).unwrap_or(RED);
        done(Vec::new())
    }

    fn step(&mut self, actor: Sym, right: i64, down: i64) -> Outcome {
        let Cell { x, y } = self.cell_of(actor)?;
        let cell = Cell { x: x + right, y: y + down };
        self.ensure_free(cell)?;
        self.body_mut(actor).cell = Some(cell);
        done(Vec::new())
    }

    fn pick_up(&mut self, actor: Sym) -> Outcome {
        let cell = self.cell_of(actor)?;
        if self.body_mut(actor).carries_bomb {
            return Err(format!("{actor} already carries a bomb"));
        }
        if self.things.get(&cell) != Some(&Thing::Bomb) {
            return Err(format!("there is no bomb at {cell}"));
        }
        self.things.shift_remove(&cell);
        self.body_mut(actor).carries_bomb = true;
        done(self.events("bombRemovedAt", cell))
    }

    fn put_down(&mut self, actor: Sym) -> Outcome {
        let cell = self.cell_of(actor)?;
        if !self.body_mut(actor).carries_bomb {
            return Err(format!("{actor} carries no bomb"));
        }
        let events = match self.things.get(&cell) {
            Some(Thing::Trap) => {
                self.destroyed += 1;
                Vec::new()
            }
            Some(thing) => return Err(format!("there is already a {} at {cell}", thing.name())),
            None => {
                self.things.insert(cell, Thing::Bomb);
                self.events("bombAt", cell)
            }
        };
        self.body_mut(actor).carries_bomb = false;
        done(events)
    }

    fn events(&self, name: &str, cell: Cell) -> Vec<(Sym, Term)> {
        let is_near = |actor: &&Sym| self.cell_of(**actor).is_ok_and(|own| own.is_near(cell));
        self.controls
            .keys()
            .filter(is_near)
            .map(|actor| (*actor, Term::structure(name, cell.terms())))
            .collect()
    }

    fn sense(&self, thing: Thing, from: Option<Cell>) -> Outcome {
        sightings(self.cells_of(thing).map(|cell| (Term::DEFAULT, cell)), from)
    }

    fn sense_bodies(&self, actor: Sym, from: Option<Cell>) -> Outcome {
        let others = self.entered().filter(|(name, ..)| self.controls.get(&actor) != Some(name));
        sightings(others.map(|(name, cell, _)| (Term::named(name), cell)), from)
    }

    fn entities(&self) -> impl Iterator<Item = Sym> {
        self.bodies.keys().take(self.entities).copied()
    }

    fn associate(&mut self, actor: Sym, arguments: &[Term]) -> Outcome {
        let wanted = match arguments[0].split_first() {
            Some((only, rest)) if rest.is_nil() => only,
            _ => &arguments[0],
        };
        let Some(entity) = self.entities().find(|entity| Some(*entity) == name_in(wanted)) else {
            return Err(format!(
                "there is no entity `{wanted}`; the parameter `entities` is {}",
                self.entities
            ));
        };
        match *self.controls.entry(actor).or_insert(entity) {
            held if held == entity => bare(Term::atom("success"), true),
            held => Err(format!("{actor} already controls {held}, and can control only one body")),
        }
    }

    fn disassociate(&mut self, actor: Sym, arguments: &[Term]) -> Outcome {
        if name_in(&arguments[0]).is_none_or(|entity| self.controls.get(&actor) != Some(&entity)) {
            return Err(format!("{actor} does not control `{}`", arguments[0]));
        }
        self.controls.shift_remove(&actor);
        bare(Term::atom("success"), true)
    }
}

fn sightings(all: impl Iterator<Item = (Term, Cell)>, from: Option<Cell>) -> Outcome {
    let seen = all.filter(|(_, cell)| from.is_none_or(|from| from.is_near(*cell)));
    answer(seen.map(|(label, cell)| Term::list([label].into_iter().chain(cell.terms()))))
}
