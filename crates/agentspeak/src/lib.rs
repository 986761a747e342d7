//! AgentSpeak's reasoning cycle and built-in actions, as on Jason 3.3. Internal to fleece: this API may change.

mod actions;
mod agenda;
mod agent;
mod built_in;
pub mod customs;
mod cycle;
mod failure;
mod inspection;
mod intention;
mod library;
mod loading;
mod options;
mod routine;
pub mod testing;
mod view;
mod weak;

pub use agent::AgentSpeakAgent;
pub use built_in::FOLDER as BUILT_IN_FOLDER;
pub use loading::Program;
pub use options::Options;
