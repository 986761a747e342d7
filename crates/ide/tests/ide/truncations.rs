//! Every feature answers in a file that has been typed only so far.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use crate::examples::{about_file, at_position, examples, host_of};

/// Where a word starts, has one letter and ends, and around any other character outside the prose of a comment. Any other
/// offset is like one of those.
fn positions(text: &str) -> Vec<usize> {
    let is_word =
        |at: usize| text.as_bytes().get(at).is_some_and(|it| it.is_ascii_alphanumeric() || *it == b'_');
    let is_space = |at: usize| text.as_bytes().get(at) == Some(&b' ');
    let is_like_last = |at: usize| at >= 2 && ((at - 2..=at).all(is_word) || (at - 2..=at).all(is_space));
    let is_in_prose = |at: usize| {
        let line = text[..at].rsplit('\n').next().unwrap_or_default().trim_start();
        line.starts_with("//") && line.len() > "// ab".len() && !text[at..].starts_with('\n')
    };
    (0..=text.len())
        .filter(|&at| text.is_char_boundary(at) && !is_like_last(at) && !is_in_prose(at))
        .collect()
}

/// `is_asked` takes the indexes of the position where the text ends and of one up to that.
fn ask_in_truncations(is_asked: impl Fn(usize, usize) -> bool + Sync) {
    let try_file = |texts, path: &Path, text: &str| {
        let (mut host, positions) = (host_of(texts), positions(text));
        for (last, &end) in positions.iter().enumerate() {
            host.set_text(path, text[..end].into());
            let (snapshot, place) = (host.snapshot(), format!("{} cut to {end} bytes", path.display()));
            assert!(catch_unwind(AssertUnwindSafe(|| about_file(&snapshot, path))).is_ok(), "{place}");
            for (_, &at) in positions[..=last].iter().enumerate().filter(|&(index, _)| is_asked(last, index))
            {
                assert!(
                    catch_unwind(AssertUnwindSafe(|| at_position(&snapshot, path, at))).is_ok(),
                    "{place}, at {at}"
                );
            }
        }
    };
    let examples = examples();
    std::thread::scope(|scope| {
        for texts in &examples {
            for (path, text) in texts {
                scope.spawn(move || try_file(texts, path, text));
            }
        }
    });
}

/// Each truncation is asked where it is broken, and each position in some of the longer truncations too.
#[test]
fn no_feature_panics_near_the_end_of_any_truncation() {
    ask_in_truncations(|last, index| last - index < 2 || (last - index) % 400 == 8);
}

#[test]
#[ignore = "needs --release"]
fn no_feature_panics_at_any_position_of_any_truncation() {
    ask_in_truncations(|_, _| true);
}
