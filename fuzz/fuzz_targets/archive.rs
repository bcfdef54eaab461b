#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    bjson_testkit::properties::assert_one_case("archive", data);
});
