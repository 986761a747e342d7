//! The JVM for a system's Java classes.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use fleece_agentspeak::Program;
use fleece_agentspeak::customs::Extras;
use fleece_environments::java::{Classes, Host};
use fleece_environments::{Greeting, Supervision};
use fleece_program::project::Project;
use fleece_runtime::{Place, Report, System};

use super::Starter;

const USUAL_TIMEOUT: Duration = Duration::from_secs(20);

impl Starter<'_> {
    pub(crate) fn java(&self, system: &System, project: &Project, root: &Path) -> Host {
        let classes = Classes::new(
            self.files.clone(),
            root.to_owned(),
            self.config.clone(),
            project.class_path.clone(),
        );
        let configured = self.config.run.env_timeout.map(|seconds| Duration::from_secs(seconds.get()));
        let timeout = self.launch.surroundings.timeout.or(configured).unwrap_or(USUAL_TIMEOUT);
        let supervision = Supervision { timeout, remote: system.remote().clone() };
        Host { classes: Arc::new(classes), supervision, skips_unsupported: self.skips_unsupported() }
    }

    pub(crate) fn extras(&self, java: &Host, given: Extras) -> Extras {
        let classes = java.classes.clone();
        Extras {
            function_names: Some(Arc::new(move |class| classes.function_name(class))),
            skips_unsupported: java.skips_unsupported,
            ..given
        }
    }

    /// The JVM starts now if the system is known to need it, and otherwise when an action first does.
    pub(super) fn add_java(
        &mut self,
        system: &mut System,
        program: &Program,
        java: Host,
        environment: Option<(Greeting, Option<Place>)>,
    ) {
        if !self.may_start() {
            return;
        }
        let actions = program
            .foreign_names()
            .into_iter()
            .filter_map(|(name, place)| Some((java.classes.of_action(&name)?, place)));
        let own = environment.iter().map(|(greeting, place)| (greeting.name.clone(), place.clone()));
        let (needed, places): (Vec<String>, Vec<Option<Place>>) = own.chain(actions).unzip();
        let Some(place) = places.into_iter().next() else { return system.set_supplier(Box::new(java)) };
        if let Err(report) = java.find_tools() {
            let mut report = Report { place, ..report };
            report.is_error = !system.environments().stubs_actions();
            report.notes.push(
                if report.is_error {
                    "help: `--stub-actions` runs the agents without them"
                } else {
                    "their actions are stubbed"
                }
                .to_owned(),
            );
            return self.reports.push(report);
        }
        let name = environment.as_ref().map(|(greeting, _)| greeting.name.clone());
        let agents = || system.agents().iter().map(ToString::to_string).collect();
        let greeting =
            environment.map_or_else(|| Greeting { agents: agents(), ..Greeting::default() }, |(it, _)| it);
        match java.start(&greeting, &needed, &mut |line| system.log(line)) {
            Ok(child) => system.add_link(name.as_deref(), Box::new(child)),
            Err(report) => self.reports.push(Report { place, ..report }),
        }
    }
}
