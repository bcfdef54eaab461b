use crate::bytes;
use bson_spec::{BigDecimal, BigInt};

#[test]
fn big_numbers_are_rust_types_in_smile_fastjson2_and_sqlite() {
    let numbers: (BigInt, BigDecimal) = (
        "-1234567890123456789012345678901234567890123".parse().unwrap(),
        "1234567890123456789.0120".parse().unwrap(),
    );
    assert_eq!(
        smile_codec::from_slice::<(BigInt, BigDecimal)>(&smile_codec::to_vec(&numbers).unwrap())
            .unwrap(),
        numbers
    );
    assert_eq!(
        fj2_jsonb::from_slice::<(BigInt, BigDecimal)>(&fj2_jsonb::to_vec(&numbers).unwrap())
            .unwrap(),
        numbers
    );
    assert_eq!(
        sqlite_jsonb::from_slice::<(BigInt, BigDecimal)>(&sqlite_jsonb::to_vec(&numbers).unwrap())
            .unwrap(),
        numbers
    );
    assert_eq!(
        smile_codec::to_vec(&BigDecimal::new(150, 2)).unwrap(),
        bytes("3a290a01 2a 84 82 002502")
    );
    assert_eq!(
        smile_codec::from_slice::<BigInt>(&smile_codec::to_vec(&7).unwrap()).unwrap(),
        BigInt::from(7)
    );
}
