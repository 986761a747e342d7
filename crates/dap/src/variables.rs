//! A plan's bindings and its agent's mind, as scopes and variables.

use std::collections::BTreeMap;
use std::rc::Rc;

use fleece_inspect::{FrameView, IntentionView, Mind, ModuleView, OptionsView, predicate_in};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::session::Session;
use crate::wire::Outcome;

/// A group shows its first members beside its name, since Helix cannot open it.
const LONGEST_PREVIEW: usize = 120;
/// Editors fetch a longer list in pages.
const LONGEST_UNPAGED: usize = 100;

#[derive(Clone, Default)]
pub(crate) struct Contents {
    variables: Rc<[Variable]>,
    /// Set if they are beliefs, to what a watch on one starts with.
    watch_prefix: Option<String>,
}

struct Variable {
    /// A belief has none here, so that only those on show are parsed for it.
    name: Option<String>,
    value: String,
    contents: Contents,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ScopeArguments {
    frame_id: u64,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct VariableArguments {
    variables_reference: u64,
    filter: Option<String>,
    start: Option<usize>,
    count: Option<usize>,
}

impl FromIterator<Variable> for Contents {
    fn from_iter<I: IntoIterator<Item = Variable>>(variables: I) -> Contents {
        Contents { variables: variables.into_iter().collect(), watch_prefix: None }
    }
}

impl Contents {
    /// The text of a watch on the variable with this name.
    pub fn watch_on(&self, name: &str) -> Option<String> {
        self.watch_prefix.as_ref().map(|prefix| format!("{prefix}{name}"))
    }

    fn page_count(&self) -> Option<usize> {
        Some(self.variables.len()).filter(|count| *count > LONGEST_UNPAGED)
    }
}

fn leaf(name: impl ToString, value: impl ToString) -> Variable {
    Variable { name: Some(name.to_string()), value: value.to_string(), contents: Contents::default() }
}

fn group(name: impl ToString, contents: Contents) -> Variable {
    let values = contents.variables.iter().flat_map(|it| ", ".chars().chain(it.value.chars()));
    let mut preview = values.skip(2);
    let value: String = preview.by_ref().take(LONGEST_PREVIEW).collect();
    let value = if preview.next().is_some() { value + "…" } else { value };
    Variable { contents, ..leaf(name, value) }
}

fn numbered(texts: impl IntoIterator<Item = impl ToString>) -> Contents {
    texts.into_iter().zip(1..).map(|(text, number): (_, usize)| leaf(number, text)).collect()
}

fn beliefs<'a>(texts: impl IntoIterator<Item = &'a String>, watch_prefix: String) -> Contents {
    let belief = |text: &String| Variable { name: None, value: text.clone(), contents: Contents::default() };
    Contents { watch_prefix: Some(watch_prefix), ..texts.into_iter().map(belief).collect() }
}

fn options(table: &OptionsView) -> Variable {
    let row = |row: &Vec<String>| {
        let cells = table.variables.iter().zip(row).map(|(name, value)| format!("{name} = {value}"));
        cells.collect::<Vec<_>>().join(", ")
    };
    let rest =
        table.count.checked_sub(table.rows.len()).filter(|it| *it > 0).map(|it| format!("and {it} more"));
    let mut all = group(table.variables.join(", "), numbered(table.rows.iter().map(row).chain(rest)));
    let short: Vec<String> = table.rows.iter().take(5).map(|row| row.join(", ")).collect();
    let more = if table.count > short.len() { " | …" } else { "" };
    all.value = format!("{} options: {}{more}", table.count, short.join(" | "));
    all
}

fn bindings(plan: &FrameView) -> Contents {
    plan.bindings
        .iter()
        .map(|(name, value)| leaf(name, value))
        .chain(plan.options.iter().map(options))
        .collect()
}

fn intention(it: &IntentionView) -> Variable {
    let plan = |plan: &FrameView| {
        let at = [plan.step.clone(), plan.place.as_ref().map(ToString::to_string)];
        let value = at.into_iter().flatten().collect::<Vec<_>>().join(" at ");
        Variable { contents: bindings(plan), ..leaf(&plan.trigger, value) }
    };
    let parts = [
        it.plans.first().map(|plan| plan.trigger.clone()),
        it.module.as_ref().map(|module| format!("in {module}")),
        it.waits_for.as_ref().map(|reason| format!("waits: {reason}")),
    ];
    let value = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    Variable { contents: it.plans.iter().map(plan).collect(), ..leaf(it.id, value) }
}

fn agentspeak_scopes(agent: &str, mind: &Mind) -> Vec<(&'static str, Contents)> {
    let mut namespaces: BTreeMap<(bool, &str), Vec<&String>> = BTreeMap::new();
    for belief in mind.beliefs.iter().chain(&mind.rules) {
        namespaces.entry((belief.namespace != "default", &belief.namespace)).or_default().push(&belief.text);
    }
    let namespace = |((_, name), texts): ((bool, &str), Vec<&String>)| {
        let owner = mind.owner_of(name).map(|load| format!(" (of {} as {})", load.file, load.namespace));
        group(format!("{name}{}", owner.unwrap_or_default()), beliefs(texts, format!("{agent}: {name}::")))
    };
    vec![
        ("Beliefs", namespaces.into_iter().map(namespace).collect()),
        ("Goals", numbered(&mind.goals)),
        ("Events", numbered(&mind.events)),
        ("Intentions", mind.intentions.iter().map(intention).collect()),
        ("Mail", numbered(&mind.mail)),
        ("Modules", mind.loads.iter().map(|load| leaf(&load.namespace, &load.file)).collect()),
    ]
}

fn twoapl_scopes(agent: &str, mind: &Mind) -> Vec<(&'static str, Contents)> {
    let each = |part: &dyn Fn(&ModuleView) -> Contents| -> Contents {
        let groups = mind.modules.iter().map(|module| group(&module.id, part(module)));
        groups.filter(|it| !it.contents.variables.is_empty()).collect()
    };
    let with_imports = |own: Vec<&String>, imports: &[fleece_inspect::ImportView]| -> Vec<String> {
        own.into_iter()
            .cloned()
            .chain(imports.iter().map(|it| format!("{} (from {})", it.text, it.from)))
            .collect()
    };
    let own_beliefs = |it: &ModuleView| {
        beliefs(
            &with_imports(it.beliefs.iter().chain(&it.rules).collect(), &it.imported_beliefs),
            format!("{agent}: "),
        )
    };
    let module = |it: &ModuleView| {
        let under = it.parent.as_ref().map(|parent| format!(" under {parent}")).unwrap_or_default();
        let file = it.file.as_deref().unwrap_or("no file");
        leaf(&it.id, format!("{file}, {}{under}, in the sharing scope of {}", it.link, it.scope))
    };
    vec![
        ("Beliefs", each(&own_beliefs)),
        ("Goals", each(&|it| numbered(with_imports(it.goals.iter().collect(), &it.imported_goals)))),
        ("Events", numbered(&mind.events)),
        ("Intentions", mind.intentions.iter().map(intention).collect()),
        ("Mail", numbered(mind.mail.iter().cloned().chain(mind.modules.iter().flat_map(mail_of)))),
        ("Modules", mind.modules.iter().map(module).collect()),
    ]
}

fn mail_of(module: &ModuleView) -> impl Iterator<Item = String> {
    module.mail.iter().map(|text| format!("{text} (for {})", module.id))
}

impl Session {
    pub fn scopes(&mut self, arguments: ScopeArguments) -> Outcome {
        let frame = self.frames.get(arguments.frame_id)?.clone();
        let mind = self.debugger()?.mind(frame.agent).ok_or("the agent is no more")?;
        let of_mind = if mind.modules.is_empty() { agentspeak_scopes } else { twoapl_scopes };
        let of_plan = frame.plan.map(|(_, plan)| ("Bindings", bindings(&plan)));
        let scope = |(name, contents): (&str, Contents)| {
            json!({
                "name": name,
                "presentationHint": (name == "Bindings").then_some("locals"),
                "indexedVariables": contents.page_count(),
                "variablesReference": self.contents.add(contents),
                "expensive": false,
            })
        };
        let scopes: Vec<Value> = of_plan.into_iter().chain(of_mind(frame.agent, &mind)).map(scope).collect();
        Ok(json!({ "scopes": scopes }))
    }

    pub fn variables(&mut self, arguments: VariableArguments) -> Outcome {
        let contents = self.contents.get(arguments.variables_reference)?.clone();
        let kind = if contents.page_count().is_some() { "indexed" } else { "named" };
        let most = match arguments.filter {
            Some(filter) if filter != kind => 0,
            _ => arguments.count.filter(|count| *count > 0).unwrap_or(usize::MAX),
        };
        let variable = |it: &Variable| {
            let has_members = !it.contents.variables.is_empty();
            json!({
                "name": it.name.clone().unwrap_or_else(|| predicate_in(&it.value)),
                "value": it.value,
                "indexedVariables": it.contents.page_count(),
                "variablesReference": if has_members { self.contents.add(it.contents.clone()) } else { 0 },
            })
        };
        let page = contents.variables.iter().skip(arguments.start.unwrap_or(0)).take(most);
        Ok(json!({ "variables": page.map(variable).collect::<Vec<_>>() }))
    }
}
