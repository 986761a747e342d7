//! The built-in blockworld, with the parameters that a project and the user give it.

use std::path::Path;

use fleece_environments::{Blockworld, Parameters};
use fleece_program::Spanned;
use fleece_program::agentspeak::{Compiler, lower_term};
use fleece_program::project::Part;
use fleece_runtime::Report;

use super::{Parameter, StartError, Starter};

fn is_blockworld_jar(file: &str) -> bool {
    Path::new(file).file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(Blockworld::NAME))
}

pub(super) fn is_built_in(part: &Part) -> bool {
    part.class() == Blockworld::NAME || part.file.as_deref().is_some_and(is_blockworld_jar)
}

impl Starter<'_> {
    /// A fault in the project is reported, and one in what is `given` is an error of usage.
    pub(super) fn blockworld(
        &mut self,
        part: Option<&Part>,
        given: &[&Parameter],
    ) -> Result<Option<Blockworld>, StartError> {
        let written = part.map(|part| self.parameters_of(part)).unwrap_or_default();
        let place =
            |starter: &Self, value: &Spanned<String>| starter.declared_at(part?.declared_in, value.range);
        let mut parameters = Parameters::default();
        for (key, value) in written.iter().filter(|(key, _)| given.iter().all(|it| it.key != *key)) {
            if let Err(message) = parameters.set(key, &value.value) {
                let is_error = Parameters::KEYS.contains(&key.as_str());
                self.reports.push(Report { is_error, ..Report::warning(message, place(self, value)) });
            }
        }
        for Parameter { environment, key, value } in given {
            let unusable = |reason| StartError::Unusable(format!("cannot set {environment}.{key}: {reason}"));
            parameters.set(key, value).map_err(unusable)?;
        }
        let (key, message) = match parameters.build() {
            Ok(world) => return Ok(Some(world)),
            Err(fault) => fault,
        };
        match given.iter().find(|it| it.key == key) {
            Some(it) => {
                return Err(StartError::Unusable(format!("cannot set {}.{key}: {message}", it.environment)));
            }
            None => {
                let value = written.iter().rfind(|(own, _)| own == key).map(|(_, value)| value);
                self.reports.push(Report::error(message, value.and_then(|value| place(self, value))));
            }
        }
        Ok(None)
    }

    /// A `.mas2j` file gives them as arguments: `blockworld("gridWidth=20")`.
    fn parameters_of(&mut self, part: &Part) -> Vec<(String, Spanned<String>)> {
        let place = self.declared_at(part.declared_in, part.range);
        if let Some(file) = part.file.as_ref().filter(|file| !is_blockworld_jar(file)) {
            self.reports.push(Report::warning(
                format!("the built-in blockworld runs in place of `{file}`"),
                place.clone(),
            ));
        }
        let mut parameters = part.parameters.clone();
        if part.class() == part.name {
            return parameters;
        }
        let call = lower_term(&part.name).map(|call| Compiler::default().compile(&call).term).ok();
        let pairs = call.as_ref().and_then(|call| {
            call.arguments()
                .iter()
                .map(|argument| argument.as_text()?.split_once('='))
                .collect::<Option<Vec<_>>>()
        });
        if pairs.is_none() {
            let error = Report::error("the arguments of blockworld are strings of the form KEY=VALUE", place);
            self.reports.push(error.help("for example, `blockworld(\"gridWidth=20\", \"bombs=3,4 10,2\")`"));
        }
        let pairs = pairs.into_iter().flatten();
        parameters.extend(
            pairs.map(|(key, value)| (key.trim().to_owned(), Spanned::new(value.to_owned(), part.range))),
        );
        parameters
    }
}
