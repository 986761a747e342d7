//! The blockworld's actions, which the editor offers and the environment carries out.

#[derive(Clone, Copy)]
pub enum Action {
    Enter,
    North,
    South,
    West,
    East,
    Pickup,
    Drop,
    SensePosition,
    SenseBombs,
    SenseTraps,
    SenseStones,
    SenseAllBombs,
    SenseAllTraps,
    SenseAllStones,
    SenseAgent,
    SenseAllAgent,
    GetSenseRange,
    GetWorldSize,
    AssociateWith,
    DisassociateFrom,
    GetAllEntities,
    GetFreeEntities,
    GetAllPercepts,
}

/// Each with its name and arity.
pub const ACTIONS: &[(&str, usize, Action)] = &[
    ("enter", 3, Action::Enter),
    ("north", 0, Action::North),
    ("south", 0, Action::South),
    ("west", 0, Action::West),
    ("east", 0, Action::East),
    ("pickup", 0, Action::Pickup),
    ("drop", 0, Action::Drop),
    ("sensePosition", 0, Action::SensePosition),
    ("senseBombs", 0, Action::SenseBombs),
    ("senseTraps", 0, Action::SenseTraps),
    ("senseStones", 0, Action::SenseStones),
    ("senseAllBombs", 0, Action::SenseAllBombs),
    ("senseAllTraps", 0, Action::SenseAllTraps),
    ("senseAllStones", 0, Action::SenseAllStones),
    ("senseAgent", 0, Action::SenseAgent),
    ("senseAllAgent", 0, Action::SenseAllAgent),
    ("getSenseRange", 0, Action::GetSenseRange),
    ("getWorldSize", 0, Action::GetWorldSize),
    ("associateWith", 1, Action::AssociateWith),
    ("disassociateFrom", 1, Action::DisassociateFrom),
    ("getAllEntities", 0, Action::GetAllEntities),
    ("getFreeEntities", 0, Action::GetFreeEntities),
    ("getAllPercepts", 0, Action::GetAllPercepts),
];

pub fn signatures() -> impl Iterator<Item = (&'static str, usize)> {
    ACTIONS.iter().map(|&(name, arity, _)| (name, arity))
}
