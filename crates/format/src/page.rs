//! The lines written so far, and the columns in which neighbouring lines align.

/// Past this, one long line would push its neighbours' cells out of sight.
const MOST_PADDING: usize = 24;

#[derive(Clone, Copy)]
pub(crate) enum Column {
    Second,
    Third,
    Comment,
}

/// For each [`Column`], the offset at which its cell starts.
type Stops = [Option<usize>; 3];

#[derive(Default)]
struct Line {
    text: String,
    stops: Stops,
}

#[derive(Default)]
pub(crate) struct Page {
    done: Vec<Line>,
    last: Line,
}

/// A state to go back to.
pub(crate) struct Mark {
    lines: usize,
    length: usize,
    stops: Stops,
}

impl Page {
    pub fn is_empty(&self) -> bool {
        self.done.is_empty() && self.last.text.is_empty()
    }

    pub fn write(&mut self, text: &str) {
        self.last.text.push_str(text);
    }

    pub fn new_line(&mut self, indent: usize) {
        self.done.push(std::mem::take(&mut self.last));
        self.pad_to(indent);
    }

    pub fn pad_to(&mut self, width: usize) {
        let missing = width - self.width_up_to(width);
        self.last.text.extend(std::iter::repeat_n(' ', missing));
    }

    /// Of the last line. The limit keeps a very long one from being counted again and again.
    pub fn width_up_to(&self, limit: usize) -> usize {
        self.last.text.chars().take(limit).count()
    }

    pub fn start_cell(&mut self, column: Column) {
        self.last.stops[column as usize].get_or_insert(self.last.text.len());
    }

    pub fn mark(&self) -> Mark {
        Mark { lines: self.done.len(), length: self.last.text.len(), stops: self.last.stops }
    }

    pub fn go_back(&mut self, mark: Mark) {
        if let Some(line) = self.done.drain(mark.lines..).next() {
            self.last = line;
        }
        self.last.text.truncate(mark.length);
        self.last.stops = mark.stops;
    }

    pub fn into_text(mut self, line_end: &str) -> String {
        if !self.is_empty() {
            self.new_line(0);
        }
        for column in [Column::Second, Column::Third, Column::Comment] {
            let mut rest = &mut self.done[..];
            while !rest.is_empty() {
                let aligned = align_first_lines(rest, column);
                rest = &mut rest[aligned.max(1)..];
            }
        }
        self.done.iter().flat_map(|line| [&line.text, line_end]).collect()
    }
}

/// Says how many lines had a cell in that column, near enough to align.
fn align_first_lines(lines: &mut [Line], column: Column) -> usize {
    let (mut least, mut most, mut cells) = (usize::MAX, 0, Vec::new());
    for line in lines.iter() {
        let Some(stop) = line.stops[column as usize] else { break };
        let width = line.text[..stop].chars().count();
        if most.max(width) - least.min(width) > MOST_PADDING {
            break;
        }
        (least, most) = (least.min(width), most.max(width));
        cells.push((stop, width));
    }
    for (line, &(stop, width)) in lines.iter_mut().zip(&cells) {
        line.text.insert_str(stop, &" ".repeat(most - width));
        line.stops
            .iter_mut()
            .flatten()
            .filter(|later| **later > stop)
            .for_each(|later| *later += most - width);
    }
    cells.len()
}
