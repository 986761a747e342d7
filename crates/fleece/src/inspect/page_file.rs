//! The file that `--html` names.

use std::fs;
use std::path::{Path, PathBuf};

use fleece_inspect::State;
use fleece_inspect::page::{DEFAULT_LIMIT, Page};
use fleece_inspect::trace::{Listeners, Shared};
use fleece_workspace::discover;

use crate::run::{self, cannot_write, ensure_writable};
use crate::{Status, tell};

pub struct PageFile {
    path: PathBuf,
    page: Shared<Page>,
}

impl PageFile {
    /// Refuses a path that cannot be written, or that the command needs for something else.
    pub fn new(path: &Path, run: &run::Arguments, listeners: &mut Listeners) -> Result<PageFile, Status> {
        let is_new = path.symlink_metadata().is_err();
        ensure_writable(path)?;
        let objection = objection(path, run);
        // A program that does not start must not leave an empty page.
        if is_new {
            drop(fs::remove_file(path));
        }
        match objection {
            Some(objection) => Err(cannot_write(path, objection)),
            None => Ok(PageFile { path: path.to_owned(), page: listeners.add(Page::new(DEFAULT_LIMIT)) }),
        }
    }

    /// `notice` says why a trace is not whole.
    pub fn write(&self, state: &State, notice: Option<&str>) -> Result<(), Status> {
        let mut page = self.page.get();
        notice.into_iter().for_each(|notice| page.cut_off(notice));
        fs::write(&self.path, page.html(Some(state))).map_err(|error| cannot_write(&self.path, error))?;
        tell(format_args!("wrote {}", self.path.display()));
        Ok(())
    }
}

fn objection(path: &Path, run: &run::Arguments) -> Option<&'static str> {
    if path.canonicalize().is_ok_and(|target| discover::is_known_kind(&target)) {
        return Some("it links to a program or project, which this would overwrite");
    }
    let others = [
        (Some(&run.file), "that is the file to inspect"),
        (run.trace.as_ref(), "`--trace` writes that file too"),
        (run.dump_state.as_ref(), "`--dump-state` writes that file too"),
    ];
    let own = identity(path)?;
    let is_own = |other: &PathBuf| identity(other).as_ref() == Some(&own);
    others.into_iter().find(|(other, _)| other.is_some_and(is_own)).map(|(_, objection)| objection)
}

/// The same for every name of one regular file.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}
