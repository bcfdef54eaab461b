use crate::{as_plain, lexer, print, typed};
use bjson_core::{Capabilities, Rare};
use bjson_text::{Lexer, Mode, Printer, Syntax};
use bjson_types::Decimal128;

#[test]
fn an_object_that_is_exactly_a_wrapper_is_escaped_in_typed_json() {
    for (text, expected) in [
        (r#"{"$reference":"$"}"#, r#"{"$map":[["$reference","$"]]}"#),
        (r#"{"\u0024localDate":"2020-01-02"}"#, r#"{"$map":[["\u0024localDate","2020-01-02"]]}"#),
        (r#"{"$map":[]}"#, r#"{"$map":[["$map",[]]]}"#),
        (
            r#"{"a":null,"$oid":{"$typed":{"name":"A","value":{"$char":"a"}}}}"#,
            r#"{"$map":[["a",null],["$oid",{"$map":[["$typed",{"name":"A","value":{"$char":"a"}}]]}]]}"#,
        ),
    ] {
        assert_eq!(as_plain(text), expected);
        let read_back = print::<false>(&lexer(expected, Mode::Strict)).unwrap();
        assert_eq!(read_back, text.replace("\\u0024", "$"));
    }
}

#[test]
fn relaxed_json_reports_values_that_would_read_back_differently() {
    let watch = |text, reads_decimals| {
        let syntax = Syntax { decimals: true, ..Syntax::default() };
        let source = Lexer::new(text, syntax, &bjson_core::Limits::new());
        let mut out = Printer::<false>::new(b"earlier".into(), false);
        out.sink.watch(Capabilities::JSON, reads_decimals);
        Printer::document(&mut out, |out| {
            out.copy(&mut source.clone())?;
            out.decimal(if text == "0" { 9_007_199_254_740_993 } else { 1990 }, 2)
        })
        .unwrap();
        assert!(out.sink.buffer().starts_with(format!("earlier{text}").as_bytes()));
        (out.sink.saw_look_alike(), out.sink.saw_long_decimal())
    };
    assert_eq!(watch(r#"[{"$numberLong":"1"}]"#, false), (true, false));
    assert_eq!(
        watch(r#"[{"$numberLong":1},{"$date":{"$numberLong":"1"}}]"#, false),
        (false, false)
    );
    assert_eq!(watch("0", false), (false, true));
    assert_eq!(watch("0", true), (false, false));
}

#[test]
fn a_32_bit_float_prints_its_own_digits() {
    let text = r#"[{"$numberFloat":"0.1"},{"$numberFloat":"3.4028235e+38"}]"#;
    assert_eq!(print::<false>(&lexer(text, Mode::Strict)).unwrap(), "[0.1,3.4028235e+38]");
    assert_eq!(typed(text, Mode::Strict), text);
}

#[test]
fn the_fast_paths_for_decimals_match_the_general_ones() {
    let printed =
        |write: &dyn Fn(&mut bjson_types::Adapter<Printer<false>>) -> bjson_core::Result<()>| {
            Printer::<false>::to_string(0, false, write).unwrap()
        };
    for unscaled in [0, 5, -5, 100, -1990, 123_456_789_012, i64::MAX, i64::MIN] {
        for scale in -1..22 {
            let big = Rare::BigDecimal(&unscaled.to_be_bytes(), scale);
            assert_eq!(printed(&|out| out.decimal(unscaled, scale)), printed(&|out| out.rare(big)));
            let decimal: Decimal128 = format!("{unscaled}e{}", -scale).parse().unwrap();
            let wrapper = printed(&|out| out.rare((&decimal).into()));
            assert_eq!(wrapper, format!(r#"{{"$numberDecimal":"{decimal}"}}"#));
            assert_eq!(decimal.to_string().parse::<Decimal128>().unwrap(), decimal);
        }
    }
}
