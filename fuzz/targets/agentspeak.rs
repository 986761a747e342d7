#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| fleece_fuzz::read_agentspeak(text));
