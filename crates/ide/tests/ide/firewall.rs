//! What salsa does after a keystroke.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use fleece_ide::{Host, Work};
use fleece_workspace::{Overlay, discover};

const MODULE: &str = "{ namespace(own, local) }\n@serve +!serve(N) <- +own::served(N); BODY.\n";
const AGENT: &str = "{ include(\"m.asl\", x) }\n{ include(\"m.asl\", y) }\n!start.\n\
    +!start : busy <- !x::serve(1); !x::missing; .send(a0, achieve, start); BODY.\n";
const TWOAPL: &str =
    "Include: part\nInterface: stock(X)\nBeliefs: stock(1).\nPlans: B(stock(N)); print(N); BODY";

struct Editor {
    host: Host,
    paths: Vec<PathBuf>,
    work: Arc<Mutex<Vec<Work>>>,
}

fn path(name: &str) -> PathBuf {
    discover::absolute(&Path::new("/w").join(name))
}

impl Editor {
    /// With all files checked, and this one open. Its agents share a module, and have findings that look at other files.
    fn with(agents: usize, open: &str) -> Editor {
        let names: String = (0..agents).map(|it| format!("a{it}; ")).collect();
        let mut files = vec![
            ("main.mas2j".to_owned(), format!("MAS m {{ agents: {names} }}")),
            ("m.asl".to_owned(), MODULE.replace("BODY", "true")),
            ("main.mas".to_owned(), "top : top".to_owned()),
            ("top.2apl".to_owned(), TWOAPL.replace("BODY", "skip")),
            ("part.2apl".to_owned(), "Interface: stock(X)\nPlans: B(stock(N)); print(N)".to_owned()),
        ];
        files.extend((0..agents).map(|it| (format!("a{it}.asl"), AGENT.replace("BODY", "true"))));
        let texts = files.iter().map(|(name, text)| (path(name), Arc::from(&**text))).collect();
        let work = Arc::new(Mutex::new(Vec::new()));
        let log = work.clone();
        let mut host = Host::observed(Arc::new(Overlay { texts, beneath: None }), move |it| {
            log.lock().unwrap().push(it)
        });
        let paths: Vec<PathBuf> = files.iter().map(|(name, _)| path(name)).collect();
        host.set_members(&paths);
        let text = host.snapshot().text(&path(open));
        host.set_text(&path(open), text);
        let editor = Editor { host, paths, work };
        editor.check_all();
        editor
    }

    fn check_all(&self) {
        self.paths.iter().for_each(|path| drop(self.host.snapshot().diagnostics(path)));
    }

    fn edit(&mut self, name: &str, text: &str) {
        self.work.lock().unwrap().clear();
        self.host.set_text(&path(name), text.into());
    }

    /// How often each query ran, if all files are checked after an edit.
    fn executions(mut self, name: &str, text: &str) -> BTreeMap<String, usize> {
        self.edit(name, text);
        self.check_all();
        let mut counts = BTreeMap::new();
        for work in &*self.work.lock().unwrap() {
            if let Work::Executed(query) = work {
                *counts.entry(query.clone()).or_default() += 1;
            }
        }
        counts
    }
}

#[test]
fn an_edit_in_a_body_analyses_no_other_file() {
    let bodies = ["true; true", "!fresh(1); +news", ".pri", ".print(\"half", "?news("];
    let edits =
        [("a1.asl", AGENT), ("m.asl", MODULE)].into_iter().flat_map(|it| bodies.map(|body| (it, body)));
    for ((name, text), body) in edits.chain(["fresh(1)", "B(news)"].map(|body| (("top.2apl", TWOAPL), body)))
    {
        let counts = Editor::with(3, name).executions(name, &text.replace("BODY", body));
        assert_eq!((counts["parse"], counts["diagnostics"]), (1, 1), "{name}: {body}: {counts:?}");
        for query in ["system", "graph", "setting", "index", "openings"] {
            assert!(!counts.contains_key(query), "{name}: {body}: {counts:?}");
        }
    }
}

#[test]
fn a_new_plan_lints_the_files_that_post_its_goal() {
    let counts = Editor::with(3, "m.asl").executions("m.asl", &MODULE.replace("BODY", "true. +!missing"));
    assert_eq!((counts["parse"], counts["diagnostics"]), (1, 4));
}

#[test]
fn a_new_include_resolves_the_project_again() {
    assert_eq!(Editor::with(3, "m.asl").executions("m.asl", "{ include(\"n.asl\") }")["system"], 1);
}

#[test]
fn a_keystroke_takes_no_more_work_in_a_larger_workspace() {
    let work = |agents| {
        let (mut editor, text) = (Editor::with(agents, "a1.asl"), AGENT.replace("BODY", "!fresh"));
        editor.edit("a1.asl", &text);
        let (snapshot, offset) = (editor.host.snapshot(), (text.find("fresh").unwrap() as u32).into());
        assert!(snapshot.diagnostics(&path("a1.asl")).iter().any(|it| it.message.contains("fresh")));
        assert!(snapshot.hover(&path("a1.asl"), offset).is_some());
        assert!(!snapshot.completions(&path("a1.asl"), offset, None).items.is_empty());
        editor.work.lock().unwrap().len()
    };
    assert_eq!(work(150), work(450));
}
