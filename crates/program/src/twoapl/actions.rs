//! What the name of an action means.

/// An action that is written as a name with arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Skip,
    Print,
    Send,
    AdoptFirst,
    AdoptLast,
    DropGoal,
    DropSubgoals,
    DropSupergoals,
    /// `updateBB`
    UpdateBeliefs,
    Create,
    Clone,
    Release,
    Include,
    Seclude,
    Exclude,
    Execute,
    /// One of the module's belief updates.
    Update,
    /// An abstract action, for a PC-rule.
    Call,
}

impl Action {
    /// `arity` does not count a stopping condition.
    pub fn of(name: &str, arity: usize, has_receiver: bool) -> Action {
        match (name, arity) {
            ("skip", 0) => Action::Skip,
            ("print", 1) => Action::Print,
            ("send", 3 | 5) => Action::Send,
            ("adopta", 1) => Action::AdoptFirst,
            ("adoptz", 1) => Action::AdoptLast,
            ("dropgoal", 1) => Action::DropGoal,
            ("dropsubgoals", 1) => Action::DropSubgoals,
            ("dropsupergoals", 1) => Action::DropSupergoals,
            ("updateBB", _) => Action::UpdateBeliefs,
            ("create", 1 | 2) => Action::Create,
            ("clone", 2) => Action::Clone,
            ("release", 1) => Action::Release,
            ("include", 1) => Action::Include,
            ("seclude", 1) => Action::Seclude,
            ("exclude", 1) => Action::Exclude,
            ("execute", 0) if has_receiver => Action::Execute,
            _ if name.starts_with(char::is_uppercase) => Action::Update,
            _ => Action::Call,
        }
    }
}
