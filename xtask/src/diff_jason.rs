//! `cargo xtask diff-jason`

mod agents;
mod dice;

mod library_calls;

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use fleece_workspace::{SCRIPT_ENDING, discover};
use similar::TextDiff;
use xshell::{Shell, cmd};

use self::dice::Dice;
use crate::jason::{self, Jason};
use crate::transcript::by_agent;
use crate::{Profile, build_fleece, repository};

/// Each generated program is one agent, so many can share a JVM.
const PROGRAMS_PER_RUN: usize = 50;
/// Jason does not end when its agents are idle, so an agent that stops it after this time joins each run.
const MILLISECONDS_PER_RUN: u32 = 2500;

#[derive(clap::Args)]
pub struct Arguments {
    /// Folders with a main.mas2j, to compare in place of our cases and examples
    #[arg(value_name = "PROJECT")]
    projects: Vec<PathBuf>,
    /// How many programs to generate [default: 500, or 0 if projects are named]
    #[arg(long, value_name = "N")]
    programs: Option<u64>,
    /// That of the first generated program
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Compare the generated programs alone
    #[arg(long)]
    no_cases: bool,
    #[command(flatten)]
    jason: jason::Arguments,
}

struct Comparer {
    shell: Shell,
    fleece: PathBuf,
    jason: Jason,
    /// Programs that differ stay here.
    scratch: PathBuf,
}

pub fn compare(arguments: &Arguments) -> Result<()> {
    let (shell, fleece) = (Shell::new()?, build_fleece(Profile::Debug)?);
    let scratch = fleece.with_file_name("diff-jason");
    shell.remove_path(&scratch)?;
    let comparer = Comparer {
        jason: Jason::find(&arguments.jason, &shell.create_dir(&scratch)?)?,
        shell,
        fleece,
        scratch,
    };
    let mut projects = arguments.projects.clone();
    let programs = arguments.programs.unwrap_or(if projects.is_empty() { 500 } else { 0 });
    if projects.is_empty() && !arguments.no_cases {
        for folder in ["test-data/cases/agentspeak", "test-data/examples"] {
            let all = comparer.shell.read_dir(repository().join(folder))?;
            projects.extend(all.into_iter().filter(|project| is_comparable(project)));
        }
    }
    let mut differing = 0;
    for project in &projects {
        differing += usize::from(!comparer.agree_on_project(project)?);
    }
    println!("projects: {} agree, {differing} differ", projects.len() - differing);
    let others = comparer.generated(arguments.seed..arguments.seed.saturating_add(programs))?;
    ensure!(differing + others == 0, "fleece and Jason differ");
    Ok(())
}

/// Jason cannot run an environment that is written in AgentSpeak.
fn is_comparable(project: &Path) -> bool {
    let is_script = |file: &PathBuf| file.to_string_lossy().ends_with(SCRIPT_ENDING);
    ["main.mas2j", "expected.txt"].iter().all(|name| project.join(name).exists())
        && !discover::sources_in(project).iter().any(is_script)
}

fn program(seed: u64) -> String {
    let mut dice = Dice::new(seed);
    if seed.is_multiple_of(4) { library_calls::program(&mut dice) } else { agents::program(&mut dice) }
}

impl Comparer {
    /// What Jason's agents print, and what ours do.
    fn run(&self, folder: &Path, limit: u32) -> Result<[String; 2]> {
        let (fleece, _in_folder) = (&self.fleece, self.shell.push_dir(folder));
        let ours = cmd!(self.shell, "{fleece} run main.mas2j --clock virtual --max-cycles 1000000");
        Ok([self.jason.run(folder, limit)?, ours.ignore_stderr().ignore_status().read()?])
    }

    fn agree_on_project(&self, folder: &Path) -> Result<bool> {
        let folder = std::path::absolute(folder)?;
        ensure!(folder.join("main.mas2j").is_file(), "{} has no main.mas2j", folder.display());
        let [theirs, ours] = self.run(&folder, 10)?.map(|text| by_agent(&text).join("\n") + "\n");
        show_difference(&folder, &theirs, &ours);
        Ok(theirs == ours)
    }

    /// For each seed, what its program prints on Jason and on fleece.
    fn run_programs(&self, seeds: &[u64]) -> Result<Vec<[String; 2]>> {
        let folder = self.scratch.join("run");
        self.shell.remove_path(&folder)?;
        for &seed in seeds {
            self.shell.write_file(folder.join(format!("p{seed}.asl")), program(seed))?;
        }
        let names: String = seeds.iter().map(|seed| format!("p{seed}; ")).collect();
        self.shell
            .write_file(folder.join("main.mas2j"), format!("MAS generated {{ agents: {names}timer; }}"))?;
        self.shell.write_file(
            folder.join("timer.asl"),
            format!("!stop. +!stop <- .wait({MILLISECONDS_PER_RUN}); .stopMAS."),
        )?;
        let printed = self.run(&folder, 60)?;
        let of_program = |seed: &u64| {
            let label = format!("[p{seed}] ");
            let own = |text: &String| {
                text.lines()
                    .filter_map(|line| line.strip_prefix(&label))
                    .map(without_variable_names)
                    .collect()
            };
            printed.each_ref().map(own)
        };
        Ok(seeds.iter().map(of_program).collect())
    }

    /// Gives the number that differ.
    fn generated(&self, seeds: Range<u64>) -> Result<usize> {
        let (seeds, [mut differing, mut lines, mut crashes]): (Vec<u64>, [usize; 3]) =
            (seeds.collect(), [0; 3]);
        for batch in seeds.chunks(PROGRAMS_PER_RUN) {
            for (seed, [theirs, ours]) in batch.iter().zip(self.run_programs(batch)?) {
                ensure!(
                    !theirs.is_empty(),
                    "program {seed} printed nothing on Jason; see {}",
                    self.scratch.display()
                );
                let before_crash = theirs.split_once(jason::CRASH).map(|(before, _)| before);
                crashes += usize::from(before_crash.is_some());
                lines += before_crash.unwrap_or(&theirs).lines().count();
                if !before_crash.map_or(theirs == ours, |before| ours.starts_with(before)) {
                    let path = self.scratch.join(format!("p{seed}.asl"));
                    self.shell.write_file(&path, program(*seed))?;
                    show_difference(&path, &theirs, &ours);
                    differing += 1;
                }
            }
        }
        println!(
            "generated programs: {} agree, {differing} differ, over {lines} printed lines",
            seeds.len() - differing
        );
        println!(
            "in {crashes} of them Jason threw an exception of its own, and only what came before was compared"
        );
        Ok(differing)
    }
}

fn show_difference(path: &Path, theirs: &str, ours: &str) {
    if theirs != ours {
        let diff = TextDiff::from_lines(theirs, ours)
            .unified_diff()
            .context_radius(1)
            .header("Jason", "fleece")
            .to_string();
        println!("DIFFERS {}\n{}", path.display(), diff.lines().take(14).collect::<Vec<_>>().join("\n"));
    }
}

/// Jason numbers unbound variables by a counter that all its threads share.
fn without_variable_names(line: &str) -> String {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '"';
    // The texts of failures are our own.
    let line = line
        .split_once(": ")
        .filter(|(start, _)| start.starts_with("Communication error"))
        .map_or(line, |(start, _)| start);
    let pieces = line.split_inclusive(|letter| !is_word(letter));
    let plain = |piece: &str| match piece.starts_with(|first: char| first == '_' || first.is_uppercase()) {
        true if !piece.starts_with("NaN") && !piece.starts_with("Infinity") => {
            format!("_{}", piece.trim_start_matches(is_word))
        }
        _ => piece.to_owned(),
    };
    pieces.map(plain).chain(["\n".to_owned()]).collect()
}

#[test]
fn generated_programs_are_sound_and_follow_from_their_seeds() {
    for seed in 0..200 {
        let (_, errors) = fleece_program::agentspeak::lower_source(&program(seed), Default::default());
        assert_eq!(errors, [], "{}", program(seed));
        assert_eq!(program(seed), program(seed));
        assert_ne!(program(seed), program(seed + 4));
    }
}
