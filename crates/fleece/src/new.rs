//! `fleece new`

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fleece_syntax::{Dialect, Format};
use fleece_workspace::discover;

use crate::{Status, complain, tell};

/// The name of the system in the templates. It is a valid one, so that they are programs as they stand.
const PLACEHOLDER: &str = "project_name";

macro_rules! templates {
    ($folder:literal: $($file:literal),*) => {
        &[$(($file, include_str!(concat!("../templates/", $folder, "/", $file)))),*]
    };
}

/// Each file's path and text. The project file is first.
type Templates = &'static [(&'static str, &'static str)];

const AGENTSPEAK: Templates = templates!("agentspeak":
    "main.mas2j", "src/agt/keeper.asl", "src/agt/shelf.asl", "src/test/jason/asl/test_shelf.asl");
const TWOAPL: Templates = templates!("2apl": "main.mas", "keeper.2apl", "shelf.2apl", "shelf_test.2apl");

#[derive(clap::Args)]
pub struct Arguments {
    /// The project's folder, which must be new or empty
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    #[arg(long, value_enum, ignore_case = true, default_value_t = Language::Agentspeak)]
    language: Language,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    #[value(alias = "jason")]
    Agentspeak,
    #[value(name = "2apl")]
    TwoApl,
}

pub fn new(arguments: &Arguments) -> Status {
    let (folder, shown) = (discover::absolute(&arguments.folder), arguments.folder.display());
    let templates = match arguments.language {
        Language::Agentspeak => AGENTSPEAK,
        Language::TwoApl => TWOAPL,
    };
    if let Err(error) = create(&folder, templates) {
        return complain(format_args!("cannot start a project in `{shown}`: {error}"));
    }
    tell(format_args!("created in `{shown}`:"));
    templates.iter().for_each(|(file, _)| tell(format_args!("  {file}")));
    tell(format_args!("in that folder, try `fleece run {}` and `fleece test`", templates[0].0));
    Status::Success
}

fn create(folder: &Path, templates: Templates) -> io::Result<()> {
    let name = system_name(&folder.file_name().unwrap_or_default().to_string_lossy())
        .ok_or_else(|| io::Error::other("its name needs a letter or a digit"))?;
    if folder.is_dir() {
        // Hidden files, such as those of a fresh repository, are in no one's way.
        if fs::read_dir(folder)?
            .flatten()
            .any(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        {
            return Err(io::Error::other("the folder is not empty; choose another name"));
        }
    } else if folder.symlink_metadata().is_ok() {
        return Err(io::Error::other("a file has that name; choose another"));
    }
    templates.iter().try_for_each(|(file, text)| {
        let path = folder.join(file);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        File::create_new(path)?.write_all(text.replace(PLACEHOLDER, &name).as_bytes())
    })
}

/// The nearest name that a `.mas2j` file allows.
fn system_name(folder: &str) -> Option<String> {
    let words = folder.split(|it: char| !it.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_").to_ascii_lowercase();
    let is_allowed = |name: &String| {
        fleece_syntax::parse(&format!("MAS {name} {{}}"), Format::Mas2j, Dialect::default()).errors.is_empty()
    };
    let candidates = [name.clone(), format!("mas_{name}").trim_end_matches('_').to_owned()];
    candidates.into_iter().find(is_allowed).filter(|_| folder.contains(char::is_alphanumeric))
}
