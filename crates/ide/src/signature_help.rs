//! The parameters of the action, goal, belief or update whose arguments are being typed.

use std::ops::Range;

use fleece_analysis::{Db, File, file};
use fleece_program::agentspeak::actions::{self, Builtin};
use fleece_program::{Mention, Role, Sort, TextSize};
use fleece_syntax::SyntaxKind;

use crate::documentation::comment_above;
use crate::symbols::twoapl::is_state;
use crate::symbols::{self, Cursor, Occurrence};
use crate::tree::{self, Call};
use crate::vocabulary;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    pub signatures: Vec<Signature>,
    pub active: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub label: String,
    /// Their places in the label.
    pub parameters: Vec<Range<usize>>,
    /// The parameter that the cursor is at, if it has so many.
    pub active: Option<usize>,
    pub documentation: Option<String>,
}

impl Signature {
    fn new(call: &Call, names: &[impl AsRef<str>], documentation: Option<String>) -> Signature {
        let (mut label, mut parameters) = (format!("{}(", call.name.text()), Vec::new());
        for name in names {
            label += if parameters.is_empty() { "" } else { ", " };
            parameters.push(label.len()..label.len() + name.as_ref().len());
            label += name.as_ref();
        }
        let repeats = names.last().is_some_and(|last| last.as_ref().ends_with('…'));
        let active = if repeats { call.position.min(names.len() - 1) } else { call.position };
        Signature {
            label: label + ")",
            parameters,
            active: (active < names.len()).then_some(active),
            documentation,
        }
    }
}

pub(crate) fn signature_help(db: &dyn Db, file: File, offset: TextSize) -> Option<SignatureHelp> {
    let root = file::parse(db, file).root();
    if tree::token_before(&root, offset)
        .is_some_and(|it| it.kind() == SyntaxKind::Comment && offset < it.text_range().end())
    {
        return None;
    }
    // Plain data has no signature, so the call around it counts.
    tree::calls(&root, offset).find_map(|call| {
        let mention = Cursor::at(db, file, call.name.text_range().start()).map(|it| it.mention);
        let signatures = match builtin(db, file, &call, mention) {
            Some(builtin) => {
                let lists = builtin.parameter_lists().map(Vec::from_iter).filter(|list| !list.is_empty());
                lists
                    .map(|list| Signature::new(&call, &list, Some(builtin.description().to_owned())))
                    .collect()
            }
            None => defined(db, file, &call, mention?),
        };
        let arity = mention.map_or(0, |it| it.subject.arity);
        let misfit = |it: &Signature| (it.active.is_none(), it.parameters.len() < arity, it.parameters.len());
        let (active, _) = signatures.iter().enumerate().min_by_key(|(_, it)| misfit(it))?;
        Some(SignatureHelp { signatures, active })
    })
}

fn builtin(db: &dyn Db, file: File, call: &Call, mention: Option<&Mention>) -> Option<&'static Builtin> {
    const DIRECTIVES: &[Builtin] = &[
        Builtin("include", "File | File, Namespace", "Loads a module, into this namespace or the given one."),
        Builtin("namespace", "Name | Name, Scope", "Declares a namespace as `local` or `global`."),
    ];
    let name = call.name.text();
    match mention.map(|it| it.sort) {
        _ if !symbols::is_agentspeak(db, file) => vocabulary::twoapl_action(&call.name),
        Some(Sort::Function) => actions::function(name),
        None if !name.contains('.') => DIRECTIVES.iter().find(|it| it.name() == name),
        _ => actions::action(name).or(actions::function(name)),
    }
}

/// One for each arity, from the place that names the most parameters.
fn defined(db: &dyn Db, file: File, call: &Call, mention: &Mention) -> Vec<Signature> {
    let shares_state = !symbols::is_agentspeak(db, file) && is_state(mention);
    let is_namesake = |it: &Mention| {
        (it.sort == mention.sort || (shares_state && is_state(it)))
            && it.subject.name == mention.subject.name
            && it.subject.arity > 0
            && !std::ptr::eq(it, mention)
            && (it.role != Role::Uses || it.sort != Sort::Term)
    };
    let known = symbols::known(db, file, mention, &is_namesake).into_iter().filter(|it| it.prefix.is_empty());
    let mut places: Vec<Occurrence<'_>> = known.map(|it| it.occurrence).collect();
    places.sort_by_cached_key(|it| {
        let unnamed =
            it.arguments(db).iter().filter(|it| !tree::is_word(it, char::is_ascii_uppercase)).count();
        (it.mention.subject.arity, !matches!(it.mention.role, Role::Defines | Role::Lists), unnamed)
    });
    let signature = |of_arity: &[Occurrence<'_>]| {
        let heads = of_arity.iter().filter(|it| matches!(it.mention.role, Role::Defines | Role::Lists));
        let documentation = heads.filter_map(|it| comment_above(db, it)).next();
        Signature::new(call, &of_arity[0].arguments(db), documentation)
    };
    places.chunk_by(|a, b| a.mention.subject.arity == b.mention.subject.arity).map(signature).collect()
}
