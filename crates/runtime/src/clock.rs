//! The time of a run.

use std::time::{Duration, Instant};

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ClockKind {
    #[default]
    Real,
    /// Jumps over the times when every agent waits, and starts at the same date in every run.
    Virtual,
}

/// A time to ring, and the order among those of one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timer {
    pub(crate) due: Duration,
    pub(crate) serial: u64,
}

/// What a round costs on the virtual clock. Without it, a busy agent would keep every timer from ringing.
const VIRTUAL_ROUND: Duration = Duration::from_micros(10);
/// 2000-01-01, at midnight in UTC.
const VIRTUAL_START: Timestamp = Timestamp::constant(946_684_800, 0);

#[derive(Clone)]
pub(crate) enum Clock {
    Real {
        started: Instant,
        at: Timestamp,
    },
    Virtual(Duration),
    /// For a debugger: it counts as the virtual one does, but from today, and waits take their time.
    Paced(Duration, Timestamp),
}

impl Clock {
    pub fn start(kind: ClockKind) -> Clock {
        match kind {
            ClockKind::Real => Clock::Real { started: Instant::now(), at: Timestamp::now() },
            ClockKind::Virtual => Clock::Virtual(Duration::ZERO),
        }
    }

    pub fn elapsed(&self) -> Duration {
        match self {
            Clock::Real { started, .. } => started.elapsed(),
            Clock::Virtual(elapsed) | Clock::Paced(elapsed, _) => *elapsed,
        }
    }

    pub fn timestamp(&self) -> Timestamp {
        let start = if let Clock::Real { at, .. } | Clock::Paced(_, at) = self { *at } else { VIRTUAL_START };
        start
            .checked_add(SignedDuration::try_from(self.elapsed()).unwrap_or(SignedDuration::MAX))
            .unwrap_or(Timestamp::MAX)
    }

    pub fn date_time(&self) -> DateTime {
        let zone = if self.takes_time() { TimeZone::system() } else { TimeZone::UTC };
        zone.to_datetime(self.timestamp())
    }

    #[inline]
    pub fn end_rounds(&mut self, rounds: u32) {
        if let Clock::Virtual(elapsed) | Clock::Paced(elapsed, _) = self {
            *elapsed =
                elapsed.saturating_add(if rounds == 1 { VIRTUAL_ROUND } else { VIRTUAL_ROUND * rounds });
        }
    }

    /// How many rounds can pass before a timer is due. On the real clock it is a guess that keeps the timer nearly on time.
    pub fn rounds_before(&self, due: Duration) -> u64 {
        const REAL_ROUNDS: u64 = 16;
        match self {
            Clock::Real { .. } => REAL_ROUNDS,
            _ => (due.saturating_sub(self.elapsed()).as_nanos().saturating_sub(1) / VIRTUAL_ROUND.as_nanos())
                .try_into()
                .unwrap_or(u64::MAX),
        }
    }

    pub fn pace(&mut self) {
        if let Clock::Real { at, .. } = self {
            *self = Clock::Paced(Duration::ZERO, *at);
        }
    }

    pub fn is_real(&self) -> bool {
        matches!(self, Clock::Real { .. })
    }

    pub fn takes_time(&self) -> bool {
        !matches!(self, Clock::Virtual(_))
    }

    /// A real clock gets there by itself.
    pub fn skip_to(&mut self, due: Duration) {
        if let Clock::Virtual(elapsed) | Clock::Paced(elapsed, _) = self {
            *elapsed = due.max(*elapsed);
        }
    }
}
