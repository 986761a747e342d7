//! Where a name belongs, if the text does not show it: its namespace, or the 2APL module that provides it.

use std::collections::{BTreeSet, HashMap};

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::{Namespace, NamespaceExpr};
use fleece_program::{Format, Mention, Role, Sort, TextRange, TextSize};
use fleece_syntax::ast::View;

use crate::symbols::agentspeak::loads_of;
use crate::symbols::twoapl::{instances_of, is_listed, is_state};
use crate::symbols::{Cursor, Occurrence, mentions_in, namespace_range};

/// The most names in one hint. A hover has them all.
const MOST_NAMES: usize = 3;

/// A label that stands before the text at `offset`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: TextSize,
    pub label: String,
}

pub(crate) fn inlay_hints(db: &dyn Db, file: File, range: TextRange) -> Vec<InlayHint> {
    let mentions = mentions_in(db, file, range).iter();
    match file::format(db, file) {
        Format::AgentSpeak => {
            let mut resolved = HashMap::new();
            mentions.filter_map(|mention| namespace(db, file, mention, &mut resolved)).collect()
        }
        Format::TwoApl => mentions.filter_map(|mention| provider(db, file, mention)).collect(),
        _ => Vec::new(),
    }
}

fn namespace(
    db: &dyn Db,
    file: File,
    mention: &Mention,
    resolved: &mut HashMap<NamespaceExpr, Vec<Namespace>>,
) -> Option<InlayHint> {
    let mut in_each_load = |namespace: &NamespaceExpr| {
        let resolve = || {
            let mut all = Vec::new();
            for resolved in loads_of(db, file).map(|it| it.load.namespaces.resolve(namespace)) {
                if all.len() <= MOST_NAMES && !all.contains(&resolved) {
                    all.push(resolved);
                }
            }
            all
        };
        resolved.entry(namespace.clone()).or_insert_with(resolve).clone()
    };
    let namespaces = in_each_load(&mention.qualifier.namespace);
    if namespaces.is_empty() || mention.qualifier.variable.is_some() {
        return None;
    }
    let names = || joined(namespaces.iter().map(Namespace::to_string));
    if mention.qualifier.prefix.is_some() || mention.sort == Sort::Namespace {
        let range = namespace_range(mention);
        let written = file.text(db)[range].trim();
        let label = match written {
            _ if namespaces.iter().all(|it| it.to_string() == written) => return None,
            "::" => names(),
            _ if namespaces.iter().all(|it| matches!(it, Namespace::Local(_, name) if name == written)) => {
                joined(
                    namespaces
                        .iter()
                        .map(|it| it.to_string().strip_suffix(written).unwrap_or_default().to_owned()),
                )
            }
            _ => format!("{}=", names()),
        };
        return Some(InlayHint { offset: range.start(), label });
    }
    // `default` is news only in a module, where an argument does not take the module's namespace.
    let is_news =
        namespaces != [Namespace::DEFAULT] || in_each_load(&NamespaceExpr::OWN) != [Namespace::DEFAULT];
    if !is_news || !matches!(mention.sort, Sort::Belief | Sort::Goal | Sort::Action) {
        return None;
    }
    let offset = Occurrence::of(file, mention).literal(db)?.range().start();
    Some(InlayHint { offset, label: format!("{}::", names()) })
}

/// The other modules that believe what is queried here, or pursue what is adopted here.
fn provider(db: &dyn Db, file: File, mention: &Mention) -> Option<InlayHint> {
    let needs = if mention.sort == Sort::Goal { Role::Adds } else { Role::Uses };
    if !is_state(mention) || mention.role != needs || !is_listed(db, file, mention) {
        return None;
    }
    let (instances, own) = instances_of(db, file).next()?;
    let provides = |it: &Occurrence<'_>| {
        let role = it.mention.role;
        it.mention.sort == mention.sort
            && (role == Role::Defines || (role == Role::Adds && mention.sort == Sort::Belief))
            && !instances[own].files.contains(&it.file)
    };
    let providers = Cursor::on(file, mention).near().occurrences(db).into_iter().filter(provides);
    let names: BTreeSet<_> = providers.filter_map(|it| it.file.path(db).file_stem()).collect();
    let label = format!("{}::", joined(names.iter().map(|name| name.to_string_lossy().into_owned())));
    (!names.is_empty()).then(|| InlayHint { offset: mention.name_range.start(), label })
}

fn joined(names: impl Iterator<Item = String>) -> String {
    let shown = names.take(MOST_NAMES + 1).enumerate();
    shown
        .map(|(index, name)| if index < MOST_NAMES { name } else { "…".to_owned() })
        .collect::<Vec<_>>()
        .join("|")
}
