//! A workspace in one text. `//- path` starts a file, and `$0` is the cursor.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fleece_ide::{Host, Location, Snapshot, TextRange, TextSize};
use fleece_workspace::{Columns, Overlay, discover};

pub struct Fixture {
    pub snapshot: Snapshot,
    pub paths: Vec<PathBuf>,
    cursor: Option<(PathBuf, TextSize)>,
}

fn root() -> PathBuf {
    discover::absolute(Path::new("/workspace"))
}

impl Fixture {
    pub fn new(text: &str) -> Fixture {
        let (mut texts, mut paths, mut cursor) = (HashMap::new(), Vec::new(), None);
        for file in text.split("//- ").skip(1) {
            let (name, content) = file.split_once('\n').unwrap();
            let path = discover::absolute(&root().join(name));
            if let Some(offset) = content.find("$0") {
                cursor = Some((path.clone(), TextSize::new(offset as u32)));
            }
            texts.insert(path.clone(), Arc::from(content.replace("$0", "")));
            paths.extend(discover::is_source(&path).then_some(path));
        }
        let mut host = Host::new(Arc::new(Overlay { texts, beneath: None }));
        host.set_members(&paths);
        Fixture { snapshot: host.snapshot(), paths, cursor }
    }

    pub fn cursor(&self) -> (&Path, TextSize) {
        let (path, offset) = self.cursor.as_ref().unwrap();
        (path, *offset)
    }

    /// The file's name and the line, with `«»` around the range.
    pub fn show(&self, path: &Path, range: TextRange) -> String {
        let lines = self.snapshot.lines(path);
        let (text, start, end) = (lines.text(), usize::from(range.start()), usize::from(range.end()));
        let before = text[..start].rsplit('\n').next().unwrap().trim_start();
        let after = text[end..].split('\n').next().unwrap();
        let name = path.strip_prefix(root()).unwrap().to_string_lossy().replace('\\', "/");
        let line = lines.position(range.start(), Columns::Bytes).line + 1;
        format!("{name}:{line}: {before}«{}»{after}\n", &text[start..end])
    }

    pub fn show_all(&self, locations: &[Location]) -> String {
        locations.iter().map(|location| self.show(&location.path, location.range)).collect()
    }
}

/// One module with a local namespace, loaded twice at the start and once by an action.
pub fn counters(cursor_in: &str) -> Fixture {
    let text = r#"
//- main.mas2j
MAS town { agents: gate; scout; }
//- gate.asl
{ include("counter.asl", bikes) }
{ include("counter.asl", cars) }
+!watch <- !bikes::tick; !cars::tick; !tick.
+!tick.
//- scout.asl
+!watch(Kind) <- .include("counter.asl", Kind).
//- counter.asl
{ namespace(own, local) }
own::count(0).
// Counts one more.
+!tick : own::count(N) <- -+own::count(N + 1); .findall(X, seen(X), _); .print(this_ns, ::seen(1)).
seen(0).
"#;
    with_cursor(text, cursor_in)
}

/// Two modules that share through their interfaces, and one that lists too little to share.
pub fn greenhouse(cursor_in: &str) -> Fixture {
    let text = r#"
//- house.mas
g : gardener
//- gardener.2apl
Include: pump, vent
Interface: wet(Bed), level(tank, L)
Goals: wet(roses)
PC-rules: check() <- level(tank, Now) | { skip }
//- pump.2apl
Interface:
/** The bed has had water today. */
wet(Any),
level(Where, Litres)
Beliefs: level(tank, 9).
BeliefUpdates: { true } Water(B) { wet(B) }
PG-rules: wet(P) <- true | { Water(P) }
//- vent.2apl
Interface: level(roof, Height)
Beliefs: level(roof, 2). wet(glass).
"#;
    with_cursor(text, cursor_in)
}

/// Agents that send to each other. The boss's plan ends in `last_step`, and `cursor_in` is for a cursor elsewhere.
pub fn office(last_step: &str, cursor_in: &str) -> Fixture {
    with_last_step(
        r#"
//- m.mas2j
MAS m { agents: boss [goals="start(1)"]; clerk #2; guard; }
//- boss.asl
{ include("lib/tax.asl", tax) }
+!start(N) <- .send(clerk1, achieve, file(N)); .send(guard, tell, alarm(N)); BODY.
//- clerk.asl
/** Puts a paper away. */
+!file(Paper) <- .print(Paper).
//- guard.asl
+!file(Nails).
+alarm(Level) <- .print(Level).
-alarm(Level).
//- lib/tax.asl
{ namespace(own, local) }
rate(20).
own::secret(1).
+!pay(Who, Sum) : rate(R) <- !own::round.
+!own::round.
"#,
        last_step,
        cursor_in,
    )
}

/// The same for 2APL.
pub fn farm(last_step: &str, cursor_in: &str) -> Fixture {
    with_last_step(
        r#"
//- m.mas
boss : boss @blockworld
hand : hand
//- boss.2apl
Beliefs: at(home).
BeliefUpdates: { at(From) } Move(From, To) { not at(From), at(To) }
Plans: send(hand, request, dig(3)); BODY
PC-rules: rest(Hours) <- true | { skip }
//- hand.2apl
PC-rules: message(From, request, _, _, dig(Depth)) <- true | { print(Depth) }
"#,
        last_step,
        cursor_in,
    )
}

fn with_last_step(text: &str, last_step: &str, cursor_in: &str) -> Fixture {
    let text = text.replace("BODY", last_step);
    if cursor_in.is_empty() { Fixture::new(&text) } else { with_cursor(&text, cursor_in) }
}

fn with_cursor(text: &str, marked: &str) -> Fixture {
    let plain = marked.replace("$0", "");
    assert_eq!(text.matches(&plain).count(), 1, "`{plain}` must name one place");
    Fixture::new(&text.replace(&plain, marked))
}
