//! Numbers, dates and text.

use crate::bytes;
use fj2_jsonb::ErrorKind;
use serde::Serialize;

#[test]
fn malformed_text_and_a_sequence_that_lies_about_its_length_are_errors() {
    for malformed in ["7a01ff", "7c0161", "7c0200d8", "7e0181", "7f00"] {
        assert_eq!(
            fj2_jsonb::validate(&bytes(malformed)).unwrap_err().kind(),
            ErrorKind::Invalid,
            "{malformed}"
        );
    }
    struct Liar;
    impl Serialize for Liar {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serde::ser::SerializeSeq::end(serializer.serialize_seq(Some(1))?)
        }
    }
    assert_eq!(fj2_jsonb::to_vec(&Liar).unwrap_err().kind(), ErrorKind::Mismatch);
}

#[test]
fn fractions_become_decimals_or_on_request_doubles() {
    assert_eq!(
        fj2_jsonb::from_json("[1.50,-0.0]").unwrap(),
        bytes("96 b9023896 b58000000000000000")
    );
    assert_eq!(
        fj2_jsonb::Options::new().fractions_as_doubles(true).from_json("1.50").unwrap(),
        bytes("b53ff8000000000000")
    );
}

#[test]
fn an_instant_that_java_lacks_is_a_loss() {
    let instant = |seconds| fj2_jsonb::to_vec(&fj2_jsonb::Instant::new(seconds, 0).unwrap());
    assert!(instant(31_556_889_864_403_199).is_ok());
    assert!(matches!(
        instant(31_556_889_864_403_200).unwrap_err().kind(),
        fj2_jsonb::ErrorKind::Loss(_)
    ));
}

#[test]
fn the_browser_euro_sign_is_not_valid_gb18030() {
    assert!(fj2_jsonb::validate(&bytes("7e0180")).is_err());
    assert_eq!(fj2_jsonb::to_json(&bytes("7e02a2e3")).unwrap(), r#""€""#);
}

#[test]
fn a_float_whose_number_java_would_truncate_is_rejected() {
    assert_eq!(fj2_jsonb::to_json(&bytes("b6be0000000000000007")).unwrap(), "7.0");
    assert!(fj2_jsonb::validate(&bytes("b6be0000000100000007")).is_err());
}

#[test]
fn utf_16_of_every_character_is_decoded_in_both_byte_orders() {
    let basic = (0..=0xffff).filter_map(char::from_u32);
    let text: String =
        basic.clone().chain(basic.step_by(97).flat_map(|other| [other, '😀'])).collect();
    for (tag, bytes_of) in
        [(0x7c, u16::to_le_bytes as fn(u16) -> [u8; 2]), (0x7d, u16::to_be_bytes)]
    {
        let units: Vec<u8> = text.encode_utf16().flat_map(bytes_of).collect();
        let stored = [&[tag, 0x48][..], &(units.len() as u32).to_be_bytes(), &units].concat();
        assert!(fj2_jsonb::from_slice::<String>(&stored).unwrap() == text);
    }
}

#[test]
fn each_error_in_utf_16_gets_one_replacement_character() {
    let lossy = fj2_jsonb::Options::new().lossy(true);
    for (hex, text) in
        [("7c06 3dd8 6100 00de", "�a�"), ("7c06 3dd8 3dd8 00de", "�😀"), ("7c03 6100 62", "a�")]
    {
        assert_eq!(lossy.from_slice::<String>(&bytes(hex)).unwrap(), text);
    }
}

#[test]
fn dates_decimals_and_bytes_cost_no_allocation() {
    use fj2_jsonb::{BigDecimal, DateTime, Instant, LocalDateTime};
    type Scalars<'a> = (DateTime, Instant, LocalDateTime, BigDecimal, BigDecimal, &'a [u8]);
    let json = r#"[{"$date":"2024-05-01T08:00:00.123Z"},{"$instant":{"seconds":"1","nanos":5}},
        {"$localDateTime":"2024-05-01T10:30:00"},{"$bigDecimal":{"unscaled":"1990","scale":2}},
        {"$bigDecimal":{"unscaled":"1234567890123456789012","scale":18}},
        {"$binary":{"base64":"AQI=","subType":"00"}}]"#;
    let stored = fj2_jsonb::from_typed_json(json).unwrap();
    let mut written = Vec::with_capacity(1000);
    let used = allocation_counter::measure(|| {
        let (date, instant, local, small, large, _): Scalars<'_> =
            fj2_jsonb::from_slice(&stored).unwrap();
        fj2_jsonb::append(&(date, instant, local, small, large), &mut written).unwrap();
    });
    assert_eq!(used.count_total, 0);
    assert!(stored[1..].starts_with(&written[1..]));
}
