//! The grid as text. Each cell is two columns, so that it looks square.

use fleece_runtime::{Picture, Stroke};

use super::{Blockworld, Body, Cell, Thing};

/// The colours that a body can have, each with the nearest of a terminal's 256.
pub(super) const COLOURS: [(&str, u8); 10] = [
    ("army", 64),
    ("blue", 33),
    ("gray", 245),
    ("green", 34),
    ("orange", 208),
    ("pink", 212),
    ("purple", 129),
    ("red", 196),
    ("teal", 37),
    ("yellow", 178),
];
pub(super) const RED: usize = 7;
const FAINT: u8 = 243;
const MOST_BODIES_LISTED: usize = 8;

fn stroke(text: impl Into<String>, colour: Option<u8>) -> Stroke {
    Stroke { text: text.into(), colour }
}

fn thing_stroke(thing: Option<Thing>) -> Stroke {
    match thing {
        Some(Thing::Bomb) => stroke("* ", Some(COLOURS[RED].1)),
        Some(Thing::Trap) => stroke("O ", Some(34)),
        Some(Thing::Wall) => stroke("##", None),
        None => stroke(". ", Some(FAINT)),
    }
}

/// The first nine bodies have a digit each. A star follows one that carries a bomb.
fn body_stroke(index: usize, body: &Body) -> Stroke {
    let mark = char::from_digit(index as u32 + 1, 10).unwrap_or('@');
    stroke(format!("{mark}{}", if body.carries_bomb { '*' } else { ' ' }), Some(COLOURS[body.colour].1))
}

impl Blockworld {
    pub(super) fn draw(&self, columns: usize, lines: usize) -> Picture {
        let mut legend = vec![vec![
            thing_stroke(Some(Thing::Bomb)),
            stroke(
                format!("{} left, {} destroyed  ", self.cells_of(Thing::Bomb).count(), self.destroyed),
                None,
            ),
            thing_stroke(Some(Thing::Trap)),
            stroke("trap  ## wall", None),
        ]];
        let bodies: Vec<_> = self.entered().collect();
        if !bodies.is_empty() {
            let listed = bodies.iter().take(MOST_BODIES_LISTED).enumerate();
            let entries = listed.flat_map(|(index, (name, cell, body))| {
                [
                    body_stroke(index, body),
                    stroke(format!("{}{name} at {cell}  ", if body.carries_bomb { " " } else { "" }), None),
                ]
            });
            legend.push(entries.collect());
        }
        let width = self.width.min(columns as i64 / 2);
        let mut height = self.height.min(lines.saturating_sub(legend.len()) as i64);
        if (width, height) != (self.width, self.height) {
            height = height.min(lines.saturating_sub(legend.len() + 1) as i64);
            let note = format!("showing {width} by {height} of {} by {}", self.width, self.height);
            legend.push(vec![stroke(note, Some(FAINT))]);
        }
        let row = |y| (0..width).map(|x| thing_stroke(self.things.get(&Cell { x, y }).copied())).collect();
        let mut picture: Picture = (0..height).map(row).collect();
        for (index, (_, cell, body)) in bodies.iter().enumerate() {
            if let Some(place) = picture.get_mut(cell.y as usize).and_then(|row| row.get_mut(cell.x as usize))
            {
                *place = body_stroke(index, body);
            }
        }
        picture.extend(legend);
        picture
    }
}
