//! `fleece fmt`

use std::fs;

use expect_test::expect;

use crate::folder::Folder;

const UNTIDY: &str = "// Zoë  \n+!greet<-\n\t.print( \"é\" ).";
const TIDY: &str = "// Zoë\n+!greet\n    <- .print(\"é\").\n";

#[test]
fn a_folder_is_checked_then_formatted_and_then_stays_so() {
    let others = [("p.jcm", "mas  p { }"), ("p.mas", "b  :  b"), ("facts.pl", "a( 1 ).")];
    let folder = Folder::with(&[
        ("src/a.asl", UNTIDY),
        ("tidy.asl", TIDY),
        ("b.2apl", "Goals: g"),
        ("p.mas2j", "MAS p{agents:a;}"),
    ]);
    others.iter().for_each(|(name, text)| folder.write(name, text));
    expect![[r#"
        b.2apl
        p.mas2j
        src/a.asl
        --- stderr
        4 files: 3 to format, 1 already tidy, 0 left alone
        --- exit 1
    "#]]
    .assert_eq(&folder.fleece("fmt --check"));
    assert_eq!(folder.read("src/a.asl"), UNTIDY);
    expect![[r#"
        b.2apl
        p.mas2j
        src/a.asl
        --- stderr
        4 files: 3 formatted, 1 already tidy, 0 left alone
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("fmt"));
    assert_eq!(
        ["src/a.asl", "b.2apl", "p.mas2j"].map(|name| folder.read(name)),
        [TIDY, "Goals:\n  g\n", "MAS p {\n    agents: a;\n}\n"]
    );
    assert!(folder.fleece("fmt --check").ends_with("exit 0\n"));
    others.iter().for_each(|(name, text)| assert_eq!(folder.read(name), *text));
    expect![[r#"
        facts.pl
        --- stderr
        note: p.jcm is left as it is: fleece formats .asl, .mas2j, .2apl and .pl files
        1 file: 1 formatted, 0 already tidy, 0 left alone
        --- exit 0
    "#]]
    .assert_eq(&folder.fleece("fmt facts.pl p.jcm"));
    assert_eq!(folder.read("facts.pl"), "a(1).\n");
}

#[test]
fn encodings_and_line_ends_are_kept() {
    let spellings: [fn(&str) -> Vec<u8>; 7] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("{text}\x1a").into(),
        |text| text.chars().map(|letter| letter as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let folder = Folder::with(&[]);
    for save in spellings {
        folder.write("a.asl", save(UNTIDY));
        let input = fs::File::open(folder.path("a.asl")).unwrap();
        let filtered = folder.command("fmt - --stdin-path b.asl").stdin(input).output().unwrap();
        assert_eq!((filtered.stdout, filtered.status.code()), (save(TIDY), Some(0)));
        assert!(folder.fleece("fmt").ends_with("exit 0\n"));
        assert_eq!(fs::read(folder.path("a.asl")).unwrap(), save(TIDY));
    }
}

#[test]
fn a_file_with_a_syntax_error_is_left_alone_and_the_others_are_not() {
    let broken = [("parsed.asl", "+!g<-\n.print(a) .print(b)."), ("lowered.asl", "{include(a)}")];
    let folder = Folder::with(&[broken[0], broken[1], ("sound.asl", UNTIDY)]);
    expect![[r#"
        sound.asl
        --- stderr
        error: lowered.asl is left alone: `include` takes a file name in quotes
          --> lowered.asl:1:1
          help: write `{ include("file.asl") }`
        error: parsed.asl is left alone: missing `;` after this statement
          --> parsed.asl:2:10
          help: add `;`. Jason 2 did without it: for such code, put `dialect = "jason2"` in fleece.toml
        3 files: 1 formatted, 0 already tidy, 2 left alone
        --- exit 1
    "#]]
    .assert_eq(&folder.fleece("fmt"));
    broken.iter().for_each(|(name, text)| assert_eq!(folder.read(name), *text));
    assert_eq!(folder.read("sound.asl"), TIDY);

    folder.write("fleece.toml", "dialect = \"jason2\"");
    assert!(folder.fleece("fmt parsed.asl").ends_with("exit 0\n"));
    assert_eq!(folder.read("parsed.asl"), "+!g\n    <- .print(a)\n       .print(b).\n");
}

#[test]
fn what_cannot_be_read_or_written_exits_with_two() {
    let folder =
        Folder::with(&[("notes.txt", ""), ("image.asl", "\0\u{1}\0\0\u{2}\0\0\0"), ("locked.asl", UNTIDY)]);
    let mut permissions = fs::metadata(folder.path("locked.asl")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("locked.asl"), permissions).unwrap();
    expect![[r#"
        --- stderr
        error: cannot read gone.asl: there is no such file
        error: cannot format notes.txt: fleece formats .asl, .mas2j, .2apl and .pl files
        error: cannot read image.asl: it is not text in UTF-8, UTF-16 or Windows-1252
        error: cannot write locked.asl: it is read-only
        2 files: 0 formatted, 0 already tidy, 2 left alone
        --- exit 2
    "#]]
    .assert_eq(&folder.fleece("fmt gone.asl notes.txt image.asl locked.asl"));
    assert_eq!(folder.read("locked.asl"), UNTIDY);
    expect![[r#"
        --- stderr
        error: say which file standard input stands for, as in `--stdin-path agent.asl`
        --- exit 2
    "#]]
    .assert_eq(&folder.fleece("fmt -"));
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_its_target_replaced_whole_with_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with(&[("lib/a.asl", UNTIDY)]);
    let (target, link) = (folder.path("lib/a.asl"), folder.path("link.asl"));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o764)).unwrap();
    symlink("lib/a.asl", &link).unwrap();
    let reader = fs::File::open(&target).unwrap();
    assert!(folder.fleece("fmt link.asl").ends_with("exit 0\n"));
    assert!(link.is_symlink());
    assert_eq!(folder.read("lib/a.asl"), TIDY);
    assert_eq!(fs::metadata(target).unwrap().permissions().mode() & 0o777, 0o764);
    assert_eq!(std::io::read_to_string(reader).unwrap(), UNTIDY);
}

#[test]
fn a_broken_configuration_leaves_its_files_alone() {
    let folder = Folder::with(&[("sub/fleece.toml", "dialect ="), ("sub/a.asl", UNTIDY), ("b.asl", UNTIDY)]);
    let output = folder.fleece("fmt");
    assert!(
        output.contains("sub/a.asl is left alone") && output.contains("--> sub/fleece.toml:1:"),
        "{output}"
    );
    assert!(output.ends_with("exit 1\n"), "{output}");
    assert_eq!((folder.read("sub/a.asl"), folder.read("b.asl")), (UNTIDY.to_owned(), TIDY.to_owned()));
}
