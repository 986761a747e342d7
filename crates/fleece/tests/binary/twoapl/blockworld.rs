use expect_test::expect;
use serde_json::json;

use super::{run, run_with, state};
use crate::folder::Folder;

fn project(parameters: &[(&str, &str)], agents: &[&str]) -> String {
    let parameters: String = parameters
        .iter()
        .map(|(key, value)| format!("<parameter key=\"{key}\" value=\"{value}\"/>\n"))
        .collect();
    let agents: String =
        agents.iter().map(|name| format!("<agent name=\"{name}\" file=\"{name}.2apl\"/>")).collect();
    format!(
        "<apaplmas><environment name=\"blockworld\" file=\"blockworld.jar\">\n{parameters}</environment>{agents}</apaplmas>"
    )
}

const WORLD: [(&str, &str); 5] = [
    ("gridWidth", "9"),
    ("gridHeight", "7"),
    ("bombs", "1,0 1,1 3,4 4,4"),
    ("traps", "0,1"),
    ("walls", "2,0 8,6"),
];

#[test]
fn each_action_has_the_platform_s_result_or_fails() {
    let actions = "sensePosition() senseAllTraps() enter(9,0,red) enter(2,0,red) enter(5,5,red) enter(0,0,red) enter(1,1,red)
        senseBombs() senseAllBombs() senseTraps() senseStones() senseAllStones() senseAgent() senseAllAgent()
        getSenseRange() getWorldSize() north() west() pickup() drop() east() east() pickup() south() pickup() drop()
        west() drop() sensePosition() senseAllBombs() fly() east(1)";
    let calls: String =
        actions.split_whitespace().map(|it| format!("try({});", it.replace("()", ""))).collect();
    let program = format!(
        "plans: {calls} pcrules: try(A) <- true | {{ @blockworld(A, R); print([A, R]); }}
        prrules: @blockworld(A, R); print(_); <- true | print([A, failed]);"
    );
    let other = "Plans: @blockworld(enter(5, 5, blue), R); print(R)";
    expect![[r#"
        [b] [actionresult([true])]
        [a] [sensePosition,failed]
        [a] [senseAllTraps,[[default,0,1]]]
        [a] [enter(9, 0, red),failed]
        [a] [enter(2, 0, red),failed]
        [a] [enter(5, 5, red),failed]
        [a] [enter(0, 0, red),[true]]
        [a] [enter(1, 1, red),failed]
        [a] [senseBombs,[[default,1,0],[default,1,1],[default,3,4]]]
        [a] [senseAllBombs,[[default,1,0],[default,1,1],[default,3,4],[default,4,4]]]
        [a] [senseTraps,[[default,0,1]]]
        [a] [senseStones,[[default,2,0]]]
        [a] [senseAllStones,[[default,2,0],[default,8,6]]]
        [a] [senseAgent,[]]
        [a] [senseAllAgent,[[b,5,5]]]
        [a] [getSenseRange,[5]]
        [a] [getWorldSize,[9,7]]
        [a] [north,failed]
        [a] [west,failed]
        [a] [pickup,failed]
        [a] [drop,failed]
        [a] [east,[true]]
        [a] [east,failed]
        [a] [pickup,[true]]
        [a] [south,[true]]
        [a] [pickup,failed]
        [a] [drop,failed]
        [a] [west,[true]]
        [a] [drop,[true]]
        [a] [sensePosition,[0,1]]
        [a] [senseAllBombs,[[default,1,1],[default,3,4],[default,4,4]]]
        [a] [fly,failed]
        [a] [east(1),failed]
    "#]]
    .assert_eq(&run(&[("m.mas", &project(&WORLD, &["a", "b"])), ("a.2apl", &program), ("b.2apl", other)]));
}

#[test]
fn events_go_to_those_in_range() {
    let listen = |x| {
        format!("Plans: @blockworld(enter({x}, 0, red)) PC-rules: event(E, Env) <- true | print([Env, E])")
    };
    let mover = "Plans: @blockworld(enter(1, 0, red)); @blockworld(pickup()); @blockworld(west()); @blockworld(drop())";
    let project = project(&WORLD, &["mover", "near", "edge", "far"]);
    let files = [
        ("m.mas", &*project),
        ("mover.2apl", mover),
        ("near.2apl", &listen(5)),
        ("edge.2apl", &listen(6)),
        ("far.2apl", &listen(7)),
    ];
    expect![[r#"
        [near] [blockworld,bombRemovedAt(1, 0)]
        [edge] [blockworld,bombRemovedAt(1, 0)]
        [near] [blockworld,bombAt(0, 0)]
    "#]]
    .assert_eq(&run(&files));
}

#[test]
fn a_blocked_move_goes_through_once_the_cell_is_free_and_a_timeout_delays_repair() {
    let first = "Plans: @blockworld(enter(0, 0, red)); @blockworld(east(), _, -1); print(moved); @blockworld(north(), _, 30)
        PR-rules: @blockworld(A, _, _) <- true | print(gave_up(A))";
    let second =
        "Plans: @blockworld(enter(1, 0, red)); skip; skip; skip; skip; print(leaving); @blockworld(east())";
    let files = [("m.mas", "a : a @blockworld\nb : b @blockworld"), ("a.2apl", first), ("b.2apl", second)];
    expect![[r#"
        [b] leaving
        [a] moved
        [a] gave_up(north)
    "#]]
    .assert_eq(&run_with("--clock virtual", &files));
}

#[test]
fn entities_are_claimed_by_name() {
    let program = "Plans: @blockworld(associateWith(robot1), A); @blockworld(enter(1, 2, teal)); @blockworld(getFreeEntities(), F);
        @blockworld(disassociateFrom(robot1)); @blockworld(senseAllAgent(), S); print([A, F, S]); @blockworld(associateWith(robot2))";
    expect![[r#"
        [a] [success,[robot0],[actionresult([[robot1,1,2]])]]
        --- stderr
        warning: a: the run ended with a plan blocked at `@blockworld(associateWith(robot2), _)`: there is no entity `robot2`; the parameter `entities` is 2
          --> a.2apl:2:99
          in an initial plan at a.2apl:2:99 with A = success, F = [robot0], S = [actionresult([[robot1,1,2]])]
    "#]].assert_eq(&run(&[("m.mas", &project(&[("entities", "2")], &["a"])), ("a.2apl", program)]));
}

#[test]
fn the_command_line_overrides_the_project_and_the_state_lists_what_is_left() {
    let program = "Plans: @blockworld(enter(8, 2, mauve)); @blockworld(pickup())";
    let state = state(
        "--set blockworld.bombs=8,2 --set blockworld.walls=",
        &[("m.mas", &project(&WORLD, &["a"])), ("a.2apl", program)],
    );
    let body = json!({ "position": [8, 2], "colour": "red", "carrying": true });
    assert_eq!(
        state["environments"],
        json!({ "blockworld": { "width": 9, "height": 7, "bombs": [], "traps": [[0, 1]], "walls": [], "bodies": { "a": body }, "destroyed": 0 } })
    );
}

#[test]
fn wrong_parameters_are_explained() {
    let outcome = |options, written: &[(&str, &str)]| {
        run_with(options, &[("m.mas", &project(written, &["a"])), ("a.2apl", "")])
    };
    let outcomes = [
        outcome("--set blockworld.bombs=3;4", &[]),
        outcome("--set blockworld.bombs=16,0", &[]),
        outcome("--set blockworld.gridwidth=3", &[]),
        outcome("--set world.bombs=1,1", &[]),
        outcome("", &[("gridWidth", "0"), ("colour", "red")]),
        outcome("", &[("walls", "1,1"), ("bombs", "2,2 1, 1")]),
    ];
    expect![[r#"
        --- stderr
        error: cannot set blockworld.bombs: `bombs` is a list of cells such as `3,4 10,2`, not `3;4`
        --- exit 2
        --- stderr
        error: cannot set blockworld.bombs: the bomb at 16,0 is off the grid, which ends at 15,15
        --- exit 2
        --- stderr
        error: cannot set blockworld.gridwidth: blockworld has no parameter `gridwidth`; it has gridWidth, gridHeight, bombs, traps, walls, entities
        --- exit 2
        --- stderr
        error: cannot set world.bombs: the system has no environment `world`; it has `blockworld`
        --- exit 2
        --- stderr
        error: `gridWidth` is a whole number from 1 to 1000000, not `0`
          --> m.mas:2:35
        warning: blockworld has no parameter `colour`; it has gridWidth, gridHeight, bombs, traps, walls, entities
          --> m.mas:3:32
        --- exit 1
        --- stderr
        error: the bomb at 1,1 shares its cell with a wall
          --> m.mas:3:31
        --- exit 1
    "#]].assert_eq(&outcomes.concat());
    assert!(outcome("--set bombs", &[]).contains("write ENV.KEY=VALUE"));
}

#[test]
fn without_a_terminal_show_prints_the_first_and_last_picture() {
    let program =
        "Plans: @blockworld(enter(1, 0, red)); @blockworld(pickup()); @blockworld(south()); print(done)";
    let world =
        [("gridWidth", "4"), ("gridHeight", "2"), ("bombs", "1,0 3,1"), ("traps", "0,1"), ("walls", "2,0")];
    expect![[r#"
        [a] done
        --- stderr
        . * ##.
        O . . *
        * 2 left, 0 destroyed  O trap  ## wall
        . . ##.
        O 1*. *
        * 1 left, 0 destroyed  O trap  ## wall
        1* a at 1,1
    "#]]
    .assert_eq(&run_with("--show", &[("m.mas", &project(&world, &["a"])), ("a.2apl", program)]));
}

#[test]
fn an_agentspeak_agent_acts_and_perceives() {
    let folder = Folder::with(&[
        ("m.mas2j", r#"MAS m { environment: blockworld("bombs=1,0 9,9", "traps=0,0") agents: a; }"#),
        (
            "a.asl",
            r#"!clear.
            +!clear <- enter(0, 0, blue); ?bombAt(X, Y)[source(percept)]; east; ?position(X, Y); pickup; ?carrying; west;
                drop; senseAllBombs(Left); .print(Left); north.
            -!clear[error_msg(Why)] <- .print(Why).
            -bombAt(X, Y) <- .print(gone(X, Y)).
            +trapAt(X, Y) <- .print(trap(X, Y))."#,
        ),
    ]);
    expect![[r#"
        [a] trap(0,0)
        [a] gone(1,0)
        [a] [[default,9,9]]
        [a] 0,-1 is off the grid
        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("run m.mas2j"));
    assert!(folder.fleece("run a.asl").contains("there is no environment"));
    assert!(folder.fleece("run a.asl --set blockworld.bombs=1,0").contains("gone(1,0)"));
}
