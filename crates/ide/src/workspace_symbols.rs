//! Finds goals, beliefs, updates, namespaces and agents by name, in all files.

use std::collections::HashSet;

use fleece_analysis::{Db, file, graph};
use fleece_program::{Mention, Role, Sort, search};

use crate::{Location, SymbolKind, symbols};

const MOST_SYMBOLS: usize = 512;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WorkspaceSymbol {
    pub name: String,
    /// What it is, as in `goal tick/0`.
    pub detail: String,
    pub kind: SymbolKind,
    pub location: Location,
}

/// The best matches first, and one for each thing in each file.
pub(crate) fn workspace_symbols(db: &dyn Db, query: &str) -> Vec<WorkspaceSymbol> {
    let query =
        query.rsplit("::").next().unwrap_or(query).trim().trim_start_matches(['+', '-', '!', '?', '@']);
    let (query, arity) =
        query.split_once('/').map_or((query, None), |(name, arity)| (name, arity.parse().ok()));
    let mut found = Vec::new();
    for &file in graph::all_files(db).iter().filter(|it| search::split_jar(it.path(db)).is_none()) {
        let has_arity = |it: &&Mention| arity.is_none_or(|arity: usize| it.subject.arity == arity);
        let mut matches: Vec<_> = (file::mentions(db, file).iter().filter(has_arity))
            .filter_map(|it| Some((kind(it)?, closeness(query, &it.subject.name)?, it)))
            .collect();
        matches.sort_by_key(|(.., mention)| mention.role != Role::Defines);
        let mut seen = HashSet::new();
        matches.retain(|(kind, _, it)| seen.insert((*kind as u8, &it.subject, &it.qualifier.namespace)));
        found.extend(matches.into_iter().map(|(kind, closeness, it)| {
            let (name, detail) =
                (it.subject.name.to_string(), format!("{} {}", symbols::noun(it.sort), it.subject));
            (
                closeness,
                WorkspaceSymbol { name, detail, kind, location: Location::new(db, file, it.name_range) },
            )
        }));
        if file::format(db, file).is_project() {
            found.extend(file::project(db, file).agents.iter().filter_map(|agent| {
                let (name, location) = (agent.name.value.clone(), Location::new(db, file, agent.name.range));
                let closeness = closeness(query, &name).filter(|_| !name.is_empty())?;
                Some((
                    closeness,
                    WorkspaceSymbol { name, detail: "agent".to_owned(), kind: SymbolKind::Agent, location },
                ))
            }));
        }
        if found.len() > 4 * MOST_SYMBOLS {
            keep_best(&mut found);
        }
    }
    keep_best(&mut found);
    found.into_iter().map(|(_, symbol)| symbol).collect()
}

fn keep_best(found: &mut Vec<(u8, WorkspaceSymbol)>) {
    found.sort_by_key(|(closeness, _)| *closeness);
    found.truncate(MOST_SYMBOLS);
}

fn kind(mention: &Mention) -> Option<SymbolKind> {
    Some(match (mention.sort, mention.role) {
        _ if mention.is_sent || mention.subject.name.is_empty() => return None,
        (_, Role::Lists) => SymbolKind::InterfaceEntry,
        (Sort::Goal | Sort::Procedure | Sort::Message | Sort::Label, Role::Defines) => SymbolKind::Plan,
        (Sort::Belief, Role::Defines | Role::Adds | Role::Reacts) => SymbolKind::Belief,
        (Sort::Update, Role::Defines) => SymbolKind::Update,
        (Sort::Namespace | Sort::Instance, Role::Defines) => SymbolKind::Group,
        _ => return None,
    })
}

/// How well a name fits what was typed, from 0 for the best. It must hold those letters in order, in any case.
pub(crate) fn closeness(typed: &str, name: &str) -> Option<u8> {
    let mut letters = name.chars();
    if !typed.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted))) {
        return None;
    }
    let (typed, name) = (typed.to_ascii_lowercase(), name.to_ascii_lowercase());
    Some(match name.find(&typed) {
        Some(0) if name == typed => 0,
        Some(0) => 1,
        Some(_) => 2,
        None => 3,
    })
}
