//! The name that was probably meant.

/// Case, `_` and `-` do not count. There is none if two are equally close.
pub(crate) fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |name: &str| name.replace(['_', '-'], "").to_lowercase();
    let wanted = plain(written);
    let tolerance = match wanted.trim_start_matches('.').len() {
        0..=2 => 0,
        3..=9 => 1,
        _ => 2,
    };
    // `step1` and `step2` are different things.
    let digits = |name: &str| name.chars().filter(char::is_ascii_digit).collect::<String>();
    let mut near: Vec<(usize, &str)> = (known.into_iter())
        .filter(|name| {
            *name != written && name.len().abs_diff(written.len()) <= 4 && digits(name) == digits(written)
        })
        .map(|name| (strsim::damerau_levenshtein(&wanted, &plain(name)), name))
        .filter(|(distance, _)| *distance <= tolerance)
        .collect();
    near.sort_unstable();
    near.dedup();
    match near[..] {
        [(best, _), (next, _), ..] if best == next => None,
        _ => near.first().map(|(_, name)| *name),
    }
}
