//! The options that make a run one node of several.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::time::Duration;

use fleece_inspect::{Access, NodeSettings};

const USUAL_TIMEOUT_SECONDS: u32 = 5;

#[derive(clap::Args)]
#[command(next_help_heading = "One system on several machines")]
pub struct NodeArguments {
    /// Run only the agents that the project places `at "NAME"`
    #[arg(long, value_name = "NAME")]
    node: Option<String>,
    /// The NATS server, with JetStream, such as nats://localhost:4222 [env: NATS_URL]
    ///
    /// Secrets are best given in NATS_USER and NATS_PASSWORD, NATS_TOKEN or NATS_NKEY, which others cannot see.
    #[arg(long, value_name = "URL", requires = "node")]
    nats: Option<String>,
    /// A file with a user's JWT and seed [env: NATS_CREDS]
    #[arg(long, value_name = "FILE", requires = "node")]
    nats_creds: Option<PathBuf>,
    /// The certificate of who signed the server's [env: NATS_CA]
    #[arg(long, value_name = "FILE", requires = "node")]
    nats_ca: Option<PathBuf>,
    /// This node's certificate [env: NATS_CERT]
    #[arg(long, value_name = "FILE", requires = "node")]
    nats_cert: Option<PathBuf>,
    /// The key of that certificate [env: NATS_KEY]
    #[arg(long, value_name = "FILE", requires = "node")]
    nats_key: Option<PathBuf>,
    /// Tells apart runs of one project on one server [default: the name of the project file]
    #[arg(long, value_name = "NAME", requires = "node")]
    system: Option<String>,
    /// How long a node may stay silent before it counts as dead [default: 5]
    #[arg(long, value_name = "SECONDS", requires = "node")]
    node_timeout: Option<NonZeroU32>,
}

/// Not through clap, whose help would show the values.
fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

impl NodeArguments {
    pub fn settings(&self) -> Result<Option<NodeSettings>, &'static str> {
        let Some(name) = self.node.clone() else { return Ok(None) };
        let file = |given: &Option<PathBuf>, name| given.clone().or(variable(name).map(PathBuf::from));
        let (certificate, key) = (file(&self.nats_cert, "NATS_CERT"), file(&self.nats_key, "NATS_KEY"));
        if certificate.is_some() != key.is_some() {
            return Err("`--nats-cert` and `--nats-key` go together");
        }
        let url = self.nats.clone().or(variable("NATS_URL"));
        let access = Access {
            url: url.ok_or("a node needs a server: pass `--nats URL`, or set NATS_URL")?,
            user: variable("NATS_USER"),
            password: variable("NATS_PASSWORD"),
            token: variable("NATS_TOKEN"),
            nkey: variable("NATS_NKEY"),
            credentials: file(&self.nats_creds, "NATS_CREDS"),
            authority: file(&self.nats_ca, "NATS_CA"),
            certificate: certificate.zip(key),
        };
        let seconds = self.node_timeout.map_or(USUAL_TIMEOUT_SECONDS, NonZeroU32::get);
        let timeout = Duration::from_secs(seconds.into());
        Ok(Some(NodeSettings { name, access, system: self.system.clone(), timeout }))
    }
}
