#![no_main]

use fleece_syntax::Format;

libfuzzer_sys::fuzz_target!(|text: &str| fleece_fuzz::read_project(text, Format::Mas));
