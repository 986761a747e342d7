use fleece_syntax::SyntaxNode;
use fleece_syntax::ast::project::{Container, Declaration, Element};
use fleece_syntax::ast::{View, children};

use super::{AT, Agent, Instances, Part, Project, spanned, with_ending};
use crate::Spanned;

pub(super) fn lower(root: &SyntaxNode) -> Project {
    let mut project = Project { is_xml: children::<Element>(root).next().is_some(), ..Project::default() };
    for line in children::<Declaration>(root) {
        let (Some(name), Some(file)) = (line.name(), line.files().next()) else { continue };
        let mut agent = Agent::new(spanned(&name), Some(with_ending(spanned(&file), ".2apl")));
        agent.instances =
            Instances::Count(line.values().find_map(|count| count.text().parse().ok()).unwrap_or(1));
        let values = |key: &str| -> Vec<_> {
            line.properties()
                .filter(|it| it.key() == key)
                .flat_map(|it| it.values().collect::<Vec<_>>())
                .collect()
        };
        let environments = values("@");
        agent.options.extend(values(AT).iter().map(|node| (AT.to_owned(), spanned(node))));
        project.parts.extend(environments.iter().map(|it| Part::new("environment", it.text(), it.range())));
        agent.environments = Some(environments.iter().map(View::text).collect());
        project.agents.push(agent);
    }
    for element in children::<Element>(root).flat_map(|outer| outer.elements()) {
        match (element.tag().as_str(), attribute(&element, "name"), attribute(&element, "file")) {
            ("agent", Some(name), file @ Some(_)) => {
                let beliefs = element.elements().filter(|child| child.tag() == "beliefs");
                let belief_files = beliefs.filter_map(|child| attribute(&child, "file")).collect();
                let options = attribute(&element, AT).map(|node| (AT.to_owned(), node)).into_iter().collect();
                project.agents.push(Agent { belief_files, options, ..Agent::new(name, file) });
            }
            ("environment", Some(name), file) => {
                project.home = project.home.or(attribute(&element, AT).map(|node| node.value));
                let parameter = |it: Element| Some((attribute(&it, "key")?.value, attribute(&it, "value")?));
                project.parts.push(Part {
                    file: file.map(|file| file.value),
                    parameters: element.elements().filter_map(parameter).collect(),
                    ..Part::new("environment", name.value, name.range)
                })
            }
            _ => {}
        }
    }
    project
}

fn attribute(element: &Element, key: &str) -> Option<Spanned<String>> {
    let mut value = spanned(&element.attribute(key)?);
    for (entity, character) in
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")]
    {
        value.value = value.value.replace(entity, character);
    }
    Some(value)
}
