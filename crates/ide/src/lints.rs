//! What a lint is, and what lints share. Each has a file in `diagnostics`.

pub(crate) mod agentspeak;
pub(crate) mod levels;
pub(crate) mod spelling;
pub(crate) mod twoapl;

use crate::{Diagnostic, Severity};

/// One code of diagnostics, with the one text that `fleece explain` and the manual show.
pub struct Lint {
    pub code: &'static str,
    /// Unless it is set otherwise.
    pub severity: Severity,
    pub(crate) lines: &'static [&'static str],
    pub(crate) agentspeak: Option<fn(&agentspeak::Context<'_>) -> Vec<Diagnostic>>,
    pub(crate) twoapl: Option<fn(&twoapl::Context<'_>) -> Vec<Diagnostic>>,
}

/// The doc comment says what the lint finds, why that is bad, and what to write. Its example must give the lint.
macro_rules! lint {
    ($(#[doc = $line:literal])* $name:ident: $code:literal, $severity:ident $(, $language:ident: $check:expr)*) => {
        pub(super) const $name: $crate::lints::Lint = {
            let base = $crate::lints::Lint::new($code, $crate::Severity::$severity, &[$($line),*]);
            $(let base = base.$language($check);)*
            base
        };
    };
}
pub(crate) use lint;

impl Lint {
    pub(crate) const fn new(code: &'static str, severity: Severity, lines: &'static [&'static str]) -> Lint {
        Lint { code, severity, lines, agentspeak: None, twoapl: None }
    }

    pub(crate) const fn agentspeak(self, check: fn(&agentspeak::Context<'_>) -> Vec<Diagnostic>) -> Lint {
        Lint { agentspeak: Some(check), ..self }
    }

    pub(crate) const fn twoapl(self, check: fn(&twoapl::Context<'_>) -> Vec<Diagnostic>) -> Lint {
        Lint { twoapl: Some(check), ..self }
    }

    /// In the order of precedence: of two findings at one place, the earlier lint's is kept.
    pub fn all() -> &'static [Lint] {
        crate::diagnostics::LINTS
    }

    /// The error suggests a code.
    pub fn named(code: &str) -> Result<&'static Lint, String> {
        Lint::all().iter().find(|lint| lint.code == code).ok_or_else(|| {
            let near = spelling::closest(code, Lint::all().iter().map(|lint| lint.code));
            let cure =
                near.map_or("`fleece explain` lists them".to_owned(), |it| format!("did you mean `{it}`?"));
            format!("there is no lint `{code}`; {cure}")
        })
    }

    /// Markdown.
    pub fn explanation(&self) -> String {
        self.lines.iter().map(|line| format!("{}\n", line.strip_prefix(' ').unwrap_or(line))).collect()
    }

    /// The first paragraph, on one line.
    pub fn summary(&self) -> String {
        self.lines.iter().take_while(|line| !line.is_empty()).copied().collect::<String>().trim().to_owned()
    }

    /// Whether its level can be set. What stops a file from being read cannot be allowed.
    pub fn is_adjustable(&self) -> bool {
        !matches!(self.code, "syntax" | "config" | "unreadable")
    }

    pub(crate) fn at(&self, range: crate::TextRange, message: impl Into<String>) -> Diagnostic {
        let (severity, code, message) = (self.severity, self.code, message.into());
        Diagnostic {
            range,
            severity,
            code,
            message,
            help: None,
            related: None,
            fixes: Vec::new(),
            is_guess: false,
        }
    }
}
