//! Finds and decodes files and jars, and reads `fleece.toml`. Internal to fleece: this API may change.

mod config;
mod decode;
pub mod discover;
mod file_system;
mod host;
mod jars;
mod lines;
mod rewrite;

pub use config::{CONFIG_FILE, Config, Declared, Level, Supplied};
pub use decode::decode;
pub use file_system::{Disk, FileSystem, MAX_FILE_SIZE, Overlay, ReadError, Searcher};
pub use host::is_host_source;
pub use jars::extract_from_jar;
pub use lines::{Columns, Lines, Position};
pub use rewrite::{encode_like, rewrite};
