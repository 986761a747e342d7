//! The editor's features, without a server. Each test is a workspace written as one text.

mod definition;
mod diagnostics;
mod document_symbols;
mod fixture;
mod hover;
mod references;
