#![no_main]

#[allow(dead_code)]
#[path = "../../common/promises.rs"]
mod promises;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| promises::interprets(bytes));
