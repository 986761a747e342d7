//! Typing in a plan's body must not resolve the workspace again.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use fleece_analysis::{Database, Db, graph};
use fleece_workspace::Overlay;

/// The queries that run after the module's text becomes `edited`.
fn queries_after(edited: &str) -> Vec<String> {
    let files = [
        ("/w/main.mas2j", "MAS m { agents: a; }"),
        ("/w/a.asl", "{ include(\"m.asl\", x) }"),
        ("/w/m.asl", "+!g <- .print(1).\n{ namespace(own, local) }"),
    ];
    let texts = files.iter().map(|(path, text)| (PathBuf::from(path), Arc::from(*text))).collect();
    let executed = Arc::new(Mutex::new(Vec::new()));
    let log = executed.clone();
    let mut db = Database::observed(Arc::new(Overlay { texts, beneath: None }), move |query| {
        log.lock().unwrap().push(query)
    });
    let paths = files.map(|(path, _)| PathBuf::from(path));
    db.set_members(&paths);
    assert_eq!(graph::setting(&db, db.file(&paths[2])).loads.len(), 1);
    executed.lock().unwrap().clear();
    db.set_content(&paths[2], Ok(edited.into()));
    graph::setting(&db, db.file(&paths[2]));
    executed.lock().unwrap().iter().map(|query| query.split('(').next().unwrap().to_owned()).collect()
}

#[test]
fn an_edit_of_a_body_reads_one_file() {
    assert_eq!(
        queries_after("+!g <- .print(1); !more.\n{ namespace(own, local) }"),
        ["parse", "module", "outline"]
    );
}

#[test]
fn a_new_include_resolves_the_project_again() {
    assert!(queries_after("{ include(\"n.asl\") }").contains(&"system".to_owned()));
}
