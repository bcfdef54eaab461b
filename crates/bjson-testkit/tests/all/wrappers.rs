//! Tests reading JSON with wrappers, according to the types that each format supports.

use crate::conversions::SAMPLES;
use bjson::{ErrorKind, Format, Limits, Loss, Value};
use bjson_api::{Codec, ops};
use bjson_core::{Encoder, Sink};
use bjson_testkit::{Order, corpus, equal_across_formats};
use bjson_text::{Mode, Printer, TypedLexer};

/// Converts `text` to the format of `codec`, reading the wrappers that the format
/// supports as their types.
fn detect<C: Codec>(codec: &C, text: &str) -> bjson::Result<Vec<u8>> {
    let mode = Mode::Detect(codec.new_writer(Vec::new()).capabilities());
    let lexer = TypedLexer::with_mode(text, codec.settings().syntax(), &Limits::new(), mode);
    ops::collect(codec, 0, |out, _| ops::copy(lexer, out))
}

/// Values at the limits of what the formats can store.
const EDGES: [&str; 12] = [
    r#"{"$numberLong":"9223372036854775807"}"#,
    r#"{"$numberLong":"-9223372036854775808"}"#,
    r#"{"$bigInteger":"9007199254740993"}"#,
    r#"{"$bigInteger":"18446744073709551617"}"#,
    r#"{"$numberFloat":"Infinity"}"#,
    r#"{"$numberDecimal":"-0.0"}"#,
    r#"{"$numberDecimal":"NaN"}"#,
    r#"{"$numberDecimal":"1E+6000"}"#,
    r#"{"$bigDecimal":{"unscaled":"1","scale":2147483647}}"#,
    r#"{"$instant":{"seconds":"9223372036854775807","nanos":0}}"#,
    r#"{"$regularExpression":{"pattern":"\u0000","options":""}}"#,
    r#"{"$map":[["\u0000",1]]}"#,
];

const PAYMENT: &str = r#"{"id":{"$oid":"65a1b2c3d4e5f60718293a4b"},"at":{"$date":"2020-01-02T03:04:05.006Z"},
    "sum":{"$numberDecimal":"0.05"},"fee":{"$bigDecimal":{"unscaled":"-1990","scale":2}},
    "key":{"$binary":{"base64":"AQI=","subType":"80"}},"day":{"$localDate":"2020-01-02"},
    "seen":{"$instant":{"seconds":"1","nanos":5}}}"#;

/// Returns the number of allocations in a second run of `work`, after the first has
/// reserved space.
fn later_allocations(mut work: impl FnMut()) -> u64 {
    work();
    allocation_counter::measure(work).count_total
}

in_each_format! {
    #[test]
    fn a_wrapper_means_its_type_exactly_where_the_format_loses_nothing() {
        let options = codec::Options::new();
        let wrappers = SAMPLES.iter().map(|sample| sample.1).filter(|text| text.starts_with("{\"$"));
        for wrapper in wrappers.chain(EDGES) {
            let text = format!(r#"{{"v":{wrapper}}}"#);
            let expected = options.from_typed_json(&text).or_else(|_| options.from_json(&text));
            assert_eq!(detect(&options, &text).unwrap(), expected.unwrap(), "{wrapper}");
        }
    }

    #[test]
    fn a_date_finer_than_a_millisecond_is_kept_or_is_a_loss() {
        let text = r#"{"v":{"$date":"1970-01-01T00:00:00.0000015Z"}}"#;
        let read = detect(&codec::Options::new(), text).map(|stored| codec::to_json(&stored).unwrap());
        let expected = match FORMAT {
            Format::Bson => Err(ErrorKind::Loss(Loss::SubMillisecond)),
            Format::Fj2 => Ok(r#"{"v":{"$instant":{"seconds":"0","nanos":1500}}}"#.to_owned()),
            _ => Ok(text.to_owned()),
        };
        assert_eq!(read.map_err(|error| error.kind()), expected);
    }

    #[test]
    fn default_json_reads_back_equal_unless_the_printer_says_otherwise() {
        let options = codec::Options::new();
        let mut compared = 0;
        for case in corpus::cases(&corpus::folder(), FORMAT, "values").unwrap() {
            let Ok(value) = options.decode(&case.hex) else { continue };
            let mut out = Printer::<false>::new(Vec::new(), false);
            out.sink.watch(options.new_writer(Vec::new()).capabilities(), options.settings().decimals);
            Printer::document(&mut out, |out| ops::copy(options.new_reader(&case.hex)?, out)).unwrap();
            let json = String::from_utf8(out.sink.buffer().to_vec()).unwrap();
            // YDB writes an infinity only on request.
            let is_refused = options.encode(&value).is_err();
            if !(is_refused || out.sink.saw_look_alike() || out.sink.saw_long_decimal()) {
                let read_back = options.decode(&detect(&options, &json).unwrap()).unwrap();
                assert!(equal_across_formats(&value, &read_back, Order::Kept), "{}: {json}", case.name);
                compared += 1;
            }
        }
        assert!(compared > 100, "{compared}");
    }

    #[test]
    fn ids_dates_decimals_and_bytes_cost_no_allocation_each() {
        let options = codec::Options::new().lossy(true);
        let allocations = [20, 40].map(|count| {
            let text = format!(r#"{{"all":[{}]}}"#, vec![PAYMENT; count].join(","));
            let mut out = ops::adapter(&options, Vec::with_capacity(1 << 16));
            let converting = later_allocations(|| {
                out.sink.output().clear();
                ops::write_document(&mut out, |out| ops::copy_typed_json(&text, out, options.settings())).unwrap();
            });
            let value = Value::from_typed_json(&text).unwrap();
            let mut json = Printer::<true>::new(Vec::with_capacity(1 << 16), false);
            let printing = later_allocations(|| {
                Printer::document(&mut json, |out| ops::copy_value(&value, out, options.settings())).unwrap();
            });
            (converting, printing)
        });
        assert_eq!(allocations[0], allocations[1]);
        assert!(allocations[0].0 < 20 && allocations[0].1 == 0, "{allocations:?}");
    }
}
