//! Programs that call internal actions, functions and operators, and print every answer or the kind of failure.

use super::dice::Dice;

const CALLS_PER_PROGRAM: usize = 40;

/// Each small word with `$` stands for a random term of that kind.
const CALLS: &[&str] = &[
    ".concat($list, $list, X)",
    ".concat($text, $term, $term, X)",
    ".delete($term, $list, X)",
    ".delete($text, $text, X)",
    ".delete($index, $text, X)",
    ".delete($index, $index, $list, X)",
    ".difference($list, $list, X)",
    ".empty($sequence)",
    ".intersection($list, $list, X)",
    ".union($list, $list, X)",
    ".length($sequence, X)",
    ".lower_case($term, X)",
    ".upper_case($term, X)",
    ".max($list, X)",
    ".min($list, X)",
    ".member($open, $list)",
    ".nth($index, $sequence, X)",
    ".nth(X, $list, Y)",
    ".prefix(X, $list)",
    ".suffix(X, $list)",
    ".sublist(X, $list)",
    ".prefix($list, $list)",
    ".range(X, $index, $index)",
    ".range(X, $index, 9, 2)",
    ".range($index, $index, $index)",
    ".replace($text, $text, $text, X)",
    ".reverse($sequence, X)",
    ".sort($list, X)",
    ".substring($text, $text)",
    ".substring($text, $text, X)",
    ".substring($text, $text, X, Y)",
    ".substring($text, X, $index)",
    ".substring($text, X, $index, $index)",
    ".add_annot($literal, $literal, X)",
    ".add_nested_source($literal, a, X)",
    ".remove_source_annot($literal, X)",
    ".atom($open)",
    ".ground($open)",
    ".list($open)",
    ".literal($open)",
    ".number($open)",
    ".string($open)",
    ".structure($open)",
    ".type($open, X)",
    ".term2string($term, X)",
    ".term2string(X, $text)",
    ".setof(Z, .member(Z, $list), X)",
    ".findall(f(Z), .member(Z, $list) & Z > $term, X)",
    ".count(.member($open, $list), X)",
    ".eval(X, $term < $term)",
    ".max(Z, .member(Z, $list), X)",
    ".min(Z, .member(Z, $list), X)",
    ".set.create(S); .set.add_all(S, $list); .set.remove(S, $term); .set.to_list(S, X); .length(S, Y)",
    ".set.create(S); .set.union(S, $list); .set.intersection(S, $list); .member(X, S)",
    ".queue.create(Q); .queue.add_all(Q, $list); .queue.remove(Q, X); .queue.to_list(Q, Y)",
    ".queue.create(Q, priority); .queue.add_all(Q, $list); .queue.head(Q, X)",
    ".map.create(M); .map.put(M, $term, $term); .map.get(M, $term, X, none); .length(M, Y)",
    "$open = $other",
    "$open = $term",
    "$term == $term",
    "$term \\== $term",
    "$term < $term",
    "$term >= $term",
    "$literal =.. X",
    "X =.. [f, $list, []]",
    "X[k|Y] = $literal",
    "[X|Y] = $list",
    "X = $sum",
    "X = $sum; Y = X div 2",
    "X = math.sum($numbers)",
    "X = math.average($numbers)",
    "X = math.median($numbers)",
    "X = math.max($numbers)",
    "X = math.min($number, $number)",
    "X = .length($sequence)",
];

fn filled(dice: &mut Dice, kind: &str) -> String {
    match kind {
        "list" => dice.list(1),
        "sequence" if dice.one_in(2) => dice.list(1),
        "text" | "sequence" => dice.text(),
        "index" => dice.pick("0 0 1 1 2 3 5").to_owned(),
        "literal" => dice.literal(2),
        "number" => dice.number(),
        "numbers" => format!("[{}]", dice.several(1, 5, ",", Dice::number)),
        "sum" => dice.sum("0 1 2 3 7 -2 0.5 10", 3),
        "open" if dice.one_in(2) => dice.pick("X Y f(X) g(X,Y) [X|Y] [X,X] f(X)[Y] ~f(X) X[k] _").to_owned(),
        // With variables of its own, since fleece refuses a term that contains itself.
        "other" => filled(dice, "open").replace('X', "V").replace('Y', "W"),
        _ => dice.term(2),
    }
}

fn call(dice: &mut Dice) -> String {
    let mut pieces = CALLS[dice.below(CALLS.len())].split('$');
    let mut call = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let rest = piece.trim_start_matches(char::is_alphabetic);
        call += &(filled(dice, &piece[..piece.len() - rest.len()]) + rest);
    }
    call
}

pub fn program(dice: &mut Dice) -> String {
    let mut text = format!("!all.\n+!all <- for (.range(N, 1, {CALLS_PER_PROGRAM})) {{ !call(N) }}.\n");
    text += "-!call(N)[error(E)] <- .print(N, \" fails: \", E).\n";
    for number in 1..=CALLS_PER_PROGRAM {
        let once = call(dice);
        let call = once.replace("; ", " & ");
        text += &format!(
            "+!call({number}) <- for ({call}) {{ .print({number}, \" each \", [X, Y]) }}; {once}; .print({number}, \" once \", [X, Y]).\n"
        );
    }
    text
}
