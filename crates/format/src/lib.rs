//! From syntax trees to tidy text. Internal to fleece: this API may change.
//!
//! A language's layout walks the tree and says what [`gap::Gap`] belongs before each token. The writer takes
//! the tokens and comments from the source in order, so a layout decides nothing but white space.

mod agentspeak;
mod gap;
mod mas2j;
mod page;
mod parts;
mod shape;
mod source;
mod terms;
mod twoapl;
mod writer;

use fleece_syntax::{Dialect, Format, Parse};
pub use shape::have_same_shape;

use crate::source::Source;
use crate::writer::Writer;

pub fn is_supported(format: Format) -> bool {
    !matches!(format, Format::Jcm | Format::Mas)
}

/// The tidy text, or `None` if the parse has errors or the format is not supported.
///
/// White space can carry meaning, so the result is parsed again. It is also `None` if that gives another tree.
pub fn format(parse: &Parse, format: Format, dialect: Dialect) -> Option<String> {
    if !parse.errors.is_empty() {
        return None;
    }
    let layout = match format {
        Format::AgentSpeak => agentspeak::file,
        Format::TwoApl | Format::Prolog => twoapl::file,
        Format::Mas2j => mas2j::file,
        Format::Jcm | Format::Mas => return None,
    };
    let root = parse.root();
    let source = Source::of(&root);
    let mut writer = Writer::new(&source, format);
    layout(&mut writer, &root);
    let text = writer.finish();
    let again = fleece_syntax::parse(&text, format, dialect);
    (again.errors.is_empty() && have_same_shape(parse, &again)).then_some(text)
}
