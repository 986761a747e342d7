//! Environments of each kind, and plans that agents retrieve.

#[cfg(unix)]
mod child;
#[cfg(unix)]
mod hosts;
mod retrieval;
mod script;
