//! `cargo xtask compare-bindings`

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::{Profile, build_fleece, repository};

#[derive(Default)]
struct Tally {
    bought: u64,
    missed: u64,
    time: Duration,
}

pub fn compare(seeds: u64) -> Result<()> {
    let (shell, fleece) = (Shell::new()?, build_fleece(Profile::Release)?);
    let project = repository().join("test-data/examples/trader/main.mas2j");
    let mut tallies = [("early", Tally::default()), ("late", Tally::default())];
    for seed in (1..=seeds).map(|seed| seed.to_string()) {
        // The modes take turns, so that a change in the machine's load meets both.
        for (mode, tally) in &mut tallies {
            let (mode, started) = (*mode, Instant::now());
            let printed =
                cmd!(shell, "{fleece} run {project} --clock virtual --bindings {mode} --seed {seed}")
                    .read()?;
            tally.time += started.elapsed();
            let (bought, missed) = (printed.strip_prefix("[trader] bought "))
                .and_then(|counts| counts.split_once(", missed "))
                .with_context(|| format!("with seed {seed} the trader printed `{printed}`"))?;
            tally.bought += bought.parse::<u64>()?;
            tally.missed += missed.parse::<u64>()?;
        }
    }
    println!("| Bindings | Plans | Failed | Rate | Time for a run |\n|---|---|---|---|---|");
    for (mode, Tally { bought, missed, time }) in tallies {
        let (plans, milliseconds) = (bought + missed, time.as_secs_f64() * 1000.0 / seeds as f64);
        let rate = 100.0 * missed as f64 / plans as f64;
        println!("| {mode} | {plans} | {missed} | {rate:.1}% | {milliseconds:.1} ms |");
    }
    Ok(())
}
