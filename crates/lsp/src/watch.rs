//! Watches the disk, for editors that do not.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use notify::{RecursiveMode, Watcher};

use crate::session::Shared;

/// Saves and checkouts come as bursts of events.
const SETTLING_TIME: Duration = Duration::from_millis(30);

enum News {
    Watch(PathBuf, RecursiveMode),
    Changed(Vec<PathBuf>),
}

pub(crate) struct DiskWatcher(Sender<News>);

impl DiskWatcher {
    pub fn start(shared: Arc<Shared>) -> DiskWatcher {
        let (sender, news) = mpsc::channel();
        let events = sender.clone();
        std::thread::spawn(move || {
            let forward = move |event: notify::Result<notify::Event>| {
                // Reading a file is an event too, and reading it again in answer would never end.
                if let Some(event) = event.ok().filter(|event| !event.kind.is_access()) {
                    drop(events.send(News::Changed(event.paths)));
                }
            };
            let Ok(mut watcher) = notify::recommended_watcher(forward) else { return };
            let mut watched = HashSet::new();
            while let Ok(first) = news.recv() {
                let mut changed = Vec::new();
                if matches!(first, News::Changed(_)) {
                    std::thread::sleep(SETTLING_TIME);
                }
                for item in std::iter::once(first).chain(news.try_iter()) {
                    match item {
                        // What changed before the watch began is caught up with once.
                        News::Watch(folder, mode)
                            if watched.insert(folder.clone()) && watcher.watch(&folder, mode).is_ok() =>
                        {
                            changed.push(folder)
                        }
                        News::Watch(..) => {}
                        News::Changed(paths) => changed.extend(paths),
                    }
                }
                changed.retain(|path| !path.components().any(|part| part.as_os_str() == ".git"));
                if !changed.is_empty() {
                    shared.change(|session| session.disk_changed(&changed));
                }
            }
        });
        DiskWatcher(sender)
    }

    pub fn watch(&self, folder: PathBuf, with_subfolders: bool) {
        drop(self.0.send(News::Watch(
            folder,
            if with_subfolders { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive },
        )));
    }
}
