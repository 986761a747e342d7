#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| fleece_fuzz::tidy(text));
