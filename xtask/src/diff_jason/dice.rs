//! Seeded choices, and the terms that generated programs are made of.

use fleece_runtime::Random;

pub struct Dice(Random);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(Random::for_name(seed, "program"))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.below(limit)
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    /// One of the choices, which are split by spaces.
    pub fn pick<'a>(&mut self, choices: &'a str) -> &'a str {
        let choices: Vec<&str> = choices.split(' ').collect();
        choices[self.below(choices.len())]
    }

    /// From `least` to `most` things, joined.
    pub fn several(
        &mut self,
        least: usize,
        most: usize,
        between: &str,
        mut make: impl FnMut(&mut Dice) -> String,
    ) -> String {
        (0..least + self.below(most - least + 1)).map(|_| make(self)).collect::<Vec<_>>().join(between)
    }

    pub fn number(&mut self) -> String {
        self.pick("0 1 1 2 2 3 4 7 -1 -3 0.5 2.5 -1.5 100 1e10 0.0001").to_owned()
    }

    pub fn text(&mut self) -> String {
        format!("\"{}\"", self.pick("a b ab abc banana Ab 12 f(1) a,b x.y "))
    }

    pub fn literal(&mut self, depth: usize) -> String {
        let mut literal = self.pick("f g a b ~f").to_owned();
        if depth > 0 && !self.one_in(3) {
            literal += &format!("({})", self.several(1, 2, ",", |dice| dice.term(depth - 1)));
        }
        literal + if self.one_in(4) { self.pick("[k] [k,j(1)] [source(a)] [j(2),source(b)]") } else { "" }
    }

    pub fn list(&mut self, depth: usize) -> String {
        let numbers_only = self.one_in(3);
        format!(
            "[{}]",
            self.several(0, 4, ",", |dice| if numbers_only { dice.number() } else { dice.term(depth) })
        )
    }

    /// With no variables.
    pub fn term(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 6 } else { 9 }) {
            0 | 1 => self.number(),
            2..=4 => self.pick("a b c ab").to_owned(),
            5 => self.text(),
            6 => self.list(depth - 1),
            _ => self.literal(depth),
        }
    }

    /// Arithmetic over the operands, which are split by spaces.
    pub fn sum(&mut self, operands: &str, depth: usize) -> String {
        match self.below(if depth == 0 { 1 } else { 6 }) {
            0 => self.pick(operands).to_owned(),
            1 => {
                format!("math.{}({})", self.pick("abs round floor ceil sqrt"), self.sum(operands, depth - 1))
            }
            2 => format!("({})", self.sum(operands, depth - 1)),
            _ => format!(
                "{} {} {}",
                self.sum(operands, depth - 1),
                self.pick("+ - * + - * / mod **"),
                self.sum(operands, depth - 1)
            ),
        }
    }
}
