//! `fleece.toml`, which applies to the files in and below its folder.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_program::agentspeak::libraries::Jar;
use fleece_program::{Dialect, Spanned, SyntaxError, TextRange, TextSize, search};
use serde::Deserialize;

use crate::{FileSystem, ReadError};

pub const CONFIG_FILE: &str = "fleece.toml";
/// The environment `world` may be in `world.env.asl`, and that of an agent that is run alone is named after its file.
pub const SCRIPT_ENDING: &str = ".env.asl";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    pub dialect: Dialect,
    jars: Vec<(Jar, PathBuf)>,
    /// By the code of a lint, which is not checked here.
    pub levels: Vec<(Spanned<String>, Level)>,
    pub host: Supplied,
    /// By the name that a project gives them.
    pub environments: BTreeMap<String, EnvironmentSource>,
    pub java: Java,
    pub run: RunDefaults,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EnvironmentSource {
    /// An AgentSpeak file.
    Script(PathBuf),
    /// A program with its arguments, and the folder that it runs in.
    Command(Vec<String>, PathBuf),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Java {
    pub home: Option<PathBuf>,
    pub classpath: Vec<PathBuf>,
}

/// What the flags of the same names turn on or set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct RunDefaults {
    pub stub_actions: bool,
    pub skip_unsupported: bool,
    pub env_timeout: Option<NonZeroU64>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "an environment is the name of an .asl file, or a list of a program and its arguments"
)]
enum WrittenEnvironment {
    Script(String),
    Command(Vec<String>),
}

/// What becomes of a lint's findings. The other spellings are Rust's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    #[serde(alias = "off")]
    Allow,
    Hint,
    #[serde(alias = "warn")]
    Warning,
    #[serde(alias = "deny")]
    Error,
}

/// What the user says that a host supplies.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Supplied {
    pub actions: Declared,
    pub percepts: Declared,
    pub goals: Declared,
    pub agents: Declared,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
pub struct Declared(Vec<Name>);

/// `name`, `name/2` or `name*`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
struct Name {
    start: String,
    is_whole: bool,
    arity: Option<usize>,
}

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(text: String) -> Result<Name, String> {
        let wrong = || format!("`{text}` is not of the form `name`, `name/2` or `name*`");
        let (name, arity) = match text.split_once('/') {
            Some((name, arity)) => (name, Some(arity.parse().map_err(|_| wrong())?)),
            None => (text.as_str(), None),
        };
        let start = name.strip_suffix('*').unwrap_or(name);
        let is_name = !name.is_empty() && start.chars().all(|it| it.is_alphanumeric() || "_.".contains(it));
        is_name.then(|| Name { start: start.to_owned(), is_whole: start == name, arity }).ok_or_else(wrong)
    }
}

impl Declared {
    pub fn has(&self, name: &str, arity: usize) -> bool {
        self.0.iter().any(|it| {
            it.arity.is_none_or(|own| own == arity)
                && if it.is_whole { name == it.start } else { name.starts_with(&it.start) }
        })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|it| it.is_whole).map(|it| it.start.as_str())
    }
}

impl Level {
    pub fn named(name: &str) -> Option<Level> {
        Level::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(name)).ok()
    }
}

fn range(span: std::ops::Range<usize>) -> TextRange {
    TextRange::new(TextSize::new(span.start as u32), TextSize::new(span.end as u32))
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    dialect: DialectName,
    jars: JarPaths,
    lints: BTreeMap<toml::Spanned<String>, Level>,
    host: Supplied,
    environments: BTreeMap<String, WrittenEnvironment>,
    java: Java,
    run: RunDefaults,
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
        let written: Written = toml::from_str(crate::Lines::new(text).text())
            .map_err(|error| SyntaxError::new(range(error.span().unwrap_or(0..0)), error.message()))?;
        let dialect = match written.dialect {
            DialectName::Jason3 => Dialect::Jason3,
            DialectName::Jason2 => Dialect::Jason2,
            DialectName::Python => Dialect::Python,
        };
        let folder = path.parent().unwrap_or(path);
        let jars = Jar::ALL.into_iter().zip([written.jars.jason, written.jars.jacamo, written.jars.moise]);
        let source = |written| match written {
            WrittenEnvironment::Script(file) => EnvironmentSource::Script(search::join(folder, &file)),
            WrittenEnvironment::Command(words) => EnvironmentSource::Command(words, folder.to_owned()),
        };
        Ok(Config {
            dialect,
            environments: written.environments.into_iter().map(|(name, it)| (name, source(it))).collect(),
            java: Java {
                home: written.java.home.map(|home| folder.join(home)),
                classpath: written.java.classpath.iter().map(|entry| folder.join(entry)).collect(),
            },
            run: written.run,
            levels: written
                .lints
                .into_iter()
                .map(|(code, level)| (Spanned::new(code.get_ref().clone(), range(code.span())), level))
                .collect(),
            host: written.host,
            jars: jars.filter_map(|(jar, name)| Some((jar, search::join(folder, &name?)))).collect(),
        })
    }

    /// Where the `fleece.toml` for the files of `folder` may be, nearest first.
    pub fn candidates(folder: &Path) -> impl Iterator<Item = PathBuf> {
        folder.ancestors().map(|folder| folder.join(CONFIG_FILE))
    }

    /// The path and the text of the nearest one.
    pub fn read_for(folder: &Path, files: &dyn FileSystem) -> Option<(PathBuf, Result<Arc<str>, ReadError>)> {
        let read = |path: PathBuf| (files.read(&path), path);
        let (text, path) = Config::candidates(folder).map(read).find(|(text, path)| {
            // A folder above that may not be searched has no say.
            text.is_ok() || (*text != Err(ReadError::Missing) && path.symlink_metadata().is_ok())
        })?;
        Some((path, text))
    }

    pub fn jar(&self, jar: Jar) -> Option<PathBuf> {
        self.jars.iter().find(|(named, _)| *named == jar).map(|(_, path)| path.clone())
    }
}
