//! `fleece inspect`

mod page_file;

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Write};
use std::path::PathBuf;

use fleece_inspect::trace::{self, Listeners, Opened};
use fleece_inspect::{Explanation, Ledger, Question, State};
use fleece_workspace::{ReadError, Recoded};

use self::page_file::PageFile;
use crate::run::{self, Finished};
use crate::{Status, complain, tell};

#[derive(clap::Args)]
#[command(mut_arg("file", |file| file.help("A .mas2j, .jcm or .mas project, one .asl or .2apl agent, or a trace")))]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    run: run::Arguments,
    /// Answer `why BELIEF`, `why not BELIEF`, `why !GOAL` or `why not !GOAL`. It may start with `AGENT:`, and be repeated
    #[arg(long, value_name = "QUESTION")]
    ask: Vec<String>,
    /// Write the run as one self-contained web page, and not as text
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
}

pub fn inspect(arguments: &Arguments) -> Status {
    let questions: Result<Vec<Question>, String> =
        arguments.ask.iter().map(|text| Question::new(text)).collect();
    let outcome = questions.map_err(complain).and_then(|questions| {
        let mut listeners = Listeners::default();
        let ledger = (!questions.is_empty()).then(|| listeners.add(Ledger::default()));
        let page = arguments.html.as_deref().map(|path| PageFile::new(path, &arguments.run, &mut listeners));
        let page = page.transpose()?;
        if trace::is_trace(&arguments.run.file) {
            let Opened { state, notice } = open(&arguments.run, &listeners)?;
            page.iter().try_for_each(|page| page.write(&state, notice.as_deref()))?;
            return match ledger {
                Some(ledger) => answer(&questions, |question| ledger.get().explain(question)),
                None if page.is_some() => Ok(Status::Success),
                None => Ok(show(&state, "", Status::Success)),
            };
        }
        let Finished { mut run, status } = run::go(&arguments.run, listeners, ledger.is_some())?;
        page.iter().try_for_each(|page| page.write(&run.state(), None))?;
        match ledger {
            Some(ledger) => {
                answer(&questions, |question| run.explain(question, &ledger.get())).map(|_| status)
            }
            None if page.is_some() => Ok(status),
            None => Ok(show(&run.state(), "\n", status)),
        }
    });
    outcome.unwrap_or_else(|status| status)
}

fn open(arguments: &run::Arguments, listeners: &Listeners) -> Result<Opened, Status> {
    let refuse = |why: String| complain(format_args!("cannot open {}: {why}", arguments.file.display()));
    if arguments.trace.is_some() {
        return Err(complain("`--trace` records a run, and a trace is only opened"));
    }
    let file = File::open(&arguments.file).and_then(|file| Recoded::new(BufReader::new(file)));
    let file = file.map_err(|error| refuse(ReadError::from(error).to_string()))?;
    let opened = trace::read(BufReader::new(file), listeners).map_err(refuse)?;
    opened.notice.iter().for_each(|notice| tell(format_args!("warning: {notice}")));
    if let Some(path) = &arguments.dump_state {
        if path.canonicalize().ok() == arguments.file.canonicalize().ok() {
            return Err(run::cannot_write(path, "that is the trace itself"));
        }
        run::ensure_writable(path).and_then(|()| run::dump(&opened.state, path))?;
    }
    Ok(opened)
}

fn show(state: &State, before: &str, status: Status) -> Status {
    drop(write!(BufWriter::new(io::stdout()), "{before}{state}"));
    status
}

fn answer(
    questions: &[Question],
    mut explain: impl FnMut(&Question) -> Result<Explanation, String>,
) -> Result<Status, Status> {
    for (index, question) in questions.iter().enumerate() {
        let explanation = explain(question).map_err(complain)?;
        drop(write!(io::stdout(), "{}{explanation}", if index == 0 { "" } else { "\n" }));
    }
    Ok(Status::Success)
}
