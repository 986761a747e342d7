//! The thesis and the platform's older release share their headers, so a module is told by what it uses.

use fleece_logic::Key;
use fleece_program::twoapl::code::{Block, Code, Instruction, Operation};
use fleece_program::twoapl::{Action, FileReference, Module, ReferenceKind};

#[derive(Clone, Copy, Default)]
pub(super) struct Signs {
    of_thesis: bool,
    of_platform: bool,
}

impl Signs {
    pub fn of(module: &Module, code: &Code) -> Signs {
        let includes =
            |kind| module.includes.iter().any(|it| FileReference::included(&it.value).kind == kind);
        let mut signs = Signs {
            of_thesis: !module.interface.is_empty() || includes(ReferenceKind::Instance),
            of_platform: module.is_newer || includes(ReferenceKind::Merge),
        };
        let rules = code.goal_rules.iter().chain(&code.procedures).map(|rule| &rule.body);
        let others = code.plans.iter().map(|it| &it.body).chain(code.repairs.iter().map(|it| &it.body));
        rules.chain(others).for_each(|body| signs.look_at(body, code));
        signs
    }

    fn look_at(&mut self, block: &Block, code: &Code) {
        for Instruction { operation, call, bodies, .. } in block.iter() {
            match operation {
                Operation::Named(Action::Execute | Action::Clone) => self.of_platform = true,
                Operation::Named(Action::Include | Action::Seclude | Action::Exclude) => {
                    self.of_thesis |= code.procedures.iter().all(|rule| Key::of(&rule.head) != Key::of(call))
                }
                Operation::Named(Action::Create) => {
                    self.of_thesis |= call.arguments().len() == 1 || !call.is_ground()
                }
                _ => bodies.iter().for_each(|body| self.look_at(body, code)),
            }
        }
    }

    pub fn add(&mut self, other: Signs) {
        self.of_thesis |= other.of_thesis;
        self.of_platform |= other.of_platform;
    }

    /// `None` for a module that could be of either.
    pub fn point_to_platform(self) -> Option<bool> {
        (self.of_thesis || self.of_platform).then_some(!self.of_thesis)
    }
}
