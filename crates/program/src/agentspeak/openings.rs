//! What a module leaves to the run, and which therefore no reading of the text can rule out.

use std::collections::BTreeSet;

use smol_str::SmolStr;

use super::actions;
use super::module::{Expr, ExprKind, Item, Module, StepKind};
use super::walk::Part;

/// The directives that give a goal its commitment, by adding plans.
pub const PATTERNS: [&str; 9] = ["dg", "bdg", "ebdg", "bc", "smc", "rc", "omc", "mg", "sga"];

/// It holds no positions, so most edits leave it as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Openings {
    /// Its agent may get plans that no source shows.
    pub gets_plans: bool,
    /// It may send plans to other agents.
    pub teaches: bool,
    /// Its agent may pass over its first applicable plan, or lose it.
    pub picks_plans: bool,
    /// Its agent handles messages in a way of its own.
    pub reads_mail: bool,
    /// It has actions that an environment or a host must carry out.
    pub acts: bool,
    /// It starts agents whose names are not written out.
    pub makes_agents: bool,
    /// It names a namespace.
    pub has_namespaces: bool,
    pub created_names: BTreeSet<SmolStr>,
}

impl Openings {
    pub fn of(module: &Module) -> Openings {
        let mut found = Openings::default();
        for part in module.parts() {
            found.has_namespaces |= part.literal().is_some_and(|it| it.qualifier.prefix.is_some())
                || matches!(
                    part,
                    Part::Expr(Expr { kind: ExprKind::Namespace(..), .. })
                        | Part::Item(Item::Include { namespace: Some(_), .. })
                )
                || part.call().is_some_and(|it| it.name == ".include");
            match part {
                Part::Item(Item::Directive { call, .. }) => {
                    found.gets_plans |= !matches!(call.name.as_str(), "register_function")
                }
                Part::Step(step) => {
                    let StepKind::Formula(operator, formula) = &step.kind else { continue };
                    let is_action = |it: &super::Literal| {
                        it.kind == fleece_logic::Kind::Literal && it.name != "true" && it.name != "false"
                    };
                    found.acts |= operator.is_empty() && formula.as_literal().is_some_and(is_action);
                }
                _ => part.literal().into_iter().for_each(|it| found.note(&it.name, &it.arguments)),
            }
        }
        found
    }

    fn note(&mut self, name: &str, arguments: &[Expr]) {
        match (name.strip_prefix("jason.stdlib").unwrap_or(name), arguments) {
            (".add_plan", [plan, ..]) => self.gets_plans |= !is_written_out(plan),
            (".include", [file, ..]) => self.gets_plans |= file.as_text().is_none(),
            (".send", [_, performative, ..]) | (".broadcast", [performative, ..]) => {
                self.gets_plans |= performative.as_word() == Some("askHow");
                self.teaches |= performative.as_word() == Some("tellHow");
            }
            ("tellHow", []) => self.teaches = true,
            (".remove_plan" | ".relevant_plan" | ".relevant_plans" | "select__option", _) => {
                self.picks_plans = true
            }
            ("kqml_received", _) => self.reads_mail = true,
            (".create_agent" | ".clone", [name, ..]) => match name.as_word() {
                Some(name) => drop(self.created_names.insert(name.into())),
                None => self.makes_agents = true,
            },
            _ => {
                self.acts |=
                    name.starts_with('.') && actions::action(name).or(actions::function(name)).is_none()
            }
        }
    }

    pub fn include(&mut self, other: &Openings) {
        self.gets_plans |= other.gets_plans;
        self.teaches |= other.teaches;
        self.picks_plans |= other.picks_plans;
        self.reads_mail |= other.reads_mail;
        self.acts |= other.acts;
        self.has_namespaces |= other.has_namespaces;
        self.makes_agents |= other.makes_agents;
        self.created_names.extend(other.created_names.iter().cloned());
    }
}

fn is_written_out(plan: &Expr) -> bool {
    match &plan.kind {
        ExprKind::List(plans, None) => plans.iter().all(is_written_out),
        kind => matches!(kind, ExprKind::Plan(_) | ExprKind::Text(_)),
    }
}
