//! `fleece graph`

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use fleece_ide::{Host, Severity};
use fleece_workspace::{CONFIG_FILE, Disk, FileSystem, discover};

use crate::render::{self, Finding};
use crate::{Status, complain};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .mas2j, .jcm or .mas project, or one .asl or .2apl agent
    file: PathBuf,
    #[arg(long, value_enum, default_value_t = Format::Mermaid)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Mermaid,
    /// For Graphviz
    Dot,
}

pub fn graph(arguments: &Arguments) -> Status {
    let (path, disk) = (discover::absolute(&arguments.file), Arc::new(Disk::default()));
    let name = arguments.file.display();
    if path.is_dir() || !discover::is_source(&path) || path.ends_with(CONFIG_FILE) {
        return complain(format_args!("cannot draw {name}: name a .mas2j, .jcm, .mas, .asl or .2apl file"));
    } else if let Err(error) = disk.read(&path) {
        return complain(format_args!("cannot read {name}: {error}"));
    }
    let mut host = Host::new(disk);
    let mut members = discover::setting_of(&path);
    members.retain(|member| *member != path);
    host.set_members(&[std::slice::from_ref(&path), &members].concat());
    let snapshot = host.snapshot();
    let graph = snapshot.module_graph(&path);
    let text = match arguments.format {
        Format::Mermaid => graph.mermaid(),
        Format::Dot => graph.dot(),
    };
    drop(std::io::stdout().write_all(text.as_bytes()));
    // The picture may lack what an error hides.
    let findings =
        snapshot.with_files_used(&[path]).into_iter().flat_map(|it| Finding::all_in(&snapshot, &it));
    let errors: Vec<Finding> = findings.filter(|it| it.diagnostic.severity == Severity::Error).collect();
    for error in &errors {
        drop(writeln!(anstream::stderr(), "{}\n", render::text(&snapshot, error)));
    }
    if errors.is_empty() { Status::Success } else { Status::ErrorsFound }
}
