//! A run's output on the command line, and the live picture of `--show`.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::time::{Duration, Instant};

use anstyle::{Ansi256Color, Style};
use fleece_inspect::{Console, Environments, Remote, Report};
use terminal_size::{Height, Width, terminal_size_of};

use crate::tell;

const LONGEST_DELAY: Duration = Duration::from_millis(50);
const FRAME: Duration = Duration::from_millis(40);
/// For a terminal that does not tell its size, and for a file or pipe.
const USUAL_SCREEN: (usize, usize) = (80, 24);
const LARGEST_PRINTOUT: (usize, usize) = (200, 100);

pub struct Terminal {
    is_watched: bool,
    flushed: Instant,
    out: BufWriter<io::Stdout>,
    remote: Remote,
    screen: Option<Screen>,
}

/// The picture stays below all other output, on standard error.
pub struct Screen {
    is_live: bool,
    /// Whether the run waits for each frame, so that it can be followed.
    is_paced: bool,
    lines: Vec<String>,
    drawn: Option<Instant>,
}

impl Screen {
    pub fn new(is_paced: bool) -> Screen {
        let is_live =
            io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|kind| kind != "dumb");
        Screen { is_live, is_paced, lines: Vec::new(), drawn: None }
    }

    fn size(&self) -> (usize, usize) {
        // A line that wraps or scrolls away could not be drawn over.
        let own = terminal_size_of(io::stderr())
            .map(|(Width(columns), Height(lines))| (columns.into(), lines.into()));
        let (columns, lines): (usize, usize) =
            if self.is_live { own.unwrap_or(USUAL_SCREEN) } else { LARGEST_PRINTOUT };
        (columns.saturating_sub(1), lines.saturating_sub(1))
    }

    fn write(&self, text: &str) {
        drop(io::stderr().write_all(text.as_bytes()));
    }

    /// Moves to where the picture starts.
    fn rewind(&self) -> String {
        if self.is_live && !self.lines.is_empty() {
            format!("\r\x1b[{}A", self.lines.len())
        } else {
            String::new()
        }
    }

    /// Writing over the old lines, rather than erasing them first, keeps the picture from flickering.
    fn paint(&self, before: &str) {
        let (end_of_line, end) = if self.is_live { ("\x1b[K", "\x1b[J") } else { ("", "") };
        let lines: String =
            self.lines.iter().map(|line| format!("{}{end_of_line}\n", line.trim_end())).collect();
        self.write(&format!("{before}{lines}{end}"));
    }

    fn update(&mut self, environments: &Environments, is_last: bool) {
        let wait = self.drawn.map(|drawn| FRAME.saturating_sub(drawn.elapsed()));
        match wait {
            _ if is_last => {}
            Some(wait) if self.is_live && self.is_paced => std::thread::sleep(wait),
            Some(wait) if !self.is_live || !wait.is_zero() => return,
            _ => {}
        }
        let ((columns, lines), before) = (self.size(), self.rewind());
        let has_colour = anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never;
        let render = |strokes: Vec<fleece_inspect::Stroke>| {
            let mut room = columns;
            let text = strokes.into_iter().map(|stroke| {
                let text: String = stroke.text.chars().take(room).collect();
                let style = Style::new()
                    .fg_color(stroke.colour.filter(|_| has_colour).map(|it| Ansi256Color(it).into()));
                room -= text.chars().count();
                format!("{style}{text}{style:#}")
            });
            text.collect()
        };
        let pictures = environments.shown().flat_map(|(_, environment)| environment.picture(columns, lines));
        self.lines = pictures.take(lines).map(render).collect();
        self.paint(&before);
        self.drawn = Some(Instant::now());
        if is_last {
            self.lines.clear();
        }
    }
}

impl Terminal {
    pub fn new(remote: Remote, screen: Option<Screen>) -> Terminal {
        let (is_watched, out) = (io::stdout().is_terminal(), BufWriter::new(io::stdout()));
        Terminal { is_watched, flushed: Instant::now(), out, remote, screen }
    }

    /// With no one left to read the output, the run ends.
    fn stop_unless(&self, written: io::Result<()>) {
        if written.is_err() {
            self.remote.stop();
        }
    }

    fn above_picture(&mut self, write: impl FnOnce(&mut Terminal)) {
        let live = self.screen.take_if(|screen| screen.is_live && !screen.lines.is_empty());
        live.iter().for_each(|screen| screen.write(&(screen.rewind() + "\x1b[J")));
        write(self);
        if let Some(screen) = live {
            screen.paint("");
            self.screen = Some(screen);
        }
    }

    fn print_now_or_soon(&mut self, text: &str) {
        let written = self.out.write_all(text.as_bytes());
        self.stop_unless(written);
        // The next step may be a long one.
        if self.is_watched || self.flushed.elapsed() > LONGEST_DELAY {
            self.flush();
        }
    }
}

impl Console for Terminal {
    fn print(&mut self, text: &str) {
        if self.is_watched {
            self.above_picture(|terminal| terminal.print_now_or_soon(text));
        } else {
            self.print_now_or_soon(text);
        }
    }

    fn report(&mut self, report: Report) {
        self.flush();
        self.above_picture(|_| tell(report));
    }

    fn log(&mut self, line: &str) {
        self.flush();
        self.above_picture(|_| tell(line));
    }

    fn flush(&mut self) {
        self.flushed = Instant::now();
        let written = self.out.flush();
        self.stop_unless(written);
    }

    fn show(&mut self, environments: &Environments, is_last: bool) {
        self.screen.iter_mut().for_each(|screen| screen.update(environments, is_last));
    }
}
