use crate::{as_plain, lexer, print, typed};
use bjson_core::{Capabilities, Capability, ErrorKind, Limit, Limits, Rare, Source};
use bjson_text::{Mode, Notices, Syntax, TypedLexer};

const DETECT: Mode = Mode::Detect(Capabilities::ALL);

/// Objects that have the key of one of our own wrappers, but not its shape.
const ORDINARY: [&str; 16] = [
    r#"{"$map":{"input":"$a","in":"$$this"}}"#,
    r#"{"$map":["a","b"]}"#,
    r#"{"$map":[["a","b"],["c"]]}"#,
    r#"{"$map":[["a","b","c"]]}"#,
    r#"{"$map":[["a","b"]],"x":true}"#,
    r#"{"x":true,"$map":[["a","b"]]}"#,
    r#"{"$char":"a"}"#,
    r#"{"$reference":{"id":"a"}}"#,
    r#"{"$typed":true}"#,
    r#"{"$typed":{"name":"A"}}"#,
    r#"{"$typed":{"name":null,"value":null}}"#,
    r#"{"$typed":{"name":"A","value":null,"x":null}}"#,
    r#"{"$typed":{"name":"A","value":null},"x":null}"#,
    r#"{"$localDate":"2020-02-30"}"#,
    r#"{"$numberByte":"128"}"#,
    r#"{"$bigInteger":"0x10"}"#,
];

#[test]
fn our_keys_with_other_content_are_ordinary_in_both_directions() {
    for text in ORDINARY {
        assert_eq!([typed(text, Mode::Strict), typed(text, DETECT), as_plain(text)], [text; 3]);
    }
}

#[test]
fn an_escape_that_is_not_needed_reads_the_same() {
    let escaped = r#"{"$map":[["$map",{"input":"$a"}]]}"#;
    assert_eq!(typed(escaped, Mode::Strict), r#"{"$map":{"input":"$a"}}"#);
}

#[test]
fn a_look_alike_is_an_object_and_not_an_error() {
    for text in [
        r#"{"$date":"soon"}"#,
        r#"{"$date":1.5}"#,
        r#"{"$date":{}}"#,
        r#"{"$date":[1]}"#,
        r#"{"$regex":"^a"}"#,
        r#"{"$regex":"^a","$options":"i"}"#,
        r#"{"$type":"string"}"#,
        r#"{"$oid":"65a1b2c3d4e5f60718293a4b","x":1}"#,
        r#"{"$numberInt":"+1"}"#,
        r#"{"$numberDouble":"inf"}"#,
        r#"{"$symbol":"\ud800"}"#,
        r#"{"$code":"f()","$scope":[]}"#,
        r#"{"$reference":"INV-7"}"#,
    ] {
        assert_eq!(typed(text, DETECT), as_plain(text));
    }
}

#[test]
fn a_wrapper_may_have_spaces_escapes_and_its_members_in_any_order() {
    for (text, expected) in [
        (r#"{ "\u0024numberLong" : "\u0037" }"#, r#"{"$numberLong":"7"}"#),
        (
            r#"{"$binary": {"subType":"4", "base64":"\/w=="} }"#,
            r#"{"$binary":{"base64":"/w==","subType":"04"}}"#,
        ),
        (
            r#"{"$typed":{"value":{"$typed":{"value":[],"name":"B\n"}},"name":"A"}}"#,
            r#"{"$typed":{"name":"A","value":{"$typed":{"name":"B\n","value":[]}}}}"#,
        ),
        (r#"{"$scope":{"a":null},"$code":"f"}"#, r#"{"$code":"f","$scope":{"a":null}}"#),
        (
            r#"[{"$map": [ [ {"$map":[[null,[]]]} , true ] , [ "a" , null ] ] } , null]"#,
            r#"[{"$map":[[{"$map":[[null,[]]]},true],["a",null]]},null]"#,
        ),
    ] {
        assert_eq!([typed(text, Mode::Strict), typed(text, DETECT)], [expected; 2]);
    }
    let json5 = "[{$numberLong:'7',}, {'$map':[[null,true,],/* */],}]";
    let syntax = Syntax { json5: true, ..Syntax::default() };
    assert_eq!(
        print::<true>(&TypedLexer::with_mode(json5, syntax, &Limits::new(), DETECT)).unwrap(),
        r#"[{"$numberLong":"7"},{"$map":[[null,true]]}]"#
    );
}

#[test]
fn the_legacy_forms_of_mongoimport_need_no_option() {
    let text = r#"[{"$date":-5},{"$type":"80","$binary":"AQI="},{"$date":"1970-01-01T01:00:00.000+0100"}]"#;
    let expected = r#"[{"$date":{"$numberLong":"-5"}},{"$binary":{"base64":"AQI=","subType":"80"}},{"$date":{"$numberLong":"0"}}]"#;
    assert_eq!([typed(text, Mode::Typed), typed(text, DETECT)], [expected; 2]);
    assert!(print::<true>(&lexer(text, Mode::Strict)).is_err());
}

#[test]
fn an_unsupported_wrapper_stays_an_object() {
    let mode = Mode::Detect(Capabilities::JSON.storing(|value| matches!(value, Rare::MinKey)));
    for text in [
        r#"{"$date":{"$numberLong":"5"}}"#,
        r#"{"$numberDouble":"NaN"}"#,
        r#"{"$numberDecimal":"9999999999999999.9"}"#,
        r#"{"$map":[[1,2]]}"#,
        r#"{"$typed":{"name":"A","value":1}}"#,
    ] {
        let pair = format!(r#"[{text},{{"$minKey":1}}]"#);
        assert_eq!(typed(&pair, mode), format!(r#"[{},{{"$minKey":1}}]"#, as_plain(text)));
    }
}

#[test]
fn a_root_or_scope_that_must_be_an_object_is_read_as_one() {
    let mode = Mode::Detect(Capabilities::ALL.without(Capability::AnyRoot));
    assert_eq!(typed(r#" {"$minKey":1}"#, mode), as_plain(r#"{"$minKey":1}"#));
    assert_eq!(typed(r#"{"$map":[["a",null]]}"#, mode), r#"{"a":null}"#);
    assert_eq!(
        typed(r#"{"$code":"f","$scope":{"$undefined":true}}"#, DETECT),
        r#"{"$code":"f","$scope":{"$map":[["$undefined",true]]}}"#
    );
}

/// Reads `text` and returns the two notices.
fn notices_of(text: &str, mode: Mode) -> (bool, bool) {
    let notices = Notices::default();
    let printed = print::<true>(&lexer(text, mode).with_notices(&notices)).unwrap();
    assert_eq!(printed, if let Mode::Plain(_) = mode { as_plain(text) } else { typed(text, mode) });
    (notices.wrapper_read_as_plain(), notices.fraction_under_class())
}

#[test]
fn plain_mode_reports_only_wrappers_that_the_writer_supports() {
    let plain = Mode::Plain(Capabilities::JSON);
    assert_eq!(notices_of(r#"[1,{"a":{"$numberLong":"1"}}]"#, plain), (true, false));
    assert_eq!(notices_of(r#"{"$map":[["a",1]]}"#, plain), (true, false));
    assert_eq!(
        notices_of(r#"[{"$date":{"$numberLong":"1"}},{"$numberLong":1}]"#, plain),
        (false, false)
    );
}

#[test]
fn a_bare_fraction_is_reported_only_under_a_class_name() {
    let classed =
        |value: &str| format!(r#"[0.5,{{"$typed":{{"name":"A.b","value":{value}}}}},0.5]"#);
    assert_eq!(notices_of(&classed(r#"{"a":[19.9]}"#), DETECT), (false, true));
    assert_eq!(
        notices_of(&classed(r#"[19,"1.5",true,{"$numberDouble":"1.5"}]"#), DETECT),
        (false, false)
    );
    assert_eq!(notices_of(&classed("19.9"), Mode::Typed), (false, false));
}

#[test]
fn only_the_levels_of_the_value_count_toward_the_depth() {
    let limits = Limits::new().with_depth(2);
    let skip = |text| TypedLexer::with_mode(text, Syntax::default(), &limits, DETECT).skip();
    let id = r#"{"$dbPointer":{"$ref":"c","$id":{"$oid":"65a1b2c3d4e5f60718293a4b"}}}"#;
    let deepest = format!(r#"{{"$map":[[1,{{"$map":[[1,{id}]]}}]]}}"#);
    assert!(skip(&deepest).is_ok());
    for too_deep in [r#"[[{"$date":"soon"}]]"#, r#"[{"$map":[[1,[]]]}]"#] {
        assert_eq!(skip(too_deep).unwrap_err().kind(), ErrorKind::Limit(Limit::Depth));
    }
}

/// Reading ahead once per level would take quadratic time.
#[test]
fn nested_wrappers_that_are_decided_only_at_their_ends_are_read_ahead_once() {
    let large = format!("[{}0]", "0,".repeat(20_000));
    for (open, close) in [
        (r#"{"$typed":{"value":"#, r#","name":"A"}}"#),
        (r#"{"$typed":{"name":"A","value":"#, r#"},"x":1}"#),
        (r#"{"$map":[[1,"#, r#"],1]}"#),
        (r#"{"$scope":{"a":"#, r#"},"$code":1}"#),
    ] {
        let text = [&open.repeat(2500), &*large, &close.repeat(2500)].concat();
        let read = move || {
            let limits = Limits::new().with_depth(10_000);
            let mut lexer = TypedLexer::with_mode(&text, Syntax::default(), &limits, DETECT);
            lexer.skip().and_then(|()| lexer.finish()).unwrap();
            assert_eq!(lexer.bytes_read_ahead(), text.len(), "{open}");
        };
        std::thread::Builder::new().stack_size(1 << 28).spawn(read).unwrap().join().unwrap();
    }
}

#[test]
fn wrappers_reach_the_default_depth_on_a_small_stack_and_no_further() {
    for (open, close) in [
        (r#"{"$typed":{"name":"A","value":"#, "}}"),
        (r#"{"$map":[["#, ",1]]}"),
        (r#"{"$typed":"#, "}"),
        ("Code('f', { a: DBRef('c', ", ") })"),
    ] {
        let is_call = open.starts_with("Code");
        let mode = if is_call { Mode::Shell(Capabilities::ALL) } else { DETECT };
        let read = move |count: usize| {
            let text = [&open.repeat(count), "1", &close.repeat(count)].concat();
            print::<true>(&lexer(&text, mode)).err().map(|error| error.kind())
        };
        let deepest = if is_call { 333 } else { 1000 };
        let thread = std::thread::Builder::new().stack_size(2 << 20);
        let outcomes =
            thread.spawn(move || [deepest, deepest + 1, 20_000].map(read)).unwrap().join();
        let too_deep = Some(ErrorKind::Limit(Limit::Depth));
        assert_eq!(outcomes.unwrap(), [None, too_deep, too_deep], "{open}");
    }
}
