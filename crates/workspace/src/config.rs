//! `fleece.toml`, which applies to the files in and below its folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_program::agentspeak::libraries::Jar;
use fleece_program::{Dialect, SyntaxError, TextRange, TextSize, search};
use serde::Deserialize;

use crate::FileSystem;

pub const CONFIG_FILE: &str = "fleece.toml";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    pub dialect: Dialect,
    jars: Vec<(Jar, PathBuf)>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    dialect: DialectName,
    jars: JarPaths,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum DialectName {
    #[default]
    Jason3,
    Jason2,
    Python,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct JarPaths {
    jason: Option<String>,
    jacamo: Option<String>,
    moise: Option<String>,
}

impl Config {
    /// `path` is that of the `fleece.toml`, from whose folder its paths count.
    pub fn parse(text: &str, path: &Path) -> Result<Config, SyntaxError> {
        // TOML knows no lone CR.
        let written: Written = toml::from_str(crate::Lines::new(text).text()).map_err(|error| {
            let span = error.span().unwrap_or(0..0);
            SyntaxError::new(
                TextRange::new(TextSize::new(span.start as u32), TextSize::new(span.end as u32)),
                error.message(),
            )
        })?;
        let dialect = match written.dialect {
            DialectName::Jason3 => Dialect::Jason3,
            DialectName::Jason2 => Dialect::Jason2,
            DialectName::Python => Dialect::Python,
        };
        let folder = path.parent().unwrap_or(path);
        let jars = Jar::ALL.into_iter().zip([written.jars.jason, written.jars.jacamo, written.jars.moise]);
        Ok(Config {
            dialect,
            jars: jars.filter_map(|(jar, name)| Some((jar, search::join(folder, &name?)))).collect(),
        })
    }

    /// Where the `fleece.toml` for the files of `folder` may be, nearest first.
    pub fn candidates(folder: &Path) -> impl Iterator<Item = PathBuf> {
        folder.ancestors().map(|folder| folder.join(CONFIG_FILE))
    }

    /// The path and the text of the nearest one.
    pub fn read_for(folder: &Path, files: &dyn FileSystem) -> Option<(PathBuf, Arc<str>)> {
        Config::candidates(folder).find_map(|path| files.read(&path).ok().map(|text| (path, text)))
    }

    pub fn jar(&self, jar: Jar) -> Option<PathBuf> {
        self.jars.iter().find(|(named, _)| *named == jar).map(|(_, path)| path.clone())
    }
}
