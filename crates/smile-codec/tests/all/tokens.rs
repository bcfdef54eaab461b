//! Single values, and the tables of shared strings.

use crate::bytes;
use smile_codec::{Binary, Options, Value};

#[test]
fn damage_that_jackson_accepts_is_rejected() {
    for damaged in [
        "41c3a9",
        "e0c3a9fc",
        "80c080",
        "81eda080",
        "80c341",
        "242000000082",
        "2582",
        "288400000000",
        "e8818000",
        "f8fff9",
    ] {
        assert!(
            smile_codec::validate(&bytes(&format!("3a290a01 {damaged}"))).is_err(),
            "{damaged}"
        );
    }
    assert_eq!(
        smile_codec::View::new(&bytes("3a290a01 e8810002")).unwrap().as_bytes().unwrap()[..],
        [0]
    );
}

#[test]
fn bytes_of_every_length_round_trip_through_seven_bit_data() {
    let blobs: Value = (0..150u8)
        .rev()
        .map(|len| Binary {
            subtype: 0,
            bytes: (0..len).map(|at| at.wrapping_mul(37) ^ len).collect(),
        })
        .map(Value::from)
        .collect();
    assert_eq!(smile_codec::decode(&smile_codec::encode(&blobs).unwrap()).unwrap(), blobs);
}

#[test]
fn decimals_keep_their_sign_and_scale_at_every_width() {
    for digits in 1..25 {
        for sign in ["", "-"] {
            let text = format!("{sign}{}.50", "9".repeat(digits));
            let decimal: smile_codec::BigDecimal = text.parse().unwrap();
            assert_eq!(
                smile_codec::to_json(&smile_codec::to_vec(&decimal).unwrap()).unwrap(),
                text
            );
        }
    }
}

#[test]
fn decimals_and_short_bytes_are_read_with_no_allocation() {
    let json = r#"[{"$bigDecimal":{"unscaled":"1990","scale":2}},{"$bigInteger":"18446744073709551616"},
        {"$binary":{"base64":"Ej5FZ+ibEtOkVkJmFBdAAA==","subType":"00"}}]"#;
    let stored = smile_codec::from_typed_json(json).unwrap();
    let used = allocation_counter::measure(|| smile_codec::validate(&stored).unwrap());
    assert_eq!(used.count_total, 0);
}

#[test]
fn a_repaired_string_takes_its_slot() {
    // A bad name and a bad value, a good pair, and then a reference to each of the four.
    let stored = bytes("3a290a03 fa 8161ff 4178ff 8062 4079 40 01 41 02 fb");
    assert_eq!(
        Options::new().lossy(true).to_json(&stored).unwrap(),
        r#"{"a�":"x�","b":"y","a�":"x�","b":"y"}"#
    );
}
