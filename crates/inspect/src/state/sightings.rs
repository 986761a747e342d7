//! What a name in a source file has come to in a run.

use fleece_runtime::Mind;

use super::State;
use crate::pattern::Pattern;

/// The namespace of a name, as far as its file says.
pub enum Home<'a> {
    /// The one that the file is loaded into, or in 2APL the instance.
    Own,
    Local(&'a str),
    Global(&'a str),
    /// A variable decides it.
    Any,
}

/// One load or instance of the file.
pub struct Sighting<'a> {
    pub agent: &'a str,
    /// With any mangling. In 2APL it is the instance.
    pub namespace: Option<&'a str>,
    /// For a local namespace, that of its load.
    pub loaded_as: Option<&'a str>,
    pub beliefs: Vec<String>,
}

fn namespaces<'a>(
    mind: &'a Mind,
    is_file: &dyn Fn(&str) -> bool,
    home: &Home<'a>,
) -> Vec<(Option<&'a str>, Option<&'a str>)> {
    let mut found = Vec::new();
    for load in mind.loads.iter().filter(|load| is_file(&load.file)) {
        let own = match home {
            Home::Own => Some((Some(load.namespace.as_str()), None)),
            Home::Global(name) => Some((Some(*name), None)),
            Home::Any => Some((None, None)),
            Home::Local(name) => {
                let is_it = |local: &&String| crate::pattern::unmangled(local) == Some(name);
                load.locals
                    .iter()
                    .find(is_it)
                    .map(|local| (Some(local.as_str()), Some(load.namespace.as_str())))
            }
        };
        found.extend(own.filter(|own| !found.contains(own)));
    }
    found
}

impl State {
    /// `is_file` takes a path from the project's folder. `predicate` is as `count/1`.
    pub fn sightings<'a>(
        &'a self,
        is_file: &dyn Fn(&str) -> bool,
        home: &Home<'a>,
        predicate: Option<&str>,
    ) -> Vec<Sighting<'a>> {
        let pattern = predicate.and_then(|it| Pattern::new(it).ok());
        let is_wanted = |text: &&String| pattern.as_ref().is_some_and(|it| it.matches(text));
        let mut found = Vec::new();
        for (agent, mind) in &self.agents {
            for (namespace, loaded_as) in namespaces(mind, is_file, home) {
                let within =
                    mind.beliefs.iter().filter(|it| namespace.is_none_or(|name| name == it.namespace));
                let beliefs = within.map(|it| &it.text).filter(is_wanted).cloned().collect();
                found.push(Sighting { agent, namespace, loaded_as, beliefs });
            }
            for module in mind.modules.iter().filter(|it| it.file.as_deref().is_some_and(is_file)) {
                let imported = module.imported_beliefs.iter().filter(|it| is_wanted(&&it.text));
                let own = module.beliefs.iter().filter(is_wanted).cloned();
                let beliefs = own.chain(imported.map(|it| format!("{} from {}", it.text, it.from))).collect();
                found.push(Sighting { agent, namespace: Some(&module.id), loaded_as: None, beliefs });
            }
        }
        found
    }
}
