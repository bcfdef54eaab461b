use serde::{Deserialize, Serialize};
use ydb_binaryjson::{BigInt, ErrorKind, Loss, from_json, from_slice, to_json, to_vec};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Tagged<T> {
    Count { n: T },
}

#[test]
fn each_integer_that_is_written_round_trips_in_a_tagged_enum() {
    for shift in 0..=11 {
        for bits in [(1 << 53) - 1, 1 << 52, 1_000_000_000_000_001_u64] {
            let unsigned = Tagged::Count { n: bits << shift };
            assert_eq!(from_slice::<Tagged<u64>>(&to_vec(&unsigned).unwrap()).unwrap(), unsigned);
            let Ok(n) = i64::try_from(-i128::from(bits << shift)) else { continue };
            let signed = Tagged::Count { n };
            assert_eq!(from_slice::<Tagged<i64>>(&to_vec(&signed).unwrap()).unwrap(), signed);
        }
    }
    let double = Tagged::Count { n: 1e19 };
    assert_eq!(from_slice::<Tagged<f64>>(&to_vec(&double).unwrap()).unwrap(), double);
    for n in [1 << 100, -(1 << 64), 10_i128.pow(20)] {
        let big = Tagged::Count { n: BigInt::from(n) };
        assert_eq!(from_slice::<Tagged<BigInt>>(&to_vec(&big).unwrap()).unwrap(), big);
    }
    assert!(from_slice::<Tagged<BigInt>>(&to_vec(&Tagged::Count { n: 1e30 }).unwrap()).is_err());
}

#[test]
fn each_integer_that_is_written_prints_in_full() {
    for power in 0..1024 {
        for sign in ["", "-"] {
            let digits = format!("{sign}{:.0}", 2f64.powi(power));
            let stored = from_json(&digits).unwrap();
            assert_eq!(to_json(&stored).unwrap(), digits);
            assert_eq!(from_slice::<BigInt>(&stored).unwrap().to_string(), digits);
        }
    }
    let wide = 1e30 as u128;
    assert_eq!(to_json(&to_vec(&wide).unwrap()).unwrap(), wide.to_string());
    assert_eq!(from_slice::<u128>(&to_vec(&wide).unwrap()).unwrap(), wide);
}

#[test]
fn a_huge_double_prints_in_short_form_so_the_equal_integer_is_a_loss() {
    assert_eq!(
        to_json(&to_vec(&[1e300, -2.5e40]).unwrap()).unwrap().replace('+', ""),
        "[1e300,-2.5e40]"
    );
    for digits in [format!("{:.0}", 1e300), "9007199254740993".into(), i64::MAX.to_string()] {
        assert_eq!(from_json(&digits).unwrap_err().kind(), ErrorKind::Loss(Loss::Integer));
    }
}
