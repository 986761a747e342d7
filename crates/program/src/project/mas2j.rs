use fleece_syntax::SyntaxNode;
use fleece_syntax::ast::project::{Container, Declaration, Property, System};
use fleece_syntax::ast::{View, child};

use super::{AT, Agent, Instances, Part, Project, file_name, spanned, with_ending};

pub(super) fn lower(root: &SyntaxNode) -> Project {
    let mut project = Project::default();
    let Some(system) = child::<System>(root) else { return project };
    for section in system.properties() {
        match section.key().as_str() {
            "agents" => {
                for declaration in section.declarations() {
                    let agent = agent(&declaration, &mut project.parts);
                    project.agents.extend(agent);
                }
            }
            "aslSourcePath" => {
                project.source_path.extend(section.values().map(|folder| spanned(&folder).value))
            }
            "directives" => project
                .parts
                .extend(section.properties().map(|it| Part::new("directives", it.key(), it.range()))),
            "classpath" => project.class_path.extend(section.values().map(|entry| spanned(&entry).value)),
            key => {
                let host = section.properties().find(|it| it.key() == AT).and_then(|it| it.values().next());
                project.home =
                    project.home.or(host.filter(|_| key == "environment").map(|it| spanned(&it).value));
                project.parts.extend(part(&section));
            }
        }
    }
    project
}

fn part(property: &Property) -> Option<Part> {
    property.values().next().map(|class| Part::new(property.key(), class.text(), property.range()))
}

fn agent(declaration: &Declaration, parts: &mut Vec<Part>) -> Option<Agent> {
    let file = declaration.files().next().map(|file| with_ending(file_name(&file), ".asl"));
    let mut agent = Agent::new(spanned(&declaration.name()?), file);
    for clause in declaration.properties() {
        let Some(mut value) = clause.values().next().map(|value| spanned(&value)) else { continue };
        match clause.key().as_str() {
            "#" => agent.instances = Instances::Count(value.value.parse().unwrap_or(1)),
            "agentClass" | "agentArchClass" | "beliefBaseClass" => parts.extend(part(&clause)),
            key => {
                value.value = value.value.replace("\\\"", "\"");
                agent.options.retain(|(earlier, _)| earlier != key);
                agent.options.push((key.to_owned(), value));
            }
        }
    }
    Some(agent)
}
