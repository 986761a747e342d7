//! Generates workspaces: agents on top of libraries whose modules include each other, and a tenth of 2APL.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// A library is a chain of so many modules. Each includes the next, and all include one more.
const DEPTH: usize = 10;
/// Each has ten lines.
const TASKS_PER_FILE: usize = 10;

#[derive(Clone, Copy)]
pub enum Shape {
    /// Each has ten agents and a library.
    ManyProjects,
    /// Each hundred agents have a library.
    OneProject,
    /// Each has ten agents, and all have the same library.
    OneLibrary,
}

/// An empty line in a plan's body.
pub struct Spot {
    pub path: PathBuf,
    pub line: usize,
    /// The line and column of a name that another module defines.
    pub shared_name: (usize, usize),
    /// What is typed there, with a new number for each `#`.
    pub statements: &'static [&'static str],
}

pub struct Workspace {
    folder: PathBuf,
    pub lines: usize,
    pub spots: Vec<Spot>,
}

impl Shape {
    pub const ALL: [Shape; 3] = [Shape::ManyProjects, Shape::OneProject, Shape::OneLibrary];

    pub fn name(self) -> &'static str {
        match self {
            Shape::ManyProjects => "Many projects",
            Shape::OneProject => "One project",
            Shape::OneLibrary => "Many projects, one library",
        }
    }
}

/// `last` is the goal that the last task posts.
fn tasks(own: &str, last: &str) -> String {
    let task = |task: usize| {
        let next =
            if task + 1 < TASKS_PER_FILE { format!("{own}_task{}", task + 1) } else { last.to_owned() };
        format!(
            "{own}_level{task}({task}).
/** Does step {task} of {own}. */
+!{own}_task{task}(N) : {own}_level{task}(Level) & N > Level
    <- !{next}(N - 1);

       -+{own}_level{task}(N);
       !common::note({own}, N).
+!{own}_task{task}(N)
    <- .print(\"{own} is done with \", N).

"
        )
    };
    (0..TASKS_PER_FILE).map(task).collect()
}

fn twoapl_module(own: &str, include: Option<&str>) -> String {
    let include = include.map_or(String::new(), |name| format!("Include: {name}\n"));
    let rule = |task: usize| {
        format!(
            "  {own}_task{task}(N) <- stock(Item, Count) | {{
    if B(stock(Item, N)) then Take(Item, Count)
    else print(N);

    {own}_task{}(Count)
  }}
",
            (task + 1) % 15
        )
    };
    format!(
        "{include}Interface: stock(Item, Count)
Beliefs: stock({own}, 3).
BeliefUpdates:
  {{ stock(Item, Count) }} Take(Item, Count) {{ not stock(Item, Count) }}
Plans: {own}_task0(1)
PC-rules:
{}",
        (0..15).map(rule).collect::<String>()
    )
}

impl Workspace {
    pub fn write(folder: &Path, shape: Shape, lines: usize) -> Result<Workspace> {
        let mut it = Workspace { folder: folder.to_owned(), lines: 0, spots: Vec::new() };
        let (agents_per_library, is_one_project) =
            if let Shape::OneProject = shape { (100, true) } else { (10, false) };
        let (mut declarations, mut group) = (String::new(), 0);
        while it.lines < lines * 9 / 10 {
            let library = if let Shape::OneLibrary = shape { 0 } else { group };
            if library == group {
                it.library(library)?;
            }
            let agents = group * agents_per_library..(group + 1) * agents_per_library;
            for agent in agents.clone() {
                let peer = if agents.contains(&(agent + 1)) { agent + 1 } else { agents.start };
                let (home, top) =
                    if is_one_project { (format!("./team{group}/"), "") } else { (String::new(), "../") };
                it.agent(group, agent, peer, &format!("{top}lib{library}/module0.asl"))?;
                declarations += &format!("    agent{agent} {home}agent{agent}.asl;\n");
            }
            if !is_one_project {
                it.project(&format!("team{group}/main.mas2j"), &std::mem::take(&mut declarations))?;
            }
            group += 1;
        }
        if is_one_project {
            it.project("main.mas2j", &declarations)?;
        }
        for project in 0.. {
            it.twoapl_project(project)?;
            if it.lines >= lines {
                break;
            }
        }
        const AGENTSPEAK: &[&str] =
            &["!fresh#(N);", ".print(\"at \", N);", "+seen#(N);", "!common::note(a#, N);", "?level#(N);"];
        it.spot("team0/agent0.asl", "layer0_task0", AGENTSPEAK)?;
        it.spot(&format!("lib0/module{}.asl", DEPTH / 2), "note", AGENTSPEAK)?;
        it.spot("twoapl0/part2.2apl", "stock(Item, N)", &["fresh#(N);", "B(stock(item#, N));"])?;
        Ok(it)
    }

    fn add(&mut self, name: &str, text: &str) -> Result<()> {
        let path = self.folder.join(name);
        std::fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
        self.lines += text.lines().count();
        Ok(std::fs::write(path, text)?)
    }

    fn project(&mut self, name: &str, declarations: &str) -> Result<()> {
        self.add(name, &format!("MAS team {{\n  agents:\n{declarations}}}\n"))
    }

    fn library(&mut self, library: usize) -> Result<()> {
        for module in 0..DEPTH {
            let mut text = "{ namespace(own, local) }\n{ include(\"common.asl\", common) }\n".to_owned();
            let mut last = "own::finish".to_owned();
            if module + 1 < DEPTH {
                text += &format!("{{ include(\"module{}.asl\") }}\n", module + 1);
                last = format!("layer{}_task0", module + 1);
            }
            text += &tasks(&format!("layer{module}"), &last);
            text += "+!own::finish(N) <- .print(N).\n-!own::finish(N) <- !own::finish(N).\n";
            self.add(&format!("lib{library}/module{module}.asl"), &text)?;
        }
        self.add(
            &format!("lib{library}/common.asl"),
            "/** Logs a step. */\n@note +!note(Who, N) <- .print(Who, N).\n",
        )
    }

    fn agent(&mut self, group: usize, agent: usize, peer: usize, include: &str) -> Result<()> {
        let text = format!(
            "{{ include(\"{include}\", tools) }}
!start.
+!start <- !agent{agent}_task0(9); .send(agent{peer}, achieve, greet({agent})); .broadcast(tell, ready).
+!greet(Who) : ready <- .send(agent{peer}, tell, met(Who)).
+met(Who) <- .print(Who).
{}",
            tasks(&format!("agent{agent}"), "tools::layer0_task0")
        );
        self.add(&format!("team{group}/agent{agent}.asl"), &text)
    }

    fn twoapl_project(&mut self, project: usize) -> Result<()> {
        const MODULES: usize = 5;
        let mut declarations = String::new();
        for index in 0..MODULES {
            let (agent, part, next) =
                (format!("agent{index}"), format!("part{index}"), format!("part{}", index + 1));
            self.add(&format!("twoapl{project}/{agent}.2apl"), &twoapl_module(&agent, Some("part0")))?;
            self.add(
                &format!("twoapl{project}/{part}.2apl"),
                &twoapl_module(&part, (index + 1 < MODULES).then_some(&next)),
            )?;
            declarations += &format!("{agent} : {agent}\n");
        }
        self.add(&format!("twoapl{project}/main.mas"), &declarations)
    }

    /// At the first empty line of a file.
    fn spot(&mut self, file: &str, shared_name: &str, statements: &'static [&str]) -> Result<()> {
        let path = self.folder.join(file);
        let text = std::fs::read_to_string(&path)?;
        let line = text.lines().position(str::is_empty).context("there is no empty line")?;
        let found = text.lines().enumerate().filter_map(|(line, text)| Some((line, text.find(shared_name)?)));
        let shared_name = found.last().context("the name is not there")?;
        self.spots.push(Spot { path, line, shared_name, statements });
        Ok(())
    }
}
