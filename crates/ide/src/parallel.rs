//! Shares out the files of a workspace among the cores.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

use fleece_analysis::{Cancelled, Database, Db, File};

/// Enough for the deepest nesting that the parsers take.
const STACK_SIZE: usize = 16 << 20;
/// Neighbours ask the same questions, and two threads that do so wait for each other.
const FILES_AT_ONCE: usize = 16;

/// How far a check has come. Its first half reads the files, and its second lints them.
#[derive(Default)]
pub struct Progress {
    is_linting: AtomicBool,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    pub(crate) fn start(&self, is_linting: bool, total: usize) {
        self.done.store(0, Ordering::Relaxed);
        self.total.store(total, Ordering::Relaxed);
        self.is_linting.store(is_linting, Ordering::Relaxed);
    }

    /// The percentage of the whole, and words such as `reading 120/800 files`.
    pub fn report(&self) -> (u32, String) {
        let [done, total] = [&self.done, &self.total].map(|it| it.load(Ordering::Relaxed));
        let (before, verb) =
            if self.is_linting.load(Ordering::Relaxed) { (50, "checking") } else { (0, "reading") };
        (before + (50 * done / total.max(1)).min(50) as u32, format!("{verb} {done}/{total} files"))
    }
}

/// A panic is passed over: whoever then asks about that file meets it again.
pub(crate) fn for_each(db: &Database, paths: &[PathBuf], progress: &Progress, work: fn(&dyn Db, File)) {
    let next = AtomicUsize::new(0);
    let serve = |db: &Database| {
        while let Some(share) = paths.chunks(FILES_AT_ONCE).nth(next.fetch_add(1, Ordering::Relaxed)) {
            for path in share {
                match catch_unwind(AssertUnwindSafe(|| work(db, db.file(path)))) {
                    Err(cause) if matches!(cause.downcast_ref(), Some(Cancelled::PendingWrite)) => {
                        return Err(cause);
                    }
                    _ => progress.done.fetch_add(1, Ordering::Relaxed),
                };
            }
        }
        Ok(())
    };
    let threads = thread::available_parallelism().map_or(1, usize::from).min(paths.len() / FILES_AT_ONCE);
    let served = thread::scope(|scope| {
        for _ in 1..threads {
            let db = db.clone();
            // With fewer threads it only takes longer.
            drop(thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, move || serve(&db)));
        }
        serve(db)
    });
    served.unwrap_or_else(|cause| resume_unwind(cause));
}
