#![no_main]
libfuzzer_sys::fuzz_target!(init: wayfront::fuzzing::init(), |data: &[u8]| wayfront::fuzzing::parse(data));
