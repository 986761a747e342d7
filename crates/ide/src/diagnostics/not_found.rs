use std::path::PathBuf;

use fleece_analysis::{Db, File, Miss, file};
use fleece_program::{Format, TextRange};

use super::{Diagnostic, Severity};
use crate::lints::lint;
use crate::site::relative;

lint! {
    /// An `{ include }`, `.include`, belief file or used project that is not where it is sought.
    ///
    /// Jason logs this and goes on without the file. It is only a warning if the program works elsewhere: when the name
    /// differs in case alone, or when only Jason 3.3's handling of `../` or of `{ begin … }` hides the file. A project
    /// file with a syntax error reports no missing files, since the slip may hide its source path.
    ///
    /// ```
    /// // file: a.asl
    /// { include("missing.asl") }
    /// ```
    INCLUDE: "unresolved-include", Error
}

lint! {
    /// An agent's program, or a 2APL module, that cannot be found.
    ///
    /// It is a warning in the same cases as `unresolved-include`.
    ///
    /// ```
    /// // file: main.mas2j
    /// MAS town { agents: missing; }
    /// ```
    MODULE: "unknown-module", Error
}

pub(super) fn diagnostic(
    db: &dyn Db,
    from: File,
    range: TextRange,
    name: &str,
    is_module: bool,
    project: Option<&(File, PathBuf)>,
    nearby: Option<(File, Miss)>,
) -> Diagnostic {
    let lint = if is_module { MODULE } else { INCLUDE };
    let message = match project {
        Some((project, _)) if *project != from => {
            format!("cannot find `{name}` when {} runs", project.name(db))
        }
        _ => format!("cannot find `{name}`"),
    };
    let root = project.map_or(from.folder(db), |(_, root)| root);
    let setting = match project.map(|(project, _)| file::format(db, *project)) {
        Some(Format::Mas2j) => Some("aslSourcePath"),
        Some(Format::Jcm) => Some("asl-path"),
        _ => None,
    };
    let Some((file, miss)) = nearby else {
        return lint.at(range, message).help(match setting {
            Some(setting) => format!("create it, or add its folder to the project's `{setting}`"),
            None => "check the name, or create the file".to_owned(),
        });
    };
    let (path, folder) = (relative(file.path(db), root), relative(file.folder(db), root));
    let help = match (miss, setting) {
        (Miss::Case, _) => {
            format!("the file is `{path}`; only Windows and macOS take that for the same name")
        }
        (Miss::ParentStep, _) => {
            format!("Jason 3.3 follows `../` only from the project's folder; from there the file is `{path}`")
        }
        (Miss::InBlock, _) => {
            format!("inside `{{ begin … }}` Jason does not look beside the including file; write `{path}`")
        }
        (Miss::OffPath, Some(setting)) if !folder.starts_with("..") => {
            let folder = path.strip_suffix(name).map_or(&*folder, |prefix| prefix.trim_end_matches('/'));
            format!("there is a `{path}`; if that is meant, add \"{folder}\" to the project's `{setting}`")
        }
        (Miss::OffPath, _) => format!("there is a `{path}`, which is not where this is sought"),
    };
    // These work on other systems, or did on other versions of Jason.
    let severity = if miss == Miss::OffPath { Severity::Error } else { Severity::Warning };
    Diagnostic { severity, ..lint.at(range, message).help(help) }
}
