//! The namespace of an AgentSpeak name, load by load.

use fleece_analysis::{Db, file, graph};
use fleece_program::agentspeak::{Namespace, NamespaceExpr, Number};

use super::{Home, MOST_LINES, list, push_new};
use crate::symbols::agentspeak::{AgentLoad, loads_of};
use crate::symbols::{Cursor, Reach};

pub(super) fn title(db: &dyn Db, cursor: Cursor<'_>) -> String {
    let (written, qualifier) = (cursor.file.text(db)[cursor.range()].trim(), &cursor.mention.qualifier);
    let namespace =
        if let NamespaceExpr::Operand(pair) = &qualifier.namespace { &pair[0] } else { &qualifier.namespace };
    match namespace {
        _ if qualifier.variable.is_some() => format!("namespace variable `{written}`"),
        NamespaceExpr::Local(_) => format!("local namespace `{written}`"),
        NamespaceExpr::Abstract(_) => format!("`{written}`, the namespace that this module is loaded into"),
        NamespaceExpr::Global(name) if name == "default" && written != "default" => {
            format!("`{written}`, which here means `default`")
        }
        _ => format!("global namespace `{written}`"),
    }
}

pub(super) fn home(db: &dyn Db, cursor: Cursor<'_>) -> Option<Home> {
    let qualifier = &cursor.mention.qualifier;
    let resolved =
        || loads_of(db, cursor.file).next().map(|it| it.load.namespaces.resolve(&qualifier.namespace));
    Some(match &qualifier.namespace {
        _ if qualifier.variable.is_some() => Home::Any,
        NamespaceExpr::Global(name) => Home::Global(name.to_string()),
        NamespaceExpr::Abstract(_) => Home::Own,
        NamespaceExpr::Local(_) | NamespaceExpr::Operand(_) => {
            let Namespace::Local(_, name) = resolved()? else { return None };
            Home::Local(name.to_string())
        }
    })
}

pub(super) fn per_load(db: &dyn Db, cursor: Cursor<'_>) -> Option<String> {
    if let Some(variable) = &cursor.mention.qualifier.variable {
        return Some(format!(
            "Its namespace is the value of `{variable}` at run time, which is never a local one."
        ));
    }
    let loads: Vec<AgentLoad<'_>> = loads_of(db, cursor.file).take(Reach::Near.most_starts()).collect();
    let names_project = loads.iter().any(|load| load.id.root != loads[0].id.root);
    let mut groups: Vec<(String, Vec<String>)> = Vec::new();
    for load in &loads {
        let namespace = load.load.namespaces.resolve(&cursor.mention.qualifier.namespace);
        let is_numbered =
            matches!(namespace, Namespace::Local(Number::Known(_), _) | Namespace::Fresh(Number::Known(_)));
        let instances = load.agent.declaration.as_ref().filter(|_| is_numbered);
        for instance in 0..instances.map_or(1, |agent| agent.count().min(MOST_LINES as u32 + 1)) {
            let agent = instances.map_or_else(|| load.agent.name(db), |agent| agent.instance_name(instance));
            let shift = instance.saturating_mul(load.agent.numbers_per_instance);
            let project =
                Some(load.id.root).filter(|root| names_project && file::format(db, *root).is_project());
            let place = project.map(|project| format!(" ({})", project.name(db))).unwrap_or_default();
            let (name, how) =
                (describe(&shifted(&namespace, shift)), route(db, load, &agent, shift) + &place);
            match groups.iter_mut().find(|(known, _)| *known == name) {
                Some((_, routes)) => push_new(routes, how),
                None => groups.push((name, vec![how])),
            }
        }
    }
    let line = |(name, mut routes): (String, Vec<String>)| {
        if routes.len() > 4 {
            let left_out = routes.split_off(3).len();
            routes.push(format!("and in {left_out} more loads"));
        }
        format!("{name} {}", routes.join("; "))
    };
    let mut lines = list(groups.into_iter().map(line).collect())?;
    let count = graph::setting(db, cursor.file).loads.len();
    if count > loads.len() {
        lines += &format!("\n\nThese are the first {} of the file's {count} loads.", loads.len());
    }
    Some(if cursor.on_namespace { lines } else { format!("Its namespace is\n{lines}") })
}

/// The namespace in a later instance of the agent.
fn shifted(namespace: &Namespace, by: u32) -> Namespace {
    match namespace {
        Namespace::Local(Number::Known(number), name) => {
            Namespace::Local(Number::Known(number.saturating_add(by)), name.clone())
        }
        Namespace::Fresh(Number::Known(number)) => Namespace::Fresh(Number::Known(number.saturating_add(by))),
        other => other.clone(),
    }
}

fn describe(namespace: &Namespace) -> String {
    match namespace {
        Namespace::Local(Number::AtRunTime(_), _) | Namespace::Fresh(Number::AtRunTime(_)) => {
            format!("`{namespace}`, with the number given at run time,")
        }
        Namespace::Chosen(variable) => format!("the value of `{variable}` at run time,"),
        _ => format!("`{namespace}`"),
    }
}

fn route(db: &dyn Db, load: &AgentLoad<'_>, agent: &str, shift: u32) -> String {
    let Some((parent, index)) = load.load.parent else { return format!("in {agent}") };
    let own = shifted(&load.load.namespaces.own, shift);
    let by_action = file::outline(db, load.agent.linked.loads[parent].file).includes[index].at_run_time;
    let outer = Some(&load.agent.linked.loads[parent]).filter(|outer| {
        outer.namespaces.own != Namespace::DEFAULT && outer.namespaces.own != load.load.namespaces.own
    });
    let within = outer
        .map(|it| format!(", from {} as `{}`", it.file.name(db), shifted(&it.namespaces.own, shift)))
        .unwrap_or_default();
    format!("where {agent} loads it as `{own}`{}{within}", if by_action { " with `.include`" } else { "" })
}
