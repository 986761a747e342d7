//! The connection to the server, and what can go wrong with it.

use std::fmt::Display;
use std::time::{Duration, Instant};

use async_nats::connection::State;
use async_nats::jetstream::{self, stream};
use async_nats::{Client, ConnectError, ConnectErrorKind, Event, ServerError};
use fleece_runtime::{Report, Tidings};
use tokio::sync::watch;

use crate::NodeSettings;
use crate::counter::Counter;

const RETRY: Duration = Duration::from_millis(200);
/// A connection that has died without a word is noticed after three.
const PING: Duration = Duration::from_secs(2);
/// The server may be away for so many times as long as a node.
const PATIENCE: u32 = 12;
/// What nodes that were all killed leave on the server is dropped after this.
const OLDEST_MAIL: Duration = Duration::from_secs(24 * 60 * 60);

pub(crate) struct Server {
    pub client: Client,
    pub jetstream: jetstream::Context,
    /// As in "the NATS server at localhost:4222".
    pub title: String,
    pub patience: Duration,
    connections: watch::Receiver<()>,
    refusal: watch::Receiver<Option<String>>,
}

fn explain(error: &ConnectError, title: &str) -> Report {
    let cause = std::error::Error::source(error).map_or(error.kind().to_string(), ToString::to_string);
    let (message, help) = match error.kind() {
        ConnectErrorKind::AuthorizationViolation => (
            format!("{title} refused the credentials, or wants some"),
            "set NATS_USER and NATS_PASSWORD, NATS_TOKEN or NATS_NKEY, or pass `--nats-creds`",
        ),
        ConnectErrorKind::Authentication => {
            (format!("cannot sign in to {title} with this seed"), "a user's seed starts with `SU`")
        }
        _ if error.kind() == ConnectErrorKind::Tls || cause.to_lowercase().contains("certificate") => (
            format!("cannot set up TLS with {title}: {cause}"),
            "`--nats-ca` names who signed the server's certificate, and `--nats-cert` with `--nats-key` this node's own",
        ),
        _ => (format!("cannot reach {title}: {cause}"), "check the URL, or start one with `nats-server -js`"),
    };
    Report::error(message, None).help(help)
}

impl Server {
    pub async fn connect(settings: &NodeSettings, counter: &Counter) -> Result<Server, Report> {
        let access = &settings.access;
        let addresses = access.addresses()?;
        let shown: Vec<String> = addresses.iter().map(|it| format!("{}:{}", it.host(), it.port())).collect();
        let title = format!("the NATS server at {}", shown.join(", "));
        let ((connected, connections), (refused, refusal)) = (watch::channel(()), watch::channel(None));
        let (is_away, counter, own_title) = (watch::Sender::new(false), counter.clone(), title.clone());
        let follow = move |event| {
            let log = |line| counter.tell(Tidings::Log(line));
            match event {
                Event::Connected if is_away.send_replace(false) => {
                    log(format!("{own_title} is back"));
                    connected.send_replace(());
                }
                Event::Disconnected if !is_away.send_replace(true) => {
                    log(format!("lost {own_title}; trying again"))
                }
                Event::ServerError(ServerError::Other(why)) if why.contains("Permissions Violation") => {
                    refused.send_replace(Some(why));
                }
                _ => {}
            }
            std::future::ready(())
        };
        let options = (access.options()?.name(format!("fleece {}", settings.name)).ping_interval(PING))
            .reconnect_delay_callback(|attempts| if attempts > 1 { RETRY } else { Duration::ZERO })
            .event_callback(follow);
        let client = options.connect(addresses).await.map_err(|error| explain(&error, &title))?;
        let (jetstream, patience) =
            (jetstream::new(client.clone()), settings.timeout.saturating_mul(PATIENCE));
        Ok(Server { client, jetstream, title, patience, connections, refusal })
    }

    pub fn is_connected(&self) -> bool {
        self.client.connection_state() == State::Connected
    }

    /// Ends at the first reconnection after this call. What was under way then will get no answer.
    pub fn reconnection(&self) -> impl Future<Output = ()> + use<> {
        let mut connections = self.connections.clone();
        connections.mark_unchanged();
        async move {
            if connections.changed().await.is_err() {
                std::future::pending::<()>().await;
            }
        }
    }

    /// Ends if the server forbids something.
    pub async fn refusal(&self) -> Report {
        let why = self.refusal.clone().wait_for(Option::is_some).await.map(|why| why.clone());
        let Ok(Some(why)) = why else { return std::future::pending().await };
        Report::error(format!("{} does not let this user take part: {why}", self.title), None)
            .help("a node publishes to `fleece.>` and `$JS.>`, and subscribes to `fleece.>` and `_INBOX.>`")
    }

    /// Tries until it works. A server that is away is left to the pulses to notice.
    pub async fn persist<T, E: Display>(
        &self,
        what: &str,
        attempt: impl AsyncFn() -> Result<T, E>,
    ) -> Result<T, Report> {
        let mut since = Instant::now();
        loop {
            let reconnection = self.reconnection();
            let outcome = tokio::select! {
                outcome = attempt(), if self.is_connected() => Some(outcome),
                () = tokio::time::sleep(RETRY), if !self.is_connected() => None,
                () = reconnection => None,
            };
            match outcome {
                Some(Ok(value)) => return Ok(value),
                Some(Err(error)) if since.elapsed() > self.patience => {
                    return Err(Report::error(format!("{} cannot {what}: {error}", self.title), None));
                }
                Some(Err(_)) => tokio::time::sleep(RETRY).await,
                None => since = Instant::now(),
            }
        }
    }

    pub async fn create_stream(&self, name: String, subject: String) -> Result<stream::Stream, Report> {
        if !self.client.server_info().jetstream {
            let message = format!("{} has no JetStream, which keeps the agents' mail", self.title);
            return Err(Report::error(message, None).help("start it with `nats-server -js`"));
        }
        let config =
            stream::Config { name, subjects: vec![subject], max_age: OLDEST_MAIL, ..Default::default() };
        let created = self.jetstream.create_stream(config).await;
        created.map_err(|error| {
            Report::error(format!("{} cannot make a stream for this node: {error}", self.title), None).help(
                "the user's account needs JetStream, with room for one stream and consumer for each node",
            )
        })
    }
}
