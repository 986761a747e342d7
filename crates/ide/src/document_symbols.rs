//! The outline of a file.

use fleece_analysis::{Db, File, file};
use fleece_program::{Format, TextRange};
use fleece_syntax::SyntaxNode;
use fleece_syntax::ast::agentspeak::{Belief, Item, Plan, PlanParts};
use fleece_syntax::ast::project::{Container, Declaration, Element, Quotable, System};
use fleece_syntax::ast::twoapl::{Entry, Section};
use fleece_syntax::ast::{View, children};

use crate::tree;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// A namespace block, a pattern, a section or a system.
    Group,
    Include,
    Belief,
    Rule,
    Goal,
    Plan,
    Update,
    InterfaceEntry,
    Agent,
    /// An environment, workspace, organisation and the like.
    Part,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentSymbol {
    pub name: String,
    pub detail: Option<String>,
    pub kind: SymbolKind,
    pub range: TextRange,
    pub name_range: TextRange,
    pub children: Vec<DocumentSymbol>,
}

pub(crate) fn document_symbols(db: &dyn Db, file: File) -> Vec<DocumentSymbol> {
    let root = file::parse(db, file).root();
    match file::format(db, file) {
        Format::AgentSpeak => children(&root).filter_map(|it| item(&it)).collect(),
        Format::TwoApl | Format::Prolog => children(&root).flat_map(|it| section(&it)).collect(),
        Format::Mas2j | Format::Jcm | Format::Mas => project_parts(&root),
    }
}

/// On one line, and not too long for a list.
fn short(view: &impl View) -> String {
    let text = tree::one_line(&view.text());
    if text.chars().count() > 80 { text.chars().take(79).chain(['…']).collect() } else { text }
}

/// Editors refuse a symbol with no name.
fn symbol(kind: SymbolKind, whole: &impl View, name: &impl View) -> Option<DocumentSymbol> {
    let (name, name_range) = (Some(short(name)).filter(|name| !name.is_empty())?, name.range());
    Some(DocumentSymbol { name, detail: None, kind, range: whole.range(), name_range, children: Vec::new() })
}

fn item(item: &Item) -> Option<DocumentSymbol> {
    match item {
        Item::Belief(it) => belief(it),
        Item::Plan(it) => plan(it),
        Item::InitialGoal(goal) => symbol(SymbolKind::Goal, goal, &goal.literal()?)
            .map(|it| DocumentSymbol { name: format!("!{}", it.name), ..it }),
        Item::Directive(directive) => {
            let call = directive.call()?;
            symbol(
                if call.name()?.text() == "include" { SymbolKind::Include } else { SymbolKind::Group },
                directive,
                &call,
            )
        }
        Item::DirectiveBlock(block) => {
            let children = block.items().filter_map(|it| self::item(&it)).collect();
            Some(DocumentSymbol { children, ..symbol(SymbolKind::Group, block, &block.head()?.call()?)? })
        }
    }
}

fn belief(belief: &Belief) -> Option<DocumentSymbol> {
    symbol(
        if belief.body().is_some() { SymbolKind::Rule } else { SymbolKind::Belief },
        belief,
        &belief.head()?,
    )
}

fn plan(plan: &Plan) -> Option<DocumentSymbol> {
    let parts = [
        plan.label().map(|label| short(&label)),
        plan.context().map(|context| format!(": {}", short(&context))),
    ];
    let detail = parts.into_iter().flatten().reduce(|label, context| format!("{label} {context}"));
    let children = plan.sub_plans().iter().flatten().filter_map(self::plan).collect();
    Some(DocumentSymbol { detail, children, ..symbol(SymbolKind::Plan, plan, &plan.trigger()?)? })
}

fn section(section: &Section) -> Vec<DocumentSymbol> {
    let children = section.entries().filter_map(|it| entry(&it)).collect();
    let Some(header) = section.header() else { return children };
    let (name, name_range) = (header.text().trim_end_matches(':').to_owned(), header.text_range());
    vec![DocumentSymbol {
        name,
        detail: None,
        kind: SymbolKind::Group,
        range: section.range(),
        name_range,
        children,
    }]
}

fn entry(entry: &Entry) -> Option<DocumentSymbol> {
    match entry {
        Entry::FileName(_) => symbol(SymbolKind::Include, entry, entry),
        Entry::InterfaceEntry(_) => symbol(SymbolKind::InterfaceEntry, entry, entry),
        Entry::BeliefUpdate(update) => symbol(SymbolKind::Update, entry, &update.head()?),
        Entry::Belief(it) => belief(it),
        Entry::Goal(_) => symbol(SymbolKind::Goal, entry, entry),
        Entry::Body(plan) => symbol(SymbolKind::Plan, entry, &plan.steps().next()?),
        Entry::Rule(rule) => match (rule.head(), rule.guard()) {
            (Some(head), guard) => Some(DocumentSymbol {
                detail: guard.map(|it| format!("<- {}", short(&it))),
                ..symbol(SymbolKind::Plan, entry, &head)?
            }),
            (None, guard) => symbol(SymbolKind::Plan, entry, &guard?)
                .map(|it| DocumentSymbol { name: format!("<- {}", it.name), ..it }),
        },
    }
}

/// The systems, declarations and named elements below a node.
fn project_parts(node: &SyntaxNode) -> Vec<DocumentSymbol> {
    let part = |node: SyntaxNode| {
        let own = if let Some(system) = System::cast(node.clone()) {
            system.name().and_then(|name| symbol(SymbolKind::Group, &system, &name))
        } else if let Some(declaration) = Declaration::cast(node.clone()) {
            let keyword = declaration.keyword().map(|it| it.text().to_owned()).filter(|it| it != "agent");
            let kind = if keyword.is_some() { SymbolKind::Part } else { SymbolKind::Agent };
            let detail = keyword.or_else(|| declaration.files().next().map(|file| short(&file)));
            declaration
                .name()
                .and_then(|name| Some(DocumentSymbol { detail, ..symbol(kind, &declaration, &name)? }))
        } else {
            Element::cast(node.clone()).and_then(|element| {
                let kind = if element.tag() == "agent" { SymbolKind::Agent } else { SymbolKind::Part };
                let name = element.attribute("name").filter(|name| !name.unquoted().0.trim().is_empty())?;
                Some(DocumentSymbol { name: name.unquoted().0, ..symbol(kind, &element, &name)? })
            })
        };
        let children = project_parts(&node);
        match own {
            Some(own) => vec![DocumentSymbol { children, ..own }],
            None => children,
        }
    };
    node.children().flat_map(part).collect()
}
