//! A run is a value: debugged, replayed or plain, it has the same trace and the same states.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex};

use fleece_inspect::debugger::{Cause, Debugger, Motion, Timeline};
use fleece_inspect::trace::{self, Listeners, TraceFile};
use fleece_inspect::{BindingTime, ClockKind, Console, End, Launch, Remote, Report, Run, Settings};
use fleece_workspace::{Disk, discover};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

/// Every project of the shared cases and the examples.
static PROJECTS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let all = discover::sources_in(&discover::absolute(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-data"),
    ));
    let is_small = |path: &Path| {
        path.ancestors().any(|it| it.ends_with("test-data/cases") || it.ends_with("test-data/examples"))
    };
    let projects = all.into_iter().filter(|path| discover::is_project(path) && is_small(path));
    projects
        .filter(|program| {
            Recipe { program: program.clone(), seed: 0, is_late: false }.try_start(&Text::default()).is_some()
        })
        .collect()
});

#[derive(Clone, Default)]
struct Text(Arc<Mutex<Vec<u8>>>);

#[derive(Clone, Debug)]
struct Recipe {
    program: PathBuf,
    seed: u64,
    is_late: bool,
}

impl Text {
    fn get(&self) -> String {
        String::from_utf8(self.0.lock().unwrap().clone()).unwrap()
    }

    fn as_trace(&self) -> Listeners {
        let mut listeners = Listeners::default();
        listeners.add(TraceFile::new(Box::new(self.clone())));
        listeners
    }
}

impl Write for Text {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Console for Text {
    fn print(&mut self, text: &str) {
        write!(self, "{text}").unwrap();
    }

    fn report(&mut self, report: Report) {
        writeln!(self, "{report}").unwrap();
    }

    fn flush(&mut self) {}
}

impl Recipe {
    fn try_start(&self, output: &Text) -> Option<Run> {
        let settings =
            Settings { seed: self.seed, max_cycles: Some(250), clock: ClockKind::Virtual, threads: None };
        let launch =
            Launch { settings, bindings: self.is_late.then_some(BindingTime::Late), ..Launch::default() };
        Run::start(
            &self.program,
            Arc::new(Disk::default()),
            launch,
            Box::new(output.clone()),
            Remote::default(),
        )
        .ok()
    }

    fn start(&self, output: &Text) -> Run {
        self.try_start(output).unwrap()
    }

    /// Its trace, what it printed, and the run at its end.
    fn plain(&self) -> (String, String, Run) {
        let (trace, output) = (Text::default(), Text::default());
        let mut run = self.start(&output);
        run.observe("it", trace.as_trace());
        run.go();
        run.end_trace();
        (trace.get(), output.get(), run)
    }
}

fn recipes() -> impl Strategy<Value = Recipe> {
    (select(PROJECTS.clone()), 0..4u64, proptest::bool::weighted(0.2))
        .prop_map(|(program, seed, is_late)| Recipe { program, seed, is_late })
}

fn minds(run: &Run) -> String {
    let mut state = serde_json::to_value(run.state()).unwrap();
    state["status"].take();
    serde_json::to_string_pretty(&state).unwrap()
}

#[track_caller]
fn assert_same(left: &str, right: &str, recipe: &Recipe) {
    let differing =
        left.lines().chain([""]).zip(right.lines().chain([""])).find(|(left, right)| left != right);
    assert_eq!(differing, None, "{recipe:?}");
}

fn check_replay(recipe: &Recipe, choose: impl Fn(usize) -> Vec<usize>) {
    let (plain_trace, plain_output, _) = recipe.plain();
    let (trace, output) = (Text::default(), Text::default());
    let mut timeline = Timeline::new(recipe.start(&output), "it", trace.as_trace());
    let moments: Vec<_> = std::iter::from_fn(|| timeline.advance().ok()).collect();
    let places = choose(moments.len());
    let mut fresh = Timeline::new(recipe.start(&Text::default()), "it", Listeners::default());
    let mut states = BTreeMap::new();
    for place in 0..moments.len() {
        states.extend(places.contains(&place).then(|| (place, minds(fresh.run()))));
        fresh.advance().unwrap();
    }
    for place in places {
        timeline.seek(place as u64);
        assert_same(&minds(timeline.run()), &states[&place], recipe);
        for lines in moments[place..].iter().take(300) {
            assert_eq!(timeline.advance().as_ref(), Ok(lines), "{recipe:?}");
        }
    }
    timeline.end_trace();
    assert_same(&trace.get(), &plain_trace, recipe);
    assert_same(&output.get(), &plain_output, recipe);
}

#[test]
fn every_project_replays_and_its_trace_opens_as_its_state() {
    assert!(PROJECTS.len() > 150);
    for program in PROJECTS.iter() {
        let recipe = Recipe { program: program.clone(), seed: 0, is_late: false };
        check_replay(&recipe, |count| vec![count - 1, count / 2, 0]);
        let (trace, output, run) = recipe.plain();
        let opened = trace::read(trace.as_bytes(), &Listeners::default()).unwrap();
        assert_eq!(opened.notice, None);
        let [opened, state] =
            [opened.state, run.state()].map(|it| serde_json::to_string_pretty(&it).unwrap());
        assert_same(&opened, &state, &recipe);
        let unobserved = Text::default();
        recipe.start(&unobserved).go();
        assert_same(&unobserved.get(), &output, &recipe);
    }
}

fn make(debugger: &mut Debugger, motion: Motion) -> Cause {
    debugger.begin(motion, None);
    std::iter::repeat_with(|| debugger.proceed()).flatten().next().unwrap().cause
}

#[test]
fn a_step_back_into_another_intention_can_be_undone_twice() {
    let program = PROJECTS.iter().find(|it| it.ends_with("fail-succeed-goal/main.mas2j")).unwrap().clone();
    let run = Recipe { program, seed: 0, is_late: false }.start(&Text::default());
    let mut debugger = Debugger::new(Timeline::new(run, "it", Listeners::default()));
    for motion in [Motion::Enter, Motion::In, Motion::Cycle] {
        make(&mut debugger, motion);
    }
    let state = minds(debugger.timeline().run());
    for motion in [Motion::Back, Motion::In, Motion::Back, Motion::In] {
        make(&mut debugger, motion);
    }
    assert_eq!(minds(debugger.timeline().run()), state);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 50, ..ProptestConfig::default() })]

    #[test]
    fn a_replay_from_any_moment_repeats_the_run(recipe in recipes(), places in prop::collection::vec(any::<Index>(), 1..5)) {
        check_replay(&recipe, |count| places.iter().map(|it| it.index(count)).collect());
    }

    #[test]
    fn stepping_about_changes_nothing_and_a_step_undoes_a_step_back(
        recipe in recipes(),
        motions in prop::collection::vec(select(vec![
            Motion::In, Motion::In, Motion::In, Motion::Over, Motion::Out, Motion::Back, Motion::Cycle, Motion::CycleBack, Motion::Reverse, Motion::Continue,
        ]), 1..25),
    ) {
        let (plain_trace, plain_output, _) = recipe.plain();
        let (trace, output) = (Text::default(), Text::default());
        let mut debugger = Debugger::new(Timeline::new(recipe.start(&output), "it", trace.as_trace()));
        make(&mut debugger, Motion::Enter);
        for motion in motions {
            if make(&mut debugger, motion) == Cause::Step && motion == Motion::In {
                let state = minds(debugger.timeline().run());
                make(&mut debugger, Motion::Back);
                make(&mut debugger, Motion::In);
                assert_same(&minds(debugger.timeline().run()), &state, &recipe);
            }
        }
        while !matches!(make(&mut debugger, Motion::Continue), Cause::Ended(end) if end != End::Paused) {}
        debugger.end_trace();
        assert_same(&trace.get(), &plain_trace, &recipe);
        assert_same(&output.get(), &plain_output, &recipe);
    }
}
