use fleece_syntax::SyntaxNode;
use fleece_syntax::ast::project::{Container, Declaration, System};
use fleece_syntax::ast::{View, child};

use super::{Agent, Instances, Part, Project, file_name, merged_by_name, spanned};

pub(super) fn lower(root: &SyntaxNode) -> Project {
    let mut project = Project {
        source_path: [".", "src/agt", "src/agt/inc"].map(String::from).into(),
        ..Project::default()
    };
    let Some(system) = child::<System>(root) else { return project };
    for property in system.properties() {
        let files = property.files().map(|file| file_name(&file));
        match property.key().as_str() {
            "uses" => project.uses.extend(files.map(|mut name| {
                name.value = format!("{}.jcm", name.value.trim_end_matches(".jcm"));
                name
            })),
            "asl-path" => project.source_path = files.map(|folder| folder.value).collect(),
            "platform" => {
                project.parts.extend(property.values().map(|it| Part::new("platform", it.text(), it.range())))
            }
            _ => {}
        }
    }
    for declaration in system.declarations() {
        let (Some(keyword), Some(name)) = (declaration.keyword(), declaration.name()) else { continue };
        if keyword.text() == "agent" {
            let mut agent =
                Agent::new(spanned(&name), declaration.files().next().map(|file| file_name(&file)));
            read_properties(&declaration, &mut agent, &mut project.parts);
            project.agents.push(agent);
        } else {
            project.parts.push(Part::new(
                keyword.text(),
                name.text(),
                keyword.text_range().cover(name.range()),
            ));
        }
    }
    Project { agents: merged_by_name(project.agents), ..project }
}

fn read_properties(declaration: &Declaration, agent: &mut Agent, parts: &mut Vec<Part>) {
    for property in declaration.properties() {
        let key = property.key();
        let values: Vec<_> = property.values().map(|value| spanned(&value)).collect();
        match (key.as_str(), &values[..]) {
            ("instances", [count]) if count.value.starts_with(|c: char| c.is_ascii_digit()) => {
                agent.instances = Instances::Count(count.value.parse().unwrap_or(1));
            }
            ("instances", [_, ..]) => {
                agent.instances = Instances::Named(values.into_iter().map(|name| name.value).collect())
            }
            ("ag-class" | "ag-arch" | "ag-bb-class" | "focus" | "join" | "roles", _) => {
                parts.extend(values.into_iter().map(|value| Part::new(&key, value.value, value.range)));
            }
            _ => agent.options.extend(values.into_iter().map(|value| (key.clone(), value))),
        }
    }
}
