//! The shipped `languages.toml` and queries in a real Helix, judged by its screen.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::Shell;

use super::home::Home;
use super::terminal::Terminal;
use crate::install::{self, Editor};
use crate::tools;

/// As the kitty protocol spells it. A bare escape would merge with the next key.
const ESCAPE: &str = "\x1b[27u";

type Step = fn(&Terminal<'_>) -> Result<()>;

const STEPS: [(&str, Step); 7] = [
    ("a diagnostic appears and clears", diagnostic),
    ("a hover gives the mangled namespace", hover),
    ("a jump leads into the included module", jump),
    ("run and inspect show their results", run_and_inspect),
    ("a breakpoint stops with variables", breakpoint),
    ("the queries of AgentSpeak and its projects work", agentspeak_queries),
    ("the queries of 2APL work", twoapl_queries),
];

pub fn test(fleece: &Path) -> Result<()> {
    let shell = Shell::new()?;
    tools::apt(&shell, &["tmux"])?;
    let ((root, helix), home) = (tools::trixie(&shell, "hx", "hx")?, Home::new(fleece)?);
    home.shell.set_var("HELIX_RUNTIME", root.join("usr/lib/hx/runtime"));
    let (settings, own) =
        (home.path("config/helix/languages.toml"), "# Mine.\n[[language]]\nname = 'c'\nrulers = [72]");
    home.shell.write_file(&settings, own)?;
    install::set_up(&home.shell, Editor::Helix, fleece)?;
    ensure!(home.shell.read_file(&settings)?.starts_with(own), "the install changed the user's settings");
    for (index, (name, step)) in STEPS.into_iter().enumerate() {
        let terminal =
            Terminal::start(&home.shell, home.path(&format!("tmux-{index}")), &helix, "gardener.asl")?;
        terminal.wait_for("+!water")?;
        step(&terminal).with_context(|| format!("in Helix, it is not so that {name}"))?;
        println!("helix: {name}");
    }
    let log = home.shell.read_file(home.path("cache/helix/helix.log"))?;
    // The search prompt asks for a grammar of regular expressions, which this home lacks.
    let is_of_our_query = |line: &str| {
        line.contains("[ERROR]") && line.contains("helix_core::syntax") && !line.contains("\"regex\"")
    };
    ensure!(!log.lines().any(is_of_our_query), "Helix refused a query:\n{log}");
    Ok(())
}

/// Leaves the cursor on the last character of the match.
fn find(helix: &Terminal<'_>, pattern: &str) -> Result<()> {
    helix.send(&format!("gg/{pattern}\r;"))
}

fn diagnostic(helix: &Terminal<'_>) -> Result<()> {
    find(helix, "::fill")?;
    helix.send(&format!("ix{ESCAPE}"))?;
    helix.wait_for("no-plan-for-goal")?;
    helix.send("u")?;
    helix.wait_until("no diagnostic", |screen| screen.contains("::fill(") && !screen.contains('●'))
}

fn hover(helix: &Terminal<'_>) -> Result<()> {
    helix.send(":open pump.asl\r")?;
    find(helix, "own::lit")?;
    helix.repeat_until(" k", "#1own")
}

fn jump(helix: &Terminal<'_>) -> Result<()> {
    find(helix, "::fill")?;
    helix.repeat_until("gd", "+!fill(Litres)")?;
    helix.wait_for("NOR   pump.asl")
}

fn run_and_inspect(helix: &Terminal<'_>) -> Result<()> {
    helix.repeat_until(" a", "Inspect main.mas2j")?;
    helix.send("\r")?;
    helix.wait_for("The output of main.mas2j")?;
    helix.repeat_until(":reload\r", "[gardener] pumped 42 litres")?;
    helix.send(":buffer-close\r")?;
    helix.wait_for("+!water")?;
    helix.send(":lsp-workspace-command fleece.inspect\r")?;
    helix.wait_for("#1own::litres(42)")
}

fn breakpoint(helix: &Terminal<'_>) -> Result<()> {
    helix.send(":open pump.asl\r")?;
    find(helix, "print")?;
    helix.send(&format!(" Gb{ESCAPE}:open gardener.asl\r"))?;
    helix.wait_for("+!water")?;
    helix.send(":debug-start run main.mas2j\r")?;
    helix.wait_for("stopped because of breakpoint")?;
    helix.wait_for("NOR   pump.asl")?;
    helix.send(" Gv")?;
    helix.wait_until("the variable `Litres`", |screen| {
        screen.lines().any(|it| it.contains("Litres") && it.contains("= 42"))
    })
}

fn expect_highlight(helix: &Terminal<'_>, pattern: &str, name: &str) -> Result<()> {
    find(helix, pattern)?;
    helix.send(":tree-sitter-highlight-name\r")?;
    helix.wait_for(name)?;
    helix.send(ESCAPE)?;
    helix.wait_for_no(name)
}

/// Opens a line under `pattern`, and expects it to start in the same column as `neighbour`.
fn expect_indent(helix: &Terminal<'_>, pattern: &str, neighbour: &str) -> Result<()> {
    find(helix, pattern)?;
    helix.send(&format!("o0000{ESCAPE}"))?;
    helix.wait_until(&format!("a new line in the column of `{neighbour}`"), |screen| {
        let column =
            |text: &str| screen.lines().find_map(|line| Some(line[..line.find(text)?].chars().count()));
        column("0000").is_some() && column("0000") == column(neighbour)
    })?;
    helix.send("u")?;
    helix.wait_for_no("0000")
}

fn agentspeak_queries(helix: &Terminal<'_>) -> Result<()> {
    helix.send(":open pump.asl\r")?;
    expect_highlight(helix, "print", "function")?;
    expect_indent(helix, "<- ", ".print")?;
    find(helix, "print")?;
    helix.send("mafd")?;
    helix.wait_until("the module without its plan", |screen| {
        screen.contains("litres(0)") && !screen.contains("+!fill")
    })?;
    helix.send(":open main.mas2j\r")?;
    expect_highlight(helix, "agents", "keyword")?;
    helix.send(":open garden.jcm\r")?;
    expect_highlight(helix, "agent", "keyword")
}

fn twoapl_queries(helix: &Terminal<'_>) -> Result<()> {
    helix.send(":open keeper.2apl\r")?;
    expect_highlight(helix, "Goals", "keyword")?;
    expect_indent(helix, "true", "print(")?;
    find(helix, "print")?;
    helix.send("mafd")?;
    helix.wait_until("the section without its rule", |screen| {
        screen.contains("PG-rules:") && !screen.contains("<- true")
    })
}
