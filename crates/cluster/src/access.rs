//! Where the server is, and what lets a node in. No error here repeats a secret.

use std::path::{Path, PathBuf};

use async_nats::{ConnectOptions, ServerAddr};
use fleece_runtime::Report;
use percent_encoding::percent_decode_str;
use url::Url;

/// It is not `Debug`, so that it cannot be logged.
#[derive(Clone, Default)]
pub struct Access {
    /// Or several, with commas between them.
    pub url: String,
    pub user: Option<String>,
    pub password: Option<String>,
    pub token: Option<String>,
    /// The seed.
    pub nkey: Option<String>,
    pub credentials: Option<PathBuf>,
    pub authority: Option<PathBuf>,
    /// With its key.
    pub certificate: Option<(PathBuf, PathBuf)>,
}

const SCHEMES: [&str; 2] = ["nats", "tls"];

fn parse(text: &str) -> Result<Url, String> {
    let whole = if text.contains("://") { text.to_owned() } else { format!("nats://{text}") };
    let url = Url::parse(&whole).map_err(|error| error.to_string())?;
    // Such a part is most likely the rest of a password, whose start has been taken for the host.
    let has_more = !matches!(url.path(), "" | "/") || url.query().or(url.fragment()).is_some();
    match url.host() {
        _ if !SCHEMES.contains(&url.scheme()) => Err("it must start with `nats://` or `tls://`".to_owned()),
        None => Err("it names no host".to_owned()),
        Some(_) if has_more => Err("something follows the host and port".to_owned()),
        Some(_) => Ok(url),
    }
}

fn read(path: &Path) -> Result<String, Report> {
    let unreadable = |error| Report::error(format!("cannot read {}: {error}", path.display()), None);
    std::fs::read_to_string(path).map_err(unreadable)
}

fn read_pem(path: &Path) -> Result<PathBuf, Report> {
    match read(path)?.contains("-----BEGIN ") {
        true => Ok(path.to_owned()),
        false => Err(Report::error(format!("{} is not a certificate or key in PEM", path.display()), None)),
    }
}

impl Access {
    fn urls(&self) -> Result<Vec<Url>, Report> {
        // A comma elsewhere may be part of a password.
        let apart = SCHEMES.iter().fold(self.url.clone(), |all, scheme| {
            all.replace(&format!(",{scheme}://"), &format!("\n{scheme}://"))
        });
        apart.split('\n').map(|it| parse(it.trim())).collect::<Result<_, _>>().map_err(|why| {
            Report::error(format!("the URL of the NATS server is wrong: {why}"), None)
                .help("write `nats://HOST:PORT`, and in a password write `/`, `?` and `#` as `%2F`, `%3F` and `%23`")
        })
    }

    /// Without any credentials.
    pub(crate) fn addresses(&self) -> Result<Vec<ServerAddr>, Report> {
        let bare = |mut url: Url| {
            url.set_password(None).and_then(|()| url.set_username("")).ok()?;
            ServerAddr::from_url(url).ok()
        };
        Ok(self.urls()?.into_iter().filter_map(bare).collect())
    }

    pub(crate) fn options(&self) -> Result<ConnectOptions, Report> {
        let (urls, mut options) = (self.urls()?, ConnectOptions::new());
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let (user, password, token) = match urls.iter().find(|url| !url.username().is_empty()) {
            Some(url) => match url.password().map(decoded).or(self.password.clone()) {
                None => (None, None, Some(decoded(url.username()))),
                password => (Some(decoded(url.username())), password, None),
            },
            None => (self.user.clone(), self.password.clone(), self.token.clone()),
        };
        if let Some(user) = user {
            options = options.user_and_password(user, password.unwrap_or_default());
        }
        if let Some(token) = token {
            options = options.token(token);
        }
        if let Some(seed) = &self.nkey {
            options = options.nkey(seed.clone());
        }
        if let Some(path) = &self.credentials {
            let wrong = |_| Report::error(format!("{} has no NATS user JWT and seed", path.display()), None);
            options = options.credentials(&read(path)?).map_err(wrong)?;
        }
        if let Some(path) = &self.authority {
            options = options.add_root_certificates(read_pem(path)?).require_tls(true);
        }
        if let Some((certificate, key)) = &self.certificate {
            options =
                options.add_client_certificate(read_pem(certificate)?, read_pem(key)?).require_tls(true);
        }
        Ok(options)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(url: &str) -> String {
        match (Access { url: url.to_owned(), ..Access::default() }).addresses() {
            Ok(all) => all.iter().map(ServerAddr::as_url_str).collect::<Vec<_>>().join(" "),
            Err(report) => report.to_string(),
        }
    }

    #[test]
    fn addresses_lose_their_credentials() {
        assert_eq!(shown("nats://ann:s,ecret@one:1,tls://secret@two"), "nats://one:1 tls://two");
        assert_eq!(shown("ann:secret@one:1"), "nats://one:1");
    }

    #[test]
    fn a_wrong_url_is_not_repeated() {
        for url in ["nats://secret:12/3@one", "nats://ann:secret", "secret://one", "nats://secret#@one", ""] {
            let shown = shown(url);
            assert!(shown.contains("is wrong") && !shown.contains("secret"), "{shown}");
        }
    }
}
