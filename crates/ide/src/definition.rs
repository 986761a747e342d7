//! Go to definition.

use fleece_analysis::{Db, File, file};
use fleece_program::{Sort, TextRange, TextSize};
use fleece_syntax::SyntaxToken;
use fleece_syntax::ast::View;
use fleece_syntax::ast::term::Literal;

use crate::symbols::{Cursor, mentions_in};
use crate::{Location, java, site, systems, tree};

pub(crate) fn definition(db: &dyn Db, file: File, offset: TextSize) -> Vec<Location> {
    let files = site::targets_at(db, file, offset);
    if !files.is_empty() {
        return files
            .into_iter()
            .map(|(_, target)| Location::new(db, target, TextRange::default()))
            .collect();
    }
    let word = tree::word_at(&file::parse(db, file).root(), offset);
    let agents = word.as_ref().map(|word| systems::agents_named(db, file, word)).unwrap_or_default();
    if !agents.is_empty() {
        return agents
            .into_iter()
            .map(|(project, agent)| Location::new(db, project, agent.name.range))
            .collect();
    }
    let contents = word.and_then(|word| contents_sent_by(db, file, &word));
    let cursors = contents.unwrap_or_else(|| Cursor::at(db, file, offset).into_iter().collect());
    let found: Vec<Location> =
        cursors.iter().flat_map(|cursor| cursor.definitions(db)).map(|it| it.location(db)).collect();
    if found.is_empty() { java::definitions(db, file, offset) } else { found }
}

/// On the action that sends a message, or on its performative, what counts is the content.
fn contents_sent_by<'db>(db: &'db dyn Db, file: File, word: &SyntaxToken) -> Option<Vec<Cursor<'db>>> {
    let root = file::parse(db, file).root();
    let call = tree::calls(&root, word.text_range().start()).next().filter(tree::Call::is_at_performative);
    let name = call.map_or(word.clone(), |call| call.name);
    let action =
        Literal::cast(name.parent()?).filter(|_| matches!(name.text(), ".send" | ".broadcast" | "send"))?;
    let sent =
        mentions_in(db, file, action.range()).iter().filter(|it| it.is_sent && it.sort != Sort::Variable);
    Some(sent.map(|mention| Cursor::on(file, mention)).collect()).filter(|all: &Vec<_>| !all.is_empty())
}
