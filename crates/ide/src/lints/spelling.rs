//! The name that was probably meant.

fn plain(name: &str) -> String {
    name.replace(['_', '-'], "").to_lowercase()
}

/// Whether two close names can hardly be two words: letters are swapped or doubled, or a long name lacks one.
pub(crate) fn is_mistyped(written: &str, meant: &str) -> bool {
    let [written, meant] = [written, meant].map(plain);
    let letters = |name: &str| name.chars().collect::<std::collections::BTreeSet<char>>();
    let is_one_more = written.len().abs_diff(meant.len()) == 1 && strsim::levenshtein(&written, &meant) == 1;
    let is_long = written.len().max(meant.len()) >= 5 && written.chars().next() == meant.chars().next();
    letters(&written) == letters(&meant) || (is_one_more && is_long)
}

/// Those that are near enough, each after its distance. Case, `_` and `-` do not count.
pub(crate) fn near<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<(usize, &'a str)> {
    let wanted = plain(written);
    let tolerance = match wanted.trim_start_matches('.').len() {
        0..=2 => 0,
        3..=9 => 1,
        _ => 2,
    };
    // `step1` and `step2` are different things.
    fn digits(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(u8::is_ascii_digit)
    }
    let length = |name: &str| name.chars().filter(|it| !matches!(it, '_' | '-')).count();
    (known.into_iter())
        .filter(|name| *name != written && name.len().abs_diff(written.len()) <= 4)
        .filter(|name| {
            digits(name).eq(digits(written)) && length(name).abs_diff(length(written)) <= tolerance
        })
        .map(|name| (strsim::damerau_levenshtein(&wanted, &plain(name)), name))
        .filter(|(distance, _)| *distance <= tolerance)
        .collect()
}

/// There is none if two are equally close.
pub(crate) fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut near = near(written, known);
    near.sort_unstable();
    near.dedup();
    match near[..] {
        [(best, _), (next, _), ..] if best == next => None,
        _ => near.first().map(|(_, name)| *name),
    }
}
