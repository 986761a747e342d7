//! What a user or an embedding program asks of a run's surroundings.

use std::path::Path;
use std::time::Duration;

use fleece_agentspeak::customs::Extras;
use fleece_program::Format;
use fleece_runtime::Link;
use fleece_workspace::{EnvironmentSource, discover};

/// What the user asks of a run's surroundings. `fleece.toml` may ask for more.
#[derive(Clone, Default)]
pub struct Surroundings {
    /// It stands in for all environments of the project.
    pub environment: Option<EnvironmentSource>,
    pub stubs_actions: bool,
    pub skips_unsupported: bool,
    pub timeout: Option<Duration>,
    /// The agents are only loaded, so nothing is started.
    pub is_dry: bool,
}

/// Makes a link from the arguments that the project gives its environment, and the names of the agents.
pub type LinkMaker = Box<dyn FnOnce(Vec<String>, Vec<String>) -> Box<dyn Link>>;

/// What a program that embeds fleece adds to a run.
#[derive(Default)]
pub struct Additions {
    /// It stands in for all environments of the project.
    pub environment: Option<LinkMaker>,
    pub extras: Extras,
}

/// `--set ENV.KEY=VALUE`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub(super) environment: String,
    pub(super) key: String,
    pub(super) value: String,
}

impl std::str::FromStr for Parameter {
    type Err = String;

    fn from_str(text: &str) -> Result<Parameter, String> {
        let parts =
            text.split_once('=').and_then(|(name, value)| Some((name.trim().split_once('.')?, value)));
        let ((environment, key), value) =
            parts.ok_or("write ENV.KEY=VALUE, such as blockworld.gridWidth=20")?;
        Ok(Parameter { environment: environment.to_owned(), key: key.to_owned(), value: value.to_owned() })
    }
}

impl std::fmt::Display for Parameter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}={}", self.environment, self.key, self.value)
    }
}

impl Surroundings {
    /// The value of `--env`: an AgentSpeak file, or a command line. Both count from `folder`.
    pub fn source(text: &str, folder: &Path) -> Result<EnvironmentSource, String> {
        let script = discover::absolute(&folder.join(text));
        if Format::of_path(&script) == Some(Format::AgentSpeak) && (script.exists() || !text.contains(' ')) {
            return Ok(EnvironmentSource::Script(script));
        }
        let words = shell_words::split(text).ok().filter(|words| !words.is_empty());
        let words = words.ok_or("name an .asl file, or give a command line such as 'python3 world.py'")?;
        Ok(EnvironmentSource::Command(words, discover::absolute(&folder.join("."))))
    }
}
