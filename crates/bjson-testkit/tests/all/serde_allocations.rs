//! IDs, dates, decimals and bytes pass through serde without allocating.

use bjson::Format;
use bson_spec::{BigDecimal, Binary, DateTime, Decimal128, Instant, ObjectId, native};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::fmt::Debug;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Payment {
    id: ObjectId,
    paid: DateTime,
    total: Decimal128,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Foreign {
    #[serde(with = "native")]
    id: uuid::Uuid,
    #[serde(with = "native")]
    paid: chrono::DateTime<chrono::Utc>,
    #[serde(with = "native")]
    day: chrono::NaiveDate,
    #[serde(with = "native")]
    total: rust_decimal::Decimal,
}

fn allocations(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).count_total
}

in_each_format!(
    /// Returns the allocations per value for writing and for reading, measured by adding 30 values
    /// to an array.
    ///
    /// Rounding down excludes a writer's tables, which grow a few times. Losses are allowed, so
    /// that a format without ObjectIds or dates stores their text instead.
    fn per_value<T: Serialize + DeserializeOwned + PartialEq + Debug>(
        make: impl Fn() -> T,
    ) -> (u64, u64) {
        fn count<T: Serialize + DeserializeOwned + PartialEq + Debug>(v: T) -> (u64, u64) {
            let options = codec::Options::new().lossy(true);
            let doc = crate::Doc { v };
            let mut stored = Vec::with_capacity(1 << 16);
            let writing = allocations(|| drop(options.append(&doc, &mut stored).unwrap()));
            (
                writing,
                allocations(|| {
                    assert_eq!(options.from_slice::<crate::Doc<T>>(&stored).unwrap(), doc)
                }),
            )
        }
        let few = count([(); 2].map(|()| make()));
        let many = count([(); 32].map(|()| make()));
        ((many.0 - few.0) / 30, (many.1 - few.1) / 30)
    }

    #[test]
    fn our_scalars_cost_no_allocation() {
        let payment = || Payment {
            id: ObjectId::from_bytes([7; 12]),
            paid: DateTime::from_millis(1_704_164_645_123),
            total: "19.95".parse().unwrap(),
        };
        assert_eq!(per_value(payment), (0, 0));
        assert_eq!(per_value(|| Instant::new(1_704_164_645, 123_000_000).unwrap()), (0, 0));
    }

    #[test]
    fn the_scalars_of_other_crates_cost_no_allocation() {
        let foreign = || Foreign {
            id: uuid::Uuid::max(),
            paid: "2024-01-02T03:04:05.123Z".parse().unwrap(),
            day: "2024-01-02".parse().unwrap(),
            total: rust_decimal::Decimal::new(1990, 2),
        };
        assert_eq!(per_value(foreign), (0, 0));
    }

    #[test]
    fn a_type_that_owns_bytes_allocates_only_those() {
        assert_eq!(per_value(|| BigDecimal::new(1995, 2)), (0, 0));
        assert_eq!(per_value(|| serde_bytes::ByteArray::new([1, 200])), (0, 0));
        if !matches!(FORMAT, Format::Sqlite | Format::Ydb) {
            assert_eq!(per_value(|| Binary::new(0, [1, 200])), (0, 1));
        }
    }
);
