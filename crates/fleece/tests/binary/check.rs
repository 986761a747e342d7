use std::io::Write;

use expect_test::expect;

use crate::folder::Folder;

const SLIP: &str = "// Zoë\n+!greet <- .print(\"é\") .print(b).\n";

#[test]
fn each_format_gives_the_place_the_cause_and_the_cure() {
    let folder = Folder::with(&[("a.asl", SLIP)]);
    expect![[r#"
        error[syntax]: missing `;` after this statement
         --> a.asl:2:23
          |
        2 | +!greet <- .print("é") .print(b).
          |                       ^
          |
          = help: add `;`. Jason 2 did without it: for such code, put `dialect = "jason2"` in fleece.toml

        --- stderr
        checked 1 file: 1 error, 0 warnings
        --- exit 1
    "#]]
    .assert_eq(&folder.fleece("check"));
    expect![[r#"
        [
          {
            "path": "a.asl",
            "line": 2,
            "column": 23,
            "end_line": 2,
            "end_column": 23,
            "severity": "error",
            "code": "syntax",
            "message": "missing `;` after this statement\nhelp: add `;`. Jason 2 did without it: for such code, put `dialect = \"jason2\"` in fleece.toml"
          }
        ]
        --- stderr
        --- exit 1
    "#]].assert_eq(&folder.fleece("check a.asl --format json"));
    expect![[r#"
        ::error file=a.asl,line=2,col=23,endLine=2,endColumn=23,title=syntax::missing `;` after this statement%0Ahelp: add `;`. Jason 2 did without it: for such code, put `dialect = "jason2"` in fleece.toml
        --- stderr
        --- exit 1
    "#]].assert_eq(&folder.fleece("check . --format github"));
}

#[test]
fn encodings_and_line_ends_read_alike() {
    let utf16 =
        |order: fn(u16) -> [u8; 2]| format!("\u{feff}{SLIP}").encode_utf16().flat_map(order).collect();
    let spellings: [Vec<u8>; 6] = [
        format!("\u{feff}{SLIP}").into(),
        SLIP.replace('\n', "\r\n").into(),
        SLIP.replace('\n', "\r").into(),
        SLIP.chars().map(|letter| letter as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    let folder = Folder::with(&[("a.asl", SLIP)]);
    let plain = folder.fleece("check");
    for bytes in spellings {
        folder.write("a.asl", bytes);
        assert_eq!(folder.fleece("check"), plain);
    }
}

#[test]
fn input_that_cannot_be_read_exits_with_two() {
    let folder = Folder::with(&[("notes.txt", ""), ("image.asl", "\0\u{1}\0\0\u{2}\0\0\0")]);
    expect![[r#"
        --- stderr
        error: cannot read gone.asl: there is no such file
        error: cannot check notes.txt: fleece reads .asl, .mas2j, .jcm, .2apl, .mas and .pl files
        --- exit 2
    "#]]
    .assert_eq(&folder.fleece("check gone.asl notes.txt"));
    expect![[r#"
        error[unreadable]: this file cannot be read: it is not text in UTF-8, UTF-16 or Windows-1252
         --> image.asl:1:1
          |
        1 |
          | ^

        --- stderr
        checked 1 file: 1 error, 0 warnings
        --- exit 2
    "#]]
    .assert_eq(&folder.fleece("check image.asl"));
}

#[test]
fn includes_are_read_from_a_jar_that_is_at_hand() {
    let folder =
        Folder::with(&[("a.asl", "{ include(\"$jacamoJar/templates/own.asl\") }\n@taken +!mine.\n")]);
    assert!(folder.fleece("check").ends_with("exit 0\n"));
    let mut jar = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    jar.start_file("templates/own.asl", zip::write::SimpleFileOptions::default()).unwrap();
    jar.write_all(b"@taken +!theirs.").unwrap();
    folder.write("libs/jacamo-1.3.jar", jar.finish().unwrap().into_inner());
    expect![[r#"
        error[duplicate-label]: in agent a, a plan of own.asl also has the label `taken`
         --> a.asl:2:2
          |
        2 | @taken +!mine.
          |  ^^^^^
          |
         ::: libs/jacamo-1.3.jar!/templates/own.asl:1:2
          |
        1 | @taken +!theirs.
          |  ----- the other plan
          |
          = help: rename one of them, or load the files into different namespaces

        --- stderr
        checked 1 file: 1 error, 0 warnings
        --- exit 1
    "#]]
    .assert_eq(&folder.fleece("check"));
}
