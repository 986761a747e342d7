//! `fleece fmt`

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_program::agentspeak::lower;
use fleece_syntax::{Dialect, Format, SyntaxError};
use fleece_workspace::{
    Columns, Config, Disk, Lines, MAX_FILE_SIZE, ReadError, Searcher, decode, discover, encode_like, rewrite,
};

use crate::render::{counted, shown};
use crate::{Status, complain, tell};

const KINDS: &str = "fleece formats .asl, .mas2j, .2apl and .pl files";

#[derive(clap::Args)]
pub struct Arguments {
    /// Files or folders, or `-` to go from standard input to standard output [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, and name the files that are not formatted
    #[arg(long)]
    check: bool,
    /// The file that standard input stands for, which gives its language and dialect
    #[arg(long, value_name = "FILE")]
    stdin_path: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    WasTidy,
    WasUntidy,
    LeftAlone,
    /// It could not be read or written.
    Failed,
}

pub fn fmt(arguments: &Arguments) -> Status {
    let searcher = Searcher(Arc::new(Disk::default()));
    let outcomes = match (&arguments.stdin_path, &arguments.paths[..]) {
        (Some(path), []) => vec![filter(path, arguments.check, &searcher)],
        (Some(path), [dash]) if dash == "-" => vec![filter(path, arguments.check, &searcher)],
        (Some(_), _) => return complain("`--stdin-path` is for standard input, so name no other path"),
        (None, paths) if paths.iter().any(|path| path == "-") => {
            return complain("say which file standard input stands for, as in `--stdin-path agent.asl`");
        }
        (None, []) => format_paths(&[PathBuf::from(".")], arguments.check, &searcher),
        (None, paths) => format_paths(paths, arguments.check, &searcher),
    };
    if outcomes.contains(&Outcome::Failed) {
        Status::BadInput
    } else if outcomes.contains(&Outcome::LeftAlone)
        || (arguments.check && outcomes.contains(&Outcome::WasUntidy))
    {
        Status::ErrorsFound
    } else {
        Status::Success
    }
}

fn format_paths(paths: &[PathBuf], only_check: bool, searcher: &Searcher) -> Vec<Outcome> {
    let (mut files, mut refused) = (BTreeSet::new(), Vec::new());
    for given in paths {
        let path = discover::absolute(given);
        if path.is_dir() {
            files.extend(
                discover::sources_in(&path).into_iter().filter(|file| supported_format(file).is_some()),
            );
            let unreadable = discover::unreadable_folders_in(&path);
            refused.extend(unreadable.iter().map(|(folder, error)| fail("read", folder, error)));
        } else if let Err(error) = path.metadata() {
            refused.push(fail("read", &path, ReadError::from(error)));
        } else if supported_format(&path).is_some() {
            files.insert(path);
        } else if discover::is_known_kind(&path) {
            // A hook that passes every changed source should not fail on these.
            tell(format_args!("note: {} is left as it is: {KINDS}", shown(&path)));
        } else {
            refused.push(fail("format", &path, KINDS));
        }
    }
    let outcomes: Vec<Outcome> = files.iter().map(|path| format_file(path, only_check, searcher)).collect();
    if !outcomes.is_empty() || refused.is_empty() {
        let count = |wanted: &[Outcome]| outcomes.iter().filter(|it| wanted.contains(it)).count();
        tell(format_args!(
            "{}: {} {}, {} already tidy, {} left alone",
            counted(outcomes.len(), "file"),
            count(&[Outcome::WasUntidy]),
            if only_check { "to format" } else { "formatted" },
            count(&[Outcome::WasTidy]),
            count(&[Outcome::LeftAlone, Outcome::Failed]),
        ));
    }
    [outcomes, refused].concat()
}

fn format_file(path: &Path, only_check: bool, searcher: &Searcher) -> Outcome {
    let old = match searcher.0.read(path) {
        Ok(text) => text,
        Err(error) => return fail("read", path, error),
    };
    let Some(new) = tidy(path, &old, searcher) else { return Outcome::LeftAlone };
    if *new == *old {
        return Outcome::WasTidy;
    }
    if !only_check && let Err(error) = rewrite(path, &old, &new) {
        return fail("write", path, error);
    }
    name(path);
    Outcome::WasUntidy
}

/// From standard input to standard output, which gets nothing unless all goes well.
fn filter(given: &Path, only_check: bool, searcher: &Searcher) -> Outcome {
    let (path, mut bytes) = (discover::absolute(given), Vec::new());
    if supported_format(&path).is_none() {
        return fail("format", &path, KINDS);
    }
    let read = match std::io::stdin().take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 > MAX_FILE_SIZE => Err(ReadError::TooLarge),
        Ok(_) => decode(&bytes).ok_or(ReadError::NotText),
        Err(error) => Err(error.into()),
    };
    let old = match read {
        Ok(text) => text,
        Err(error) => return fail("read", &path, error),
    };
    let Some(new) = tidy(&path, &old, searcher) else { return Outcome::LeftAlone };
    if !only_check {
        let mut out = std::io::stdout();
        if let Err(error) =
            encode_like(&bytes, &new).and_then(|new| out.write_all(&new)).and_then(|()| out.flush())
        {
            return fail("write", &path, error);
        }
    } else if new != old {
        name(&path);
    }
    if new == old { Outcome::WasTidy } else { Outcome::WasUntidy }
}

fn supported_format(path: &Path) -> Option<Format> {
    Format::of_path(path).filter(|format| fleece_format::is_supported(*format))
}

/// If it gives no text, it has said why.
fn tidy(path: &Path, text: &str, searcher: &Searcher) -> Option<String> {
    let (format, dialect) = (supported_format(path)?, dialect_of(path, searcher)?);
    let parse = fleece_syntax::parse(text, format, dialect);
    let of_lowering = if format == Format::AgentSpeak { lower(&parse, dialect).errors } else { Vec::new() };
    if let Some(first) = parse.errors.iter().chain(&of_lowering).min_by_key(|error| error.range.start()) {
        tell_syntax_error(path, (path, text), first);
        return None;
    }
    let tidy = fleece_format::format(&parse, format, dialect);
    if tidy.is_none() {
        tell(format_args!(
            "error: {} is left alone: laid out anew, it would be read differently",
            shown(path)
        ));
    }
    tidy
}

/// If a `fleece.toml` applies and is of no use, it says so and gives none.
fn dialect_of(path: &Path, searcher: &Searcher) -> Option<Dialect> {
    match Config::read_for(path.parent().unwrap_or(path), &*searcher.0) {
        None => return Some(Dialect::default()),
        Some((config, Ok(text))) => match Config::parse(&text, &config) {
            Ok(config) => return Some(config.dialect),
            Err(error) => tell_syntax_error(path, (&config, &text), &error),
        },
        Some((config, Err(error))) => {
            tell(format_args!(
                "error: {} is left alone: cannot read {}: {error}",
                shown(path),
                shown(&config)
            ));
        }
    }
    None
}

fn tell_syntax_error(left_alone: &Path, (path, text): (&Path, &str), error: &SyntaxError) {
    let at = Lines::new(text).position(error.range.start(), Columns::Characters);
    tell(format_args!("error: {} is left alone: {}", shown(left_alone), error.message));
    tell(format_args!("  --> {}:{}:{}", shown(path), at.line + 1, at.column + 1));
    error.help.iter().for_each(|help| tell(format_args!("  help: {help}")));
}

/// A reader that has closed the pipe changes nothing about the result.
fn name(path: &Path) {
    drop(writeln!(std::io::stdout(), "{}", shown(path)));
}

fn fail(verb: &str, path: &Path, reason: impl std::fmt::Display) -> Outcome {
    complain(format_args!("cannot {verb} {}: {reason}", shown(path)));
    Outcome::Failed
}
