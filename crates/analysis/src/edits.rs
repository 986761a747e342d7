//! Takes in new texts, so that a keystroke costs the same in a workspace of any size.
//!
//! After a change salsa checks all that a query has read, unless all of that is more durable than what changed. The
//! graph reads every outline. So a file that the editor has is *held*: its text is of low durability, and what other
//! files read of it is copied into durable inputs, which are written only when they differ.

use std::path::Path;
use std::sync::Arc;

use fleece_program::{Format, agentspeak, twoapl};
use fleece_workspace::{CONFIG_FILE, ReadError};
use salsa::{Durability, Setter};

use crate::{Database, Db, File, Workspace, file, names, openings};

/// Each keystroke looks at what has changed in so many files. The changes of any other are in the index of names.
const MOST_RECENT: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub enum Outline {
    AgentSpeak(Arc<agentspeak::Outline>),
    TwoApl(Box<twoapl::Outline>),
}

impl Database {
    /// For a text that is likely to change again soon.
    pub fn edit(&mut self, path: &Path, text: Arc<str>) {
        let file = self.file(path);
        let is_module = !file::format(self, file).is_project() && !path.ends_with(CONFIG_FILE);
        if is_module && !self.is_held(file) {
            self.hold(file);
        }
        self.set_content(path, Ok(text));
    }

    /// Says whether that is a change.
    pub fn set_content(&mut self, path: &Path, content: Result<Arc<str>, ReadError>) -> bool {
        let (file, exists) = (self.file(path), content != Err(ReadError::Missing));
        if *file.content(self) == content {
            return false;
        }
        if file.exists(self) != exists {
            file.set_exists(self).to(exists);
        }
        let _replaced = file.set_content(self).to(content);
        if self.is_held(file) {
            self.make_recent(file);
            self.copy_summaries(file);
        } else if path.ends_with(CONFIG_FILE) {
            // Another dialect reads the same texts in another way.
            let held: Vec<File> = self.known_files().into_iter().filter(|&it| self.is_held(it)).collect();
            for file in held {
                self.copy_summaries(file);
                self.copy_usage(file);
            }
        }
        true
    }

    fn is_held(&self, file: File) -> bool {
        file.held_usage(self).is_some()
    }

    /// There is no way back, since a query that salsa only validates keeps its low durability.
    fn hold(&mut self, file: File) {
        self.copy_summaries(file);
        self.copy_usage(file);
        let content = file.content(self).clone();
        let _same = file.set_content(self).with_durability(Durability::LOW).to(content);
    }

    fn make_recent(&mut self, file: File) {
        let workspace = Workspace::get(self);
        if workspace.recent(self).last() == Some(&file) {
            return;
        }
        let mut recent: Vec<File> = workspace.recent(self).iter().copied().filter(|&it| it != file).collect();
        if recent.len() == MOST_RECENT {
            self.copy_usage(recent.remove(0));
        }
        recent.push(file);
        workspace.set_recent(self).to(recent);
    }

    fn copy_summaries(&mut self, file: File) {
        let (outline, openings) = match file::format(self, file) {
            Format::AgentSpeak => (
                Outline::AgentSpeak(Arc::new(file::module(self, file).outline.clone())),
                openings::lasting(self, file),
            ),
            _ => (
                Outline::TwoApl(Box::new(file::twoapl_references(self, file).outline.clone())),
                Default::default(),
            ),
        };
        if file.held_outline(self).as_ref() != Some(&outline) {
            file.set_held_outline(self).to(Some(outline));
        }
        if file.held_openings(self).as_deref() != Some(&openings) {
            file.set_held_openings(self).to(Some(Box::new(openings)));
        }
    }

    fn copy_usage(&mut self, file: File) {
        let usage = Some(names::usage(self, file).clone());
        if *file.held_usage(self) != usage {
            file.set_held_usage(self).to(usage);
        }
    }
}
