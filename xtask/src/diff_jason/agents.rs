//! Programs of one agent with several intentions, which print as they go. So they test the order of every step.
//!
//! Goals and beliefs have levels, and a plan raises only the events of higher levels than its own. So every run ends.

use super::dice::Dice;

const LEVELS: usize = 6;
const VALUES: &str = "1 2 3";

struct Writer<'a> {
    dice: &'a mut Dice,
    /// Numbers the prints.
    prints: usize,
    /// Most programs leave out each of these, so that a difference has few suspects.
    has_forks: bool,
    has_interventions: bool,
    has_waits: bool,
    has_namespaces: bool,
    has_messages: bool,
    has_meta_programming: bool,
    has_sub_plans: bool,
    /// On Jason, an action that fails also ends whichever intention is atomic then. So these programs have no actions.
    has_atomic: bool,
}

pub fn program(dice: &mut Dice) -> String {
    let [has_forks, has_interventions, has_waits, has_namespaces, has_messages] =
        [(); 5].map(|()| dice.one_in(3));
    let [has_meta_programming, has_sub_plans, has_goal_states, has_atomic] = [(); 4].map(|()| dice.one_in(4));
    let mut writer = Writer {
        dice,
        prints: 0,
        has_forks,
        has_interventions,
        has_waits,
        has_namespaces,
        has_messages,
        has_meta_programming,
        has_sub_plans,
        has_atomic,
    };
    let mut lines = vec!["!hello.\n+!hello <- .print(hello).\n+!spoil(Goal) <- .fail_goal(Goal).".to_owned()];
    for _ in 0..4 + writer.dice.below(10) {
        let level = writer.dice.below(LEVELS);
        lines.push(format!("{}.", writer.belief(level, VALUES)));
    }
    for _ in 0..2 + writer.dice.below(3) {
        lines.push(format!("!g{}({}).", writer.dice.below(2), writer.dice.pick(VALUES)));
    }
    lines.push(format!("rule(X) :- {}.", writer.condition(2).replace("rule(", "b0(")));
    for level in 0..LEVELS {
        let mut triggers = vec!["+!g"; 1 + writer.dice.below(2)];
        triggers.extend(["-!g", "+b", "-b", "+?b"].into_iter().filter(|_| writer.dice.one_in(2)));
        for trigger in triggers {
            let label = if has_atomic && writer.dice.one_in(4) { "@[atomic] " } else { "" };
            lines.push(format!("{label}{}", writer.plan(trigger, level)));
        }
        if !writer.dice.one_in(3) {
            lines.push(format!("+?b{level}(X) <- .print(assumed({level}, X))."));
        }
        if !writer.dice.one_in(3) {
            lines.push(format!("-!g{level}(X) <- .print(recovered({level}, X))."));
        }
        if !writer.dice.one_in(8) {
            lines.push(format!("+!g{level}(X) <- .print(otherwise({level}, X))."));
        }
        // Jason's reports on the callers of a goal that is made to fail depend on which of its queues held them.
        if has_goal_states && !has_interventions && writer.dice.one_in(3) {
            lines.push(format!("^!g{level}(X)[state(S)] <- .print(state({level}, X, S))."));
        }
    }
    lines.join("\n") + "\n"
}

impl Writer<'_> {
    fn belief(&mut self, level: usize, arguments: &str) -> String {
        let prefix = if self.has_namespaces && self.dice.one_in(3) { "ns::" } else { "" };
        let negation = if self.dice.one_in(12) { "~" } else { "" };
        let annotations = if self.dice.one_in(5) { self.dice.pick("[k] [k,j] [source(a)]") } else { "" };
        format!("{prefix}{negation}b{level}({}){annotations}", self.dice.pick(arguments))
    }

    fn any_belief(&mut self, arguments: &str) -> String {
        let level = self.dice.below(LEVELS);
        self.belief(level, arguments)
    }

    fn condition(&mut self, depth: usize) -> String {
        match self.dice.below(if depth == 0 { 7 } else { 11 }) {
            0..=2 => self.any_belief("X Y Y _ 1 2"),
            3 => format!("not {}", self.any_belief("X _ 1 2")),
            4 => format!("rule({})", self.dice.pick("X Y 1")),
            5 => format!(".member({}, [2, 1, 3])", self.dice.pick("X Y Y")),
            6 => {
                format!("(.number(X) & X {} {})", self.dice.pick("< > <= >= == \\=="), self.dice.pick(VALUES))
            }
            7 | 8 => format!("{} & {}", self.condition(depth - 1), self.condition(depth - 1)),
            9 => format!("({} | {})", self.condition(depth - 1), self.condition(depth - 1)),
            _ => format!("not ({})", self.condition(depth - 1)),
        }
    }

    fn print(&mut self, extra: &str) -> String {
        self.prints += 1;
        format!(".print({}, \" \", [X, Y{extra}])", self.prints)
    }

    fn plan(&mut self, trigger: &str, level: usize) -> String {
        let head = format!("{trigger}{level}({})", self.dice.pick("X X X X X 1 2"));
        let context = if self.dice.one_in(2) { format!(" : {}", self.condition(1)) } else { String::new() };
        match trigger {
            // On Jason, a failure plan that fails at the bottom of its intention is tried for ever.
            "-!g" => format!("{head}[error(E)]{context} <-\n{};\n{};\n.", self.print(", E"), self.print("")),
            "+!g" if self.has_sub_plans && level + 1 < LEVELS && self.dice.one_in(2) => {
                let trigger = self.dice.pick("+!g +!g +b -!g");
                // Goals that wait for their conditions would take a belief event in the order of a hash table.
                let ending = if trigger != "+b" && self.dice.one_in(2) {
                    format!(" <: {}", self.any_belief("3"))
                } else {
                    String::new()
                };
                let (first, body) = (self.print(""), self.body(level, 2));
                let inner = self.plan(trigger, level + 1).replace("(X)", "(W)").replace('\n', " ");
                format!("{head}{context}{ending} <-\n{first};\n{body}{}.\n{{ {inner} }}", self.print(""))
            }
            _ => format!("{head}{context} <-\n{};\n{}.", self.print(""), self.body(level, 2)),
        }
    }

    fn body(&mut self, level: usize, depth: usize) -> String {
        (0..1 + self.dice.below(2 + depth)).map(|_| self.step(level, depth) + ";\n").collect()
    }

    fn step(&mut self, level: usize, depth: usize) -> String {
        let higher = level + 1 + self.dice.below(2);
        let goal = format!("g{}({})", self.dice.below(LEVELS), self.dice.pick("_ _ X Y 1 2"));
        match self.dice.below(34) {
            0..=3 | 30..=33 if higher < LEVELS => {
                format!("{}g{higher}({})", self.dice.pick("! ! !!"), self.dice.pick("X X Y 1 2 3"))
            }
            4..=6 if higher < LEVELS => {
                format!("{}{}", self.dice.pick("+ + + -+ ++ +>"), self.belief(higher, VALUES))
            }
            7 if higher < LEVELS => {
                format!("{}{}", self.dice.pick("- - --"), self.belief(higher, "X Y _ 1 2"))
            }
            8 if higher < LEVELS => format!("?{}", self.belief(higher, "X Y Y 1")),
            9 if higher < LEVELS => format!(".abolish({})", self.belief(higher, "_ 1 X")),
            10 if depth > 0 => {
                let (condition, first, second) =
                    (self.condition(1), self.body(level, depth - 1), self.body(level, depth - 1));
                format!("if ({condition}) {{\n{first}}} else {{\n{second}}}")
            }
            11 if depth > 0 => format!(
                "for ({}) {{\n{}}}",
                self.dice.pick(".range(Y,1,2) .member(Y,[3,1]) b0(Y) rule(Y)"),
                self.body(level, depth - 1)
            ),
            12 => format!("if (.number(X)) {{ Y = {} }}", self.dice.pick("X+1 X*2 3-X X")),
            13 if self.dice.one_in(2) => self
                .dice
                .pick(if self.has_atomic { ".fail X==1 X=2" } else { ".fail X==1 X=2 act(X)" })
                .to_owned(),
            14 => {
                self.prints += 1;
                format!(".findall(Z, {}, L{1}); .print(L{1})", self.any_belief("Z"), self.prints)
            }
            15 | 16 if self.has_forks && depth > 0 => {
                // Jason would read `(+b` as arithmetic, so each branch starts with a print.
                let [first, second] =
                    [(); 2].map(|()| format!("{};\n{}", self.print(""), self.body(level, 0)));
                format!("(\n{first}) {} (\n{second})", self.dice.pick("|&| |||")).replace(";\n)", "\n)")
            }
            17 | 18 if self.has_interventions => {
                let action = self.dice.pick(
                    "drop_intention drop_desire drop_event succeed_goal fail_goal suspend resume resume",
                );
                // Jason loses its place in an intention that makes a goal of its own fail.
                if action == "fail_goal" { format!("!!spoil({goal})") } else { format!(".{action}({goal})") }
            }
            19 => format!("if (.{}({goal})) {{ {} }}", self.dice.pick("intend desire"), self.print("")),
            20 if self.has_waits => format!(".wait({})", self.any_belief("_ Y 1")),
            21 if self.has_waits => format!(".wait({{ +b{}(_) }})", self.dice.below(LEVELS)),
            22 | 23 if self.has_messages && higher < LEVELS => {
                let (performative, belief) =
                    (self.dice.pick("tell tell untell signal askOne askAll"), self.belief(higher, VALUES));
                // On Jason, waiting for an answer fails in a fork's branch.
                let waits = performative.starts_with("ask") && !self.has_forks && !self.dice.one_in(3);
                self.prints += 1;
                let answer = if waits { format!(", A{0}); .print(A{0}", self.prints) } else { String::new() };
                format!(".send(self, {performative}, {belief}{answer})")
            }
            24 if self.has_messages && higher < LEVELS => format!(
                ".send(self, {}, g{higher}({}))",
                self.dice.pick("achieve achieve unachieve"),
                self.dice.pick(VALUES)
            ),
            25 if self.has_meta_programming && higher < LEVELS => {
                let plan =
                    format!("{{ {}{higher}(W) <- .print(added(W, X)) }}", self.dice.pick("+!g +b -!g"));
                if self.dice.one_in(2) { format!("+{plan}") } else { format!(".add_plan({plan})") }
            }
            26 if self.has_meta_programming && higher < LEVELS => {
                self.prints += 1;
                let (goal, body) = (
                    format!("G{0} = g{higher}(X); !G{0}", self.prints),
                    format!("B{0} = {{ .print(there); !g{higher}(X); .print(back) }}; B{0}", self.prints),
                );
                if self.dice.one_in(2) { goal } else { body }
            }
            27 if depth > 0 => {
                let print = self.print("");
                format!(
                    "-+turns(0); while (turns(N{0}) & N{0} < 2) {{\n-+turns(N{0} + 1);\n{print};\n}}",
                    self.prints
                )
            }
            _ => self.print(""),
        }
    }
}
