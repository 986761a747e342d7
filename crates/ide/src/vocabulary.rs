//! The words of 2APL and of project files, each with what it is for.

use fleece_program::agentspeak::actions::Builtin;
use fleece_syntax::ast::twoapl::SectionKind;
use fleece_syntax::{SyntaxKind, SyntaxToken};

/// Each word with its description.
pub(crate) type Words = &'static [(&'static str, &'static str)];

#[rustfmt::skip]
pub(crate) const TWOAPL_TESTS: &[Builtin] = &[
    Builtin("B", "Query", "Holds if the beliefs answer the query."),
    Builtin("G", "Query", "Holds if one goal answers the query."),
];

/// Those that act on the module's own state, or on that of the instance before a `.`.
#[rustfmt::skip]
pub(crate) const TWOAPL_STATE_ACTIONS: &[Builtin] = &[
    Builtin("adopta", "Goal", "Adopts a goal, in front of the others. It fails if the goal is believed or not ground."),
    Builtin("adoptz", "Goal", "Adopts a goal, behind the others. It fails if the goal is believed or not ground."),
    Builtin("dropgoal", "Goal", "Drops the goal with just these atoms."),
    Builtin("dropsubgoals", "Goal", "Drops each goal whose atoms are all among these."),
    Builtin("dropsupergoals", "Goal", "Drops each goal that has all these atoms."),
];

/// Those that need an instance before a `.`.
#[rustfmt::skip]
pub(crate) const TWOAPL_INSTANCE_ACTIONS: &[Builtin] = &[
    Builtin("execute", "Until", "Runs the instance in place of its owner, until the test holds in it."),
    Builtin("updateBB", "Literal…", "Adds facts to the instance's beliefs, and removes those with `not`."),
];

#[rustfmt::skip]
pub(crate) const TWOAPL_ACTIONS: &[Builtin] = &[
    Builtin("skip", "", "Does nothing."),
    Builtin("print", "Term", "Prints a term."),
    Builtin("send", "To, Performative, Content | To, Performative, Language, Ontology, Content", "Sends a message, which arrives as `message(From, Performative, Language, Ontology, Content)`."),
    Builtin("create", "Module, Id | Id", "Makes an inactive instance of a module, or an empty one."),
    Builtin("clone", "Id, NewId", "Makes an instance with a copy of another's state."),
    Builtin("release", "Id", "Discards an instance."),
    Builtin("include", "Id | Id, Until", "Activates an instance in this module's sharing scope."),
    Builtin("seclude", "Id | Id, Until", "Activates an instance in a sharing scope of its own."),
    Builtin("exclude", "Id", "Deactivates an instance, which keeps its state."),
];

/// The heads by which PC-rules take messages and events.
#[rustfmt::skip]
pub(crate) const TWOAPL_HEADS: &[Builtin] = &[
    Builtin("message", "From, Performative, Language, Ontology, Content", "A rule with this head starts a plan for a message."),
    Builtin("event", "Event, Environment", "A rule with this head starts a plan for an event of an environment."),
];

/// The test, action or head of 2APL's own that a word names where it stands.
pub(crate) fn twoapl_action(word: &SyntaxToken) -> Option<&'static Builtin> {
    let parent = word.parent()?;
    let tables: &[&[Builtin]] = match (parent.kind(), parent.parent()?.kind()) {
        (SyntaxKind::TestPart, _) => &[TWOAPL_TESTS],
        (_, SyntaxKind::Action) => &[TWOAPL_ACTIONS, TWOAPL_STATE_ACTIONS, TWOAPL_INSTANCE_ACTIONS],
        (_, SyntaxKind::RuleHead) => &[TWOAPL_HEADS],
        _ => &[],
    };
    tables.iter().copied().flatten().find(|action| action.name() == word.text())
}

pub(crate) const TWOAPL_SECTIONS: [(SectionKind, &str, &str); 9] = [
    (SectionKind::Include, "Include:", "The modules and files that this one includes."),
    (SectionKind::Interface, "Interface:", "The beliefs and goals that it shares."),
    (SectionKind::BeliefUpdates, "BeliefUpdates:", "The actions that change its beliefs."),
    (SectionKind::Beliefs, "Beliefs:", "Its first facts and rules."),
    (SectionKind::Goals, "Goals:", "Its first goals."),
    (SectionKind::Plans, "Plans:", "Its first plans."),
    (SectionKind::PgRules, "PG-rules:", "The plans for its goals."),
    (SectionKind::PcRules, "PC-rules:", "The plans for calls, messages and events."),
    (SectionKind::PrRules, "PR-rules:", "What replaces a plan that has failed."),
];

pub(crate) fn twoapl_header(kind: SectionKind, is_newer: bool) -> String {
    let older = TWOAPL_SECTIONS.iter().find(|it| it.0 == kind).map_or("", |it| it.1);
    if is_newer { older.replace('-', "").to_lowercase() } else { older.to_owned() }
}

/// 2APL gives them no meaning, so these are only FIPA's usual ones.
pub(crate) const TWOAPL_PERFORMATIVES: Words = &[
    ("inform", "States that the content holds."),
    ("request", "Asks for something to be done."),
    ("agree", "Takes on a request."),
    ("refuse", "Turns down a request."),
    ("propose", "Makes an offer."),
    ("failure", "Says that an attempt failed."),
];

pub(crate) const MAS2J_SECTIONS: Words = &[
    ("infrastructure:", "What runs the agents."),
    ("environment:", "The class of the environment."),
    ("executionControl:", "The class that paces the agents."),
    ("agents:", "The agents, each ended by `;`."),
    ("directives:", "Names for directives that are written in Java."),
    ("classpath:", "Where Java classes are sought."),
    ("aslSourcePath:", "Where agents' programs and included files are sought."),
];

pub(crate) const MAS2J_CLAUSES: Words = &[
    ("agentClass", "The class that makes the agent's choices."),
    ("agentArchClass", "The class through which the agent perceives and acts."),
    ("beliefBaseClass", "The class that stores the agent's beliefs."),
    ("at", "The node that the agent runs on, under `fleece run --node`."),
];

/// The options of an agent in `.mas2j` and `.jcm` files, with their values if those are few.
pub(crate) const AGENT_OPTIONS: &[(&str, &str, &[&str])] = &[
    ("beliefs", "More beliefs to start with.", &[]),
    ("goals", "More goals to start with.", &[]),
    ("events", "What becomes of an event with no plan.", &["discard", "requeue", "retrieve"]),
    ("intBels", "Whether the plan for an added belief holds up its caller.", &["sameFocus", "newFocus"]),
    ("nrcbp", "The number of reasoning cycles between two perceptions.", &[]),
    ("synchronised", "Whether the agent waits for the execution control.", &["true", "false"]),
    ("verbose", "How much the agent logs.", &["0", "1", "2"]),
    ("bindings", "When plans bind their variables. Not in Jason.", &["early", "late"]),
];

/// What a block of a `.jcm` file holds, by the keyword that starts it.
pub(crate) fn jcm_keys(block: &str) -> Words {
    match block {
        "mas" => &[
            ("agent", "Declares an agent."),
            ("workspace", "Declares a workspace of artifacts."),
            ("organisation", "Declares an organisation."),
            ("institution", "Declares an institution."),
            ("asl-path:", "Where agents' programs and included files are sought."),
            ("org-path:", "Where organisations' files are sought."),
            ("class-path:", "Where Java classes are sought."),
            ("platform:", "More platforms to start."),
        ],
        "agent" => &[
            ("instances:", "How many there are, or their names."),
            ("join:", "The workspaces that the agent joins."),
            ("focus:", "The artifacts that the agent observes."),
            ("roles:", "The agent's roles, each as `role in group`."),
            ("ag-class:", "The class that makes the agent's choices."),
            ("ag-arch:", "The class through which the agent perceives and acts."),
            ("ag-bb-class:", "The class that stores the agent's beliefs."),
        ],
        "workspace" => &[("artifact", "Declares an artifact."), ("agents:", "The agents that join it.")],
        "artifact" => &[("focused-by:", "The agents that observe it.")],
        "organisation" => &[("group", "Declares a group."), ("scheme", "Declares a scheme.")],
        "group" => &[
            ("group", "Declares a subgroup."),
            ("players:", "Agents, each with its role."),
            ("responsible-for:", "The schemes that the group carries out."),
            ("owner:", "The agent that owns it."),
        ],
        "scheme" => &[("owner:", "The agent that owns it.")],
        _ => &[],
    }
}

/// The elements of a `.mas` file in XML, each with its parent and its attributes.
pub(crate) const MAS_ELEMENTS: &[(&str, &str, &[&str])] = &[
    ("apaplmas", "", &[]),
    ("agent", "apaplmas", &["name", "file", "at"]),
    ("environment", "apaplmas", &["name", "file", "at"]),
    ("beliefs", "agent", &["file", "shadow"]),
    ("parameter", "environment", &["key", "value"]),
];
