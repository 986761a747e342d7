//! The editor's features, without a server. Each test is a workspace written as one text.

mod assists;
mod call_hierarchy;
mod changed;
mod code_lenses;
mod completion;
mod definition;
mod diagnostics;
mod document_symbols;
mod examples;
mod firewall;
mod fixture;
mod folding;
mod highlights;
mod hover;
mod incremental;
mod inlay_hints;
mod lints;
mod move_files;
mod references;
mod rename;
mod selection_ranges;
mod semantic_tokens;
mod signature_help;
mod truncations;
mod workspace_symbols;
