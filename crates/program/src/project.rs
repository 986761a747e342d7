//! What a `.mas2j`, `.jcm` or `.mas` file says, in one form.

mod jcm;
mod mas;
mod mas2j;

use std::path::Path;

use fleece_syntax::ast::View;
use fleece_syntax::ast::project::{FileName, Quotable};
use fleece_syntax::{Format, Parse, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::agentspeak::initial_mentions;
use crate::search::{Files, Found, LEVELS_ABOVE, SearchPath};
use crate::{Mention, Spanned};

/// The option that places an agent on a node.
const AT: &str = "at";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Project {
    pub agents: Vec<Agent>,
    pub source_path: Vec<String>,
    /// Jars and folders of classes.
    pub class_path: Vec<String>,
    /// The `.jcm` files that this one builds on.
    pub uses: Vec<Spanned<String>>,
    /// What the system needs besides its agents' programs.
    pub parts: Vec<Part>,
    /// Whether it is a `.mas` file in the platform's form, rather than the thesis's.
    pub is_xml: bool,
    /// The node that the environment is placed on.
    pub home: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Agent {
    pub name: Spanned<String>,
    /// `None` if the project leaves it to the agent's name.
    pub file: Option<Spanned<String>>,
    pub instances: Instances,
    /// Initial beliefs and goals are the options `beliefs` and `goals`, which may repeat.
    pub options: Vec<(String, Spanned<String>)>,
    /// The Prolog files of a 2APL agent.
    pub belief_files: Vec<Spanned<String>>,
    /// The environments that it may use, if not all.
    pub environments: Option<Vec<String>>,
    /// Which of the files that were merged into the project declares it. The project's own is 0.
    pub declared_in: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Instances {
    Count(u32),
    Named(Vec<String>),
}

/// An environment, a Java class, or an artifact or organisation of JaCaMo.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    /// As the project file spells it, such as `environment`, `agentClass` or `workspace`.
    pub kind: String,
    pub name: String,
    /// The jar of a 2APL environment, and its parameters.
    pub file: Option<String>,
    pub parameters: Vec<(String, Spanned<String>)>,
    pub range: TextRange,
    pub declared_in: usize,
}

fn spanned(view: &impl Quotable) -> Spanned<String> {
    let (text, range) = view.unquoted();
    Spanned::new(text, range)
}

/// Jason and JaCaMo join the tokens of a name that is not in quotes, and so drop any space.
fn file_name(view: &FileName) -> Spanned<String> {
    let mut name = spanned(view);
    if name.range == view.range() {
        name.value.retain(|character| !character.is_whitespace());
    }
    name
}

impl Part {
    /// The name, without any arguments.
    pub fn class(&self) -> &str {
        self.name.split('(').next().unwrap_or(&self.name).trim()
    }

    /// As Jason gives them to a class: a string without its quotes, and anything else without white space.
    pub fn arguments(&self) -> Vec<String> {
        let inside = self.name.split_once('(').and_then(|(_, rest)| rest.trim_end().strip_suffix(')'));
        let (mut all, mut own, mut depth, mut is_quoted, mut is_escaped) =
            (Vec::new(), String::new(), 0, false, false);
        for character in inside.unwrap_or_default().chars() {
            is_quoted ^= character == '"' && !is_escaped;
            is_escaped = character == '\\' && !is_escaped;
            match character {
                _ if is_quoted => {}
                '(' | '[' => depth += 1,
                ')' | ']' => depth -= 1,
                ',' if depth == 0 => {
                    all.push(std::mem::take(&mut own));
                    continue;
                }
                _ if character.is_whitespace() => continue,
                _ => {}
            }
            own.push(character);
        }
        all.extend(Some(own).filter(|it| !it.is_empty()));
        let unquoted =
            |it: &str| it.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(it).to_owned();
        all.iter().map(|it| unquoted(it)).collect()
    }

    fn new(kind: impl Into<String>, name: impl Into<String>, range: TextRange) -> Part {
        Part {
            kind: kind.into(),
            name: name.into(),
            file: None,
            parameters: Vec::new(),
            range,
            declared_in: 0,
        }
    }
}

impl Agent {
    pub fn new(name: Spanned<String>, file: Option<Spanned<String>>) -> Agent {
        Agent {
            name,
            file,
            instances: Instances::Count(1),
            options: Vec::new(),
            belief_files: Vec::new(),
            environments: None,
            declared_in: 0,
        }
    }

    /// The agent's program, and where the project names it.
    pub fn source(&self) -> Spanned<String> {
        self.file.clone().unwrap_or_else(|| Spanned::new(format!("{}.asl", self.name.value), self.name.range))
    }

    pub fn count(&self) -> u32 {
        match &self.instances {
            Instances::Count(count) => *count,
            Instances::Named(names) => names.len() as u32,
        }
    }

    pub fn instance_name(&self, index: u32) -> String {
        match &self.instances {
            Instances::Count(1) => self.name.value.clone(),
            Instances::Count(_) => format!("{}{}", self.name.value, index + 1),
            Instances::Named(names) => names.get(index as usize).cloned().unwrap_or_default(),
        }
    }

    /// Whether it, or one of its instances, has this name.
    pub fn answers_to(&self, name: &str) -> bool {
        match &self.instances {
            Instances::Named(names) => names.iter().any(|it| it == name),
            Instances::Count(1) => name == self.name.value,
            Instances::Count(count) => (name.strip_prefix(&self.name.value))
                .and_then(|number| number.parse::<u32>().ok().filter(|_| !number.starts_with(['0', '+'])))
                .is_some_and(|number| number <= *count),
        }
    }

    pub fn options(&self, key: &str) -> impl DoubleEndedIterator<Item = &Spanned<String>> {
        self.options.iter().filter(move |(name, _)| name == key).map(|(_, value)| value)
    }

    /// Where it is placed. JaCaMo's word for that is `node`.
    pub fn node(&self) -> Option<&str> {
        self.options(AT).chain(self.options("node")).next_back().map(|node| node.value.as_str())
    }

    fn extend(&mut self, later: Agent) {
        self.options.extend(later.options);
        if later.instances != Instances::Count(1) {
            self.instances = later.instances;
        }
        if later.file.is_some() {
            (self.name, self.file, self.declared_in) = (later.name, later.file, later.declared_in);
        }
    }
}

impl Project {
    pub fn lower(parse: &Parse, format: Format) -> Project {
        match format {
            Format::Jcm => jcm::lower(&parse.root()),
            Format::Mas => mas::lower(&parse.root()),
            _ => mas2j::lower(&parse.root()),
        }
    }

    /// The project, and its syntax errors.
    pub fn from_source(text: &str, format: Format) -> (Project, Vec<crate::SyntaxError>) {
        let parse = fleece_syntax::parse(text, format, Default::default());
        (Project::lower(&parse, format), parse.errors)
    }

    /// Those that it places anything on. The first also has all that has no place.
    pub fn nodes(&self) -> Vec<&str> {
        let mut seen = FxHashSet::default();
        let named = self.home.as_deref().into_iter().chain(self.agents.iter().filter_map(Agent::node));
        named.filter(|node| seen.insert(*node)).collect()
    }

    /// The beliefs and goals that it gives its agents, in the order of `text`, which is that of its file.
    pub fn mentions(&self, text: &str) -> Vec<Mention> {
        let mut mentions = Vec::new();
        for agent in &self.agents {
            for (key, value) in agent.options.iter().filter(|(key, _)| key == "beliefs" || key == "goals") {
                let (name, start) = (&agent.name.value, value.range.start());
                mentions.extend(initial_mentions(name, key == "goals", &text[value.range], start));
            }
        }
        mentions.sort_by_key(|mention| mention.name_range.start());
        mentions
    }

    /// Paths count from the project file's folder. But builds often start a project such as `src/jcm/team.jcm`
    /// from further up, so if no agent is found from there, they count from the folder above that finds the most.
    pub fn search_path(&self, project_file: &Path, files: &impl Files) -> SearchPath {
        let from = |root: &Path| SearchPath {
            root: root.to_owned(),
            folders: self.source_path.clone(),
            is_guessed: false,
        };
        let finds = |search: &SearchPath, agent: &Agent| {
            search.find(&agent.source().value, None, files) != Found::Nothing
        };
        let own = from(project_file.parent().unwrap_or(project_file));
        if self.agents.iter().any(|agent| finds(&own, agent)) {
            return own;
        }
        let above: Vec<SearchPath> = own.root.ancestors().take(LEVELS_ABOVE + 1).map(from).collect();
        above
            .into_iter()
            .rev()
            .max_by_key(|search| self.agents.iter().filter(|agent| finds(search, agent)).count())
            .unwrap_or(own)
    }

    /// The project at `path` with all that it `uses`, and the files that went into it. `read` gives a file's own part.
    pub fn with_uses(
        path: &Path,
        mut read: impl FnMut(&Path) -> Option<Project>,
    ) -> Option<(Project, Vec<std::path::PathBuf>)> {
        let mut files = vec![path.to_owned()];
        let own = read(path)?;
        Some((own.expand(0, &mut files, &mut read), files))
    }

    fn expand(
        mut self,
        id: usize,
        files: &mut Vec<std::path::PathBuf>,
        read: &mut impl FnMut(&Path) -> Option<Project>,
    ) -> Project {
        self.agents.iter_mut().for_each(|agent| agent.declared_in = id);
        self.parts.iter_mut().for_each(|part| part.declared_in = id);
        let own_agents = std::mem::take(&mut self.agents);
        for used in self.uses.clone() {
            let path = crate::search::join(files[0].parent().unwrap_or(&files[0]), &used.value);
            let is_new = !files.contains(&path) && files.len() < crate::agentspeak::MAX_INCLUDE_DEPTH;
            let Some(project) = is_new.then(|| read(&path)).flatten() else { continue };
            files.push(path);
            let project = project.expand(files.len() - 1, files, read);
            self.agents.extend(project.agents);
            self.source_path.extend(project.source_path);
            self.class_path.extend(project.class_path);
            self.parts.extend(project.parts);
        }
        self.agents.extend(own_agents);
        if !self.uses.is_empty() {
            self.agents = merged_by_name(self.agents);
        }
        self
    }
}

/// In JaCaMo, a second declaration of a name adds to the first.
fn merged_by_name(declared: Vec<Agent>) -> Vec<Agent> {
    let (mut agents, mut indices) = (Vec::<Agent>::new(), FxHashMap::default());
    for agent in declared {
        let index = *indices.entry(agent.name.value.clone()).or_insert(agents.len());
        let Some(known) = agents.get_mut(index) else {
            agents.push(agent);
            continue;
        };
        known.extend(agent);
    }
    agents
}

/// Adds `ending` to a file name that has none.
pub(crate) fn with_ending(mut name: Spanned<String>, ending: &str) -> Spanned<String> {
    if Path::new(&name.value).extension().is_none() {
        name.value.push_str(ending);
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nodes_come_in_the_order_that_they_are_named() {
        for (format, text) in [
            (Format::Mas2j, r#"MAS m { environment: E at "x" agents: a; b at "y"; c #2 at "x"; }"#),
            (Format::Jcm, "mas m { agent a \n agent b { node: x } agent c { node: y } }"),
            (Format::Mas, "at : a\nb : b 2 @e, f at \"x\"\nc : c at \"y\""),
            (
                Format::Mas,
                r#"<apaplmas><agent name="a" file="a" at="y"/><environment name="e" file="e" at="x"/></apaplmas>"#,
            ),
        ] {
            let (project, errors) = Project::from_source(text, format);
            assert_eq!((project.nodes(), errors), (vec!["x", "y"], Vec::new()), "{text}");
        }
    }

    #[test]
    fn the_mentions_of_a_file_that_is_cut_off_lie_inside_it() {
        for (format, text) in [
            (Format::Jcm, "mas m { agent a { beliefs: wet"),
            (Format::Mas2j, "MAS m { agents: a a.asl [beliefs=wet"),
        ] {
            let mentions = Project::from_source(text, format).0.mentions(text);
            assert_eq!(mentions.iter().map(|it| &text[it.clause]).collect::<Vec<_>>(), ["wet"]);
        }
    }
}
