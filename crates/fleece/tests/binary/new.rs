//! `fleece new`

use expect_test::expect;

use crate::folder::Folder;
use crate::testing::test;

fn try_out(language: &str, project: &str) -> String {
    let folder = Folder::with(&[]);
    let commands = [&format!("new shop {language}"), "check", "fmt --check", &format!("run shop/{project}")];
    commands.map(|command| folder.fleece(command)).concat() + &test(&folder, "shop")
}

#[test]
fn an_agentspeak_project_passes_every_command() {
    expect![[r#"
        --- stderr
        created in `shop`:
          main.mas2j
          src/agt/keeper.asl
          src/agt/shelf.asl
          src/test/jason/asl/test_shelf.asl
        in that folder, try `fleece run main.mas2j` and `fleece test`
        --- exit 0
        --- stderr
        checked 4 files: 0 errors, 0 warnings
        --- exit 0
        --- stderr
        4 files: 0 to format, 4 already tidy, 0 left alone
        --- exit 0
        [keeper] In stock: 2 tea and 5 jam
        --- stderr
        --- exit 0

        running 2 tests
        test test_shelf::taking_lowers_the_stock ... ok
        test test_shelf::an_empty_shelf_gives_nothing ... ok

        test result: ok. 2 passed; 0 failed; 0 filtered out; 2 assertions

        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&try_out("", "main.mas2j"));
}

#[test]
fn a_twoapl_project_passes_every_command() {
    expect![[r#"
        --- stderr
        created in `shop`:
          main.mas
          keeper.2apl
          shelf.2apl
          shelf_test.2apl
        in that folder, try `fleece run main.mas` and `fleece test`
        --- exit 0
        --- stderr
        checked 4 files: 0 errors, 0 warnings
        --- exit 0
        --- stderr
        3 files: 0 to format, 3 already tidy, 0 left alone
        --- exit 0
        [keeper] putting(tea)
        [keeper] putting(jam)
        [keeper] putting(tea)
        [keeper] putting(jam)
        [keeper] putting(tea)
        [keeper] putting(jam)
        [keeper] shop_is_open
        --- stderr
        --- exit 0

        running 1 test
        test shelf_test::main ... ok

        test result: ok. 1 passed; 0 failed; 0 filtered out; 0 assertions

        --- stderr
        --- exit 0
    "#]]
    .assert_eq(&try_out("--language 2apl", "main.mas"));
}

#[test]
fn the_system_gets_a_name_that_jason_allows() {
    let folder = Folder::with(&[("cloned/.gitignore", "")]);
    let names = [
        ("My-Shop", "my_shop"),
        ("a/2026", "mas_2026"),
        ("agents", "mas_agents"),
        ("商店", "mas"),
        ("cloned", "cloned"),
    ];
    for (given, name) in names {
        assert!(folder.fleece(&format!("new {given}")).ends_with("exit 0\n"));
        assert!(folder.read(&format!("{given}/main.mas2j")).contains(&format!("MAS {name} {{")));
    }
}

#[test]
fn nothing_is_overwritten_and_a_name_must_be_one() {
    let folder = Folder::with(&[("shop/main.mas2j", "mine"), ("notes", "mine")]);
    expect![[r#"
        --- stderr
        error: cannot start a project in `shop`: the folder is not empty; choose another name
        --- exit 2
        --- stderr
        error: cannot start a project in `notes`: a file has that name; choose another
        --- exit 2
        --- stderr
        error: cannot start a project in `???`: its name needs a letter or a digit
        --- exit 2
    "#]]
    .assert_eq(&["new shop", "new notes", "new ???"].map(|it| folder.fleece(it)).concat());
    assert_eq!([folder.read("shop/main.mas2j"), folder.read("notes")], ["mine", "mine"]);
    assert!(!folder.path("shop/src").exists() && !folder.path("???").exists());
}

#[test]
fn each_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = Folder::with(&[]).fleece(&format!("completions {shell}"));
        assert!(script.contains("dump-state") && script.ends_with("--- exit 0\n"), "{script}");
    }
}
