//! Why a step failed, in the form that a failure plan sees.

use fleece_logic::{Fault, Term};
use fleece_runtime::Refusal;

#[derive(Clone)]
pub(crate) struct Failure {
    /// What `error(…)` holds.
    pub kind: &'static str,
    /// What `error_msg(…)` holds.
    pub message: String,
    pub annotations: Vec<Term>,
}

impl Failure {
    pub fn new(kind: &'static str, message: impl Into<String>) -> Failure {
        Failure { kind, message: message.into(), annotations: Vec::new() }
    }

    /// An internal action could not do what it was asked.
    pub fn in_action(message: impl Into<String>) -> Failure {
        Failure::new("internal_action", message)
    }

    /// What Jason meets with a Java exception that it has no name for.
    pub fn unknown(message: impl Into<String>) -> Failure {
        Failure::new("unknown", message)
    }

    /// What an environment or foreign code has refused. `usual` is its kind unless that names one.
    pub fn refused(usual: &'static str, refusal: Refusal) -> Failure {
        let kind = refusal.kind.map_or(usual, |kind| kind.as_str());
        Failure { kind, message: refusal.reason, annotations: refusal.annotations }
    }

    pub fn into_annotations(self) -> impl Iterator<Item = Term> {
        let error = Term::structure("error", [Term::atom(self.kind)]);
        [error, Term::structure("error_msg", [Term::text(self.message)])].into_iter().chain(self.annotations)
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        Failure::unknown(fault.to_string())
    }
}
