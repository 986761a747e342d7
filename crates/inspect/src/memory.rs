//! The limit on a run's memory, which a thread watches so that the run pays nothing for it.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use fleece_runtime::{Remote, Report, System};

const USUAL_MEBIBYTES: u64 = 4096;
const POLL: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Default)]
pub struct MemoryLimit {
    pub mebibytes: Option<u64>,
    /// What to do if one step goes on to take half as much again, and so cannot be stopped in good order.
    /// A table that doubles can take over a quarter.
    pub last_resort: Option<fn(Report)>,
}

pub(crate) struct Watch {
    running: Sender<()>,
    /// It gives the limit, if that was passed.
    watcher: JoinHandle<Option<u64>>,
}

pub(crate) fn mebibytes_in_use() -> u64 {
    memory_stats::memory_stats().map_or(0, |it| it.physical_mem as u64 >> 20)
}

/// Half of any cap that Linux has on the process, at which it would be killed without a word.
fn usual_limit() -> u64 {
    let read = |path| std::fs::read_to_string(path).unwrap_or_default();
    let limits = read("/proc/self/limits");
    let of_process = limits
        .lines()
        .filter_map(|line| line.strip_prefix("Max address space").or(line.strip_prefix("Max data size")));
    let of_group = read("/sys/fs/cgroup/memory.max");
    let caps = of_process
        .chain([of_group.as_str()])
        .filter_map(|text| text.split_whitespace().next()?.parse::<u64>().ok());
    caps.map(|bytes| bytes >> 21).fold(USUAL_MEBIBYTES, u64::min)
}

fn refusal(limit: u64) -> Report {
    Report::error(format!("the run passed its limit of {limit} MiB of memory"), None)
        .help("`--max-memory` sets it")
}

impl MemoryLimit {
    /// `before` is what the process held without the run.
    pub(crate) fn watch(self, before: u64, remote: Remote) -> Option<Watch> {
        let (running, has_ended) = mpsc::channel();
        let watch = move || {
            let (mut limit, mut is_passed) = (self.mebibytes, false);
            while has_ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                let (limit, used) =
                    (*limit.get_or_insert_with(usual_limit), mebibytes_in_use().saturating_sub(before));
                if is_passed && used > limit + limit / 2 {
                    self.last_resort.iter().for_each(|end| end(refusal(limit)));
                } else if used > limit {
                    is_passed = true;
                    remote.stop();
                }
            }
            limit.filter(|_| is_passed)
        };
        Some(Watch { running, watcher: std::thread::Builder::new().stack_size(64 << 10).spawn(watch).ok()? })
    }
}

impl Watch {
    /// If the limit was passed, says so at the step that was under way.
    pub fn end(self, system: &System) -> Option<Report> {
        drop(self.running);
        let mut report = refusal(self.watcher.join().ok()??);
        if let Some((agent, intentions)) = system.latest_agent() {
            let running = intentions.iter().filter(|it| it.waits_for.is_none());
            report.place = running.filter_map(|it| it.plans.first()?.place.clone()).next();
            report.agent = Some(agent.to_string());
        }
        Some(report)
    }
}
