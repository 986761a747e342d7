//! Runs AgentSpeak and 2APL agents inside a Rust program. This is fleece's one public crate.
//!
//! A [`System`] takes a project, and may be given an [`Environment`], internal actions, and for each AgentSpeak agent
//! its [`Customs`].
//!
//! ```
//! use fleece_embed::{System, Term};
//!
//! let report = System::new("greeter.asl")
//!     .source("greeter.asl", "!start. +!start <- text.shout(hello, Loud); +said(Loud).")
//!     .internal_action("text.shout", |arguments, _| {
//!         let loud = Term::string(arguments[0].to_string().to_uppercase());
//!         Ok(vec![vec![arguments[0].clone(), loud]])
//!     })
//!     .run()?;
//! assert_eq!(report.beliefs("greeter"), [r#"said("HELLO")[source(self)]"#]);
//! # Ok::<(), fleece_embed::Error>(())
//! ```

#![warn(missing_docs)]

mod customs;
mod environment;
mod system;
mod term;

pub use customs::{Beliefs, Change, Customs, Deed, Intention, Message};
pub use environment::{Action, Environment, World};
pub use system::{End, Error, Output, Report, Stopper, System};
pub use term::{Term, Trigger};
