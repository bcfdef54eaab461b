use bjson::{ErrorKind, Format, Kind, Loss};
use jiff::{Timestamp, ZonedDateTime, civil};
use serde::{Deserialize, Serialize};

in_each_format!(
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Foreign {
        #[serde(with = "codec::native")]
        a: uuid::Uuid,
        #[serde(with = "codec::native")]
        b: Timestamp,
        #[serde(with = "codec::native")]
        c: civil::Date,
        #[serde(with = "codec::native")]
        d: num_bigint::BigInt,
        #[serde(with = "codec::native")]
        e: Option<civil::Time>,
        #[serde(with = "codec::native")]
        f: Vec<civil::DateTime>,
        #[serde(with = "codec::native")]
        g: Vec<ZonedDateTime>,
    }

    fn foreign() -> Foreign {
        Foreign {
            a: uuid::Uuid::from_bytes([0xab; 16]),
            b: Timestamp::from_millisecond(-1500).unwrap(),
            c: civil::date(-44, 3, 15),
            d: (-7).into(),
            e: Some(civil::time(1, 2, 3, 4)),
            f: vec![civil::date(2020, 1, 2).at(3, 4, 5, 0)],
            g: ["2020-01-02T03:04:05+08:00[Asia/Shanghai]", "2020-01-02T03:04:05-03:30[-03:30]"]
                .map(|text| text.parse().unwrap())
                .into(),
        }
    }

    #[test]
    fn foreign_types_take_the_native_type_or_text_and_come_back() {
        let stored = codec::to_vec(&foreign()).unwrap();
        assert_eq!(codec::from_slice::<Foreign>(&stored).unwrap(), foreign());
        let value = codec::decode(&stored).unwrap();
        let expected = match FORMAT {
            Format::Bson => [Kind::Bytes, Kind::DateTime, Kind::String],
            Format::Smile => [Kind::Bytes, Kind::String, Kind::String],
            Format::Fj2 => [Kind::Bytes, Kind::Instant, Kind::LocalDate],
            _ => [Kind::String; 3],
        };
        assert_eq!(["a", "b", "c"].map(|key| value[key].kind()), expected);
        assert_eq!(value.to_string().contains(r#""subType":"04""#), FORMAT == Format::Bson);
        assert_eq!(
            serde_json::from_str::<Foreign>(&serde_json::to_string(&foreign()).unwrap()).unwrap(),
            foreign()
        );
    }

    #[test]
    fn what_a_format_would_round_is_still_refused() {
        let lost = |value: Foreign| codec::to_vec(&value).err().map(|error| error.kind());
        let nanos = lost(Foreign { b: Timestamp::from_nanosecond(1).unwrap(), ..foreign() });
        assert_eq!(
            nanos,
            (FORMAT == Format::Bson).then_some(ErrorKind::Loss(Loss::SubMillisecond))
        );
        let wide = lost(Foreign { d: u128::MAX.into(), ..foreign() });
        assert_eq!(
            wide,
            matches!(FORMAT, Format::Bson | Format::Ydb).then_some(ErrorKind::Loss(Loss::Integer))
        );
        let repeated_hour = "2024-11-03T01:30:00-05:00[America/New_York]".parse().unwrap();
        assert_eq!(
            lost(Foreign { g: vec![repeated_hour], ..foreign() }),
            Some(ErrorKind::Mismatch)
        );
    }
);
