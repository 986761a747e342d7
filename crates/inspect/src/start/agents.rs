//! Making the agents that a project declares.

use std::sync::Arc;

use fleece_agentspeak::{Options, Program};
use fleece_logic::Term;
use fleece_program::agentspeak::{Compiler, lower_term};
use fleece_program::project::{self, Project};
use fleece_runtime::{Agent, MAX_AGENTS, Report, System};
use fleece_twoapl::{Recipe, Society};

use super::Starter;
use crate::BindingTime;

impl Starter<'_> {
    pub(super) fn add_agentspeak_agents(
        &mut self,
        system: &mut System,
        project: &Project,
        program: &Arc<Program>,
        bindings: Option<BindingTime>,
    ) {
        let (maker, binds_late) = (program.clone(), bindings == Some(BindingTime::Late));
        system.set_factory(Box::new(move |order, reports| {
            let agent = maker.agent(
                order.file.as_deref(),
                Options::binding_late(binds_late),
                (&order.beliefs, &order.goals),
                reports,
            );
            Some(Box::new(agent?))
        }));
        let is_controlled = project.parts.iter().any(|part| part.kind == "executionControl");
        for agent in &project.agents {
            let (source, beliefs, goals) =
                (agent.source(), self.literals(agent, "beliefs"), self.literals(agent, "goals"));
            let mut options = Options::of(agent, is_controlled);
            options.binds_late = bindings.map_or(options.binds_late, |time| time == BindingTime::Late);
            for wrong in agent.options("bindings").filter(|it| !matches!(it.value.as_str(), "early" | "late"))
            {
                let message = format!("`bindings` is `early` or `late`, not `{}`", wrong.value);
                self.reports.push(Report::error(message, self.declared_at(agent.declared_in, wrong.range)));
            }
            self.add_instances(system, agent, |_, reports| {
                program.agent(Some(&source.value), options, (&beliefs, &goals), reports)
            });
        }
    }

    pub(super) fn add_twoapl_agents(&mut self, system: &mut System, project: &Project, society: &Society) {
        for agent in &project.agents {
            let (source, environments) = (agent.source(), agent.environments.as_deref());
            let belief_files: Vec<&str> = agent.belief_files.iter().map(|file| file.value.as_str()).collect();
            self.add_instances(system, agent, |name, reports| {
                society.agent(
                    &Recipe { name, module: &source.value, belief_files: &belief_files, environments },
                    reports,
                )
            });
        }
    }

    /// As many as the project asks for, until one cannot be made. Those of other nodes are made too, and dropped, so
    /// that namespaces and labels get the numbers that they have in one process.
    fn add_instances<A: Agent + 'static>(
        &mut self,
        system: &mut System,
        agent: &project::Agent,
        make: impl Fn(&str, &mut Vec<Report>) -> Option<A>,
    ) {
        let afar = self.placement.as_ref().and_then(|placement| placement.afar(agent));
        for instance in 0..agent.count() {
            let (name, mut reports) = (agent.instance_name(instance), Vec::new());
            let is_added = make(&name, &mut reports).map(|made| match afar {
                Some(node) => system.add_afar(&name, node),
                None => system.add(&name, Box::new(made)),
            });
            reports.extend(
                (is_added == Some(false))
                    .then(|| Report::error(format!("a system has at most {MAX_AGENTS} agents"), None)),
            );
            for mut report in reports {
                report.place =
                    report.place.or_else(|| self.declared_at(agent.declared_in, agent.source().range));
                if !self.reports.contains(&report) {
                    self.reports.push(report);
                }
            }
            if is_added != Some(true) {
                break;
            }
        }
    }

    /// The initial beliefs or goals that a project gives an agent. As on Jason, wrong ones are left out.
    fn literals(&mut self, agent: &project::Agent, key: &str) -> Vec<Term> {
        let mut literals = Vec::new();
        for option in agent.options(key) {
            let list = lower_term(&format!("[{}]", option.value))
                .map(|list| Compiler::default().compile(&list).term);
            match list {
                Ok(list) if list.items().all(|item| item.as_literal().is_some()) => {
                    literals.extend(list.items().cloned())
                }
                other => {
                    let why = other.err().map_or("they must be literals".to_owned(), |error| error.message);
                    self.reports.push(Report::warning(
                        format!("these {key} are left out: {why}"),
                        self.declared_at(agent.declared_in, option.range),
                    ));
                }
            }
        }
        literals
    }
}
