//! JSON that is printed with the default options reads back as an equal value with the
//! default options.

use bjson::{Format, Options, Summary, Value};
use bjson_testkit::{FORMATS, Order, Switches, corpus, equal_across_formats};

fn convert(
    options: &Options,
    input: &[u8],
    from: Option<Format>,
    to: Format,
) -> (Vec<u8>, Summary) {
    let mut out = Vec::new();
    let done = options.open(input, from).and_then(|input| input.convert(to, &mut out));
    let summary = done.unwrap_or_else(|error| panic!("{error}: {}", input.escape_ascii()));
    (out, summary)
}

/// The result of a round trip.
#[derive(Debug, PartialEq)]
enum Outcome {
    Equal,
    /// Printing the document warned that it would not read back.
    Warned,
    Changed(String),
}

fn round_trip(bytes: &[u8], format: Format, options: &Options) -> Outcome {
    let (json, printed) = convert(options, bytes, Some(format), Format::Json);
    // The extension makes a bare `1` count as JSON, as it would in a file.
    let (back, _) = convert(&options.clone().extension("json"), &json, None, format);
    let [before, after]: [Value; 2] =
        [bytes, &back].map(|bytes| options.clone().lossy(true).decode(bytes, format).unwrap());
    if !printed.warnings.is_empty() {
        Outcome::Warned
    } else if equal_across_formats(&before, &after, Order::Kept) {
        Outcome::Equal
    } else {
        Outcome::Changed(format!("{before:?} became {after:?}"))
    }
}

#[test]
fn each_vector_comes_back_from_default_json() {
    /// SQLite's own `json()` prints these as rounded floats, and so do we.
    const HEX_BEYOND_64_BITS: [&str; 1] = ["hex-over-64-bits"];
    let mut changed = Vec::new();
    for format in FORMATS {
        let mut cases = corpus::cases(&corpus::folder(), format, "values").unwrap();
        cases.extend(corpus::cases(&corpus::folder(), format, "text").unwrap());
        let mut warned = 0;
        for case in cases.iter().filter(|case| !HEX_BEYOND_64_BITS.contains(&&*case.name)) {
            match round_trip(&case.hex, format, &case.options.bjson()) {
                Outcome::Equal => {}
                Outcome::Warned => warned += 1,
                Outcome::Changed(how) => changed.push(format!("{format} {}: {how}", case.name)),
            }
        }
        assert!(cases.len() > 100 && warned * 10 < cases.len(), "{format}: {warned} warnings");
    }
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}

#[test]
fn each_document_comes_back_from_default_json() {
    for (name, json) in corpus::documents(&corpus::folder()).unwrap() {
        for format in FORMATS {
            let bytes = Switches::default().lossy().api(format).from_json(&json).unwrap();
            assert_eq!(
                round_trip(&bytes, format, &Options::new()),
                Outcome::Equal,
                "{format} {name}"
            );
        }
    }
}
