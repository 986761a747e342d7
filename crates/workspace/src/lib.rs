//! Finds and decodes files and jars, and reads `fleece.toml`. Internal to fleece: this API may change.

mod config;
mod decode;
pub mod discover;
mod file_system;
mod host;
mod jars;
mod lines;
mod recode;
mod rewrite;

pub use config::{
    CONFIG_FILE, Config, Declared, EnvironmentSource, Java, Level, RunDefaults, SCRIPT_ENDING, Supplied,
};
pub use decode::decode;
pub use file_system::{Disk, FileSystem, MAX_FILE_SIZE, Overlay, ReadError, Searcher};
pub use host::is_host_source;
pub use jars::{
    cache_folder, cached_artifact, extract_from_jar, installed_jar, jar_entries, jar_entry, jar_in_project,
};
pub use lines::{Columns, Lines, Position};
pub use recode::Recoded;
pub use rewrite::{encode_like, rewrite};
