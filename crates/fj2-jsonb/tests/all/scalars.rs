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
fn the_euro_sign_of_browsers_is_no_gb18030() {
    assert!(fj2_jsonb::validate(&bytes("7e0180")).is_err());
    assert_eq!(fj2_jsonb::to_json(&bytes("7e02a2e3")).unwrap(), r#""€""#);
}

#[test]
fn a_float_whose_number_java_would_cut_is_refused() {
    assert_eq!(fj2_jsonb::to_json(&bytes("b6be0000000000000007")).unwrap(), "7.0");
    assert!(fj2_jsonb::validate(&bytes("b6be0000000100000007")).is_err());
}
