//! Tests `Deserializer`, `Serializer`, seeds, and the options that apply only to serde.

use crate::Doc;
use bjson::{ErrorKind, Format, Loss};
use bjson_testkit::corpus;
use bson_spec::{BigDecimal, DateTime, Decimal128, ObjectId};
use serde::de::{DeserializeSeed, IntoDeserializer, SeqAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv4Addr};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    id: i32,
    total: BigDecimal,
}

/// Appends the items of an array to an existing `Vec`.
struct AppendTo<'a>(&'a mut Vec<i32>);

impl<'de> DeserializeSeed<'de> for AppendTo<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for AppendTo<'_> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an array of integers")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            self.0.push(item);
        }
        Ok(())
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    inner: Doc<T>,
}

in_each_format!(
    #[test]
    fn serde_ignored_sees_the_unknown_fields() {
        let stored =
            codec::from_json(r#"{"a":[1],"v":{"b":{"c":1},"id":7,"total":19.5}}"#).unwrap();
        let mut deserializer = codec::Deserializer::from_slice(&stored).unwrap();
        let mut ignored = Vec::new();
        let read: Doc<Order> =
            serde_ignored::deserialize(&mut deserializer, |path| ignored.push(path.to_string()))
                .unwrap();
        deserializer.end().unwrap();
        assert_eq!(read.v, Order { id: 7, total: BigDecimal::new(195, 1) });
        assert_eq!(ignored, ["a", "v.b"]);
    }

    #[test]
    fn serde_transcode_goes_both_ways() {
        let json = r#"{"a":[1,-2,2.5,"é\n",null,true,[]],"b":{"c":{}}}"#;
        let mut serializer = codec::Serializer::new(b"before".to_vec());
        serde_transcode::transcode(&mut serde_json::Deserializer::from_str(json), &mut serializer)
            .unwrap();
        let stored = serializer.finish().unwrap();
        let stored = stored.strip_prefix(b"before").unwrap();
        codec::validate(stored).unwrap();

        let mut deserializer = codec::Deserializer::from_slice(stored).unwrap();
        let mut printer = serde_json::Serializer::new(Vec::new());
        serde_transcode::transcode(&mut deserializer, &mut printer).unwrap();
        deserializer.end().unwrap();
        assert_eq!(printer.into_inner(), json.as_bytes());
    }

    #[test]
    fn a_seed_reads_a_view_and_a_value() {
        let stored = codec::from_json(r#"{"v":[2,3],"w":[4,"x"]}"#).unwrap();
        let root = codec::View::new(&stored).unwrap();
        let mut all = vec![1];
        root.get("v").unwrap().unwrap().deserialize_seed(AppendTo(&mut all)).unwrap();
        let value = codec::decode(&stored).unwrap();
        AppendTo(&mut all).deserialize(&value["v"]).unwrap();
        assert_eq!(all, [1, 2, 3, 2, 3]);
        let error = AppendTo(&mut all).deserialize(value["w"].into_deserializer()).unwrap_err();
        assert_eq!(error.path(), "$[1]");
    }

    #[test]
    fn a_deserializer_reads_once_and_ends_only_at_the_end() {
        let stored = codec::to_vec(&Doc { v: 1 }).unwrap();
        let mut deserializer = codec::Deserializer::from_slice(&stored).unwrap();
        assert!(deserializer.end().is_err());
        assert_eq!(Doc::deserialize(&mut deserializer).unwrap(), Doc { v: 1 });
        assert!(Doc::<i32>::deserialize(&mut deserializer).is_err());
        deserializer.end().unwrap();

        let mut deserializer = codec::Deserializer::from_slice(&stored).unwrap();
        let error = Doc::<bool>::deserialize(&mut deserializer).unwrap_err();
        assert_eq!(
            error.to_string(),
            codec::from_slice::<Doc<bool>>(&stored).unwrap_err().to_string()
        );
        assert!(deserializer.end().is_err());

        // In YDB the last section runs to the end, so nothing can follow it.
        if FORMAT != Format::Ydb {
            let longer = [&stored[..], &[0x21]].concat();
            let mut deserializer = codec::Deserializer::from_slice(&longer).unwrap();
            Doc::<i32>::deserialize(&mut deserializer).unwrap();
            assert_eq!(deserializer.end().unwrap_err().kind(), ErrorKind::Trailing);
        }
    }

    #[test]
    fn a_serializer_gives_the_bytes_of_to_vec() {
        fn check<T: Serialize>(options: &codec::Options, value: T) {
            let mut serializer = options.serializer(Vec::new());
            value.serialize(&mut serializer).unwrap();
            let losses = options.append(&value, &mut Vec::new()).unwrap();
            assert_eq!(serializer.losses(), &losses);
            assert_eq!(serializer.finish().unwrap(), options.to_vec(&value).unwrap());
        }
        let lossy = codec::Options::new().lossy(true);
        check(&lossy, Doc { v: (ObjectId::default(), vec![0; 40]) });
        check(&lossy, 7);
        check(&lossy, Some([1, 2]));
        check(&lossy, Ok::<_, ()>(DateTime::from_millis(5)));
        check(&lossy.human_readable(true), Doc { v: Ipv4Addr::LOCALHOST });
    }

    #[test]
    fn a_serializer_never_gives_half_a_document() {
        assert!(codec::Serializer::new(Vec::new()).finish().is_err());

        let mut serializer = codec::Serializer::new(Vec::new());
        serializer.serialize_map(None).unwrap().serialize_entry("a", &1).unwrap();
        assert!(serializer.finish().is_err());

        let cell = std::cell::RefCell::new(1);
        let _borrowed = cell.borrow_mut();
        let mut serializer = codec::Serializer::new(Vec::new());
        let mut members = serializer.serialize_map(None).unwrap();
        assert_eq!(members.serialize_entry("a", &[&cell]).unwrap_err().path(), "$.a[0]");
        assert!(members.end().is_err() && serializer.finish().is_err());
    }

    #[test]
    fn a_second_value_is_a_second_document_where_the_format_has_streams() {
        let mut serializer = codec::Serializer::new(Vec::new());
        Doc { v: 1 }.serialize(&mut serializer).unwrap();
        let second = Doc { v: 2 }.serialize(&mut serializer);
        assert_eq!(second.is_ok(), matches!(FORMAT, Format::Bson | Format::Smile));
        let stored = serializer.finish().unwrap();
        let documents: Vec<Doc<i32>> = match FORMAT {
            Format::Bson => {
                bson_spec::documents(&*stored).deserialize().map(Result::unwrap).collect()
            }
            Format::Smile => {
                smile_codec::documents(&*stored).deserialize().map(Result::unwrap).collect()
            }
            _ => vec![codec::from_slice(&stored).unwrap(), Doc { v: 2 }],
        };
        assert_eq!(documents, [Doc { v: 1 }, Doc { v: 2 }]);
    }

    #[test]
    fn human_readable_applies_to_every_entry_point() {
        let doc = Doc { v: Ipv4Addr::LOCALHOST };
        for readable in [false, true] {
            let options = codec::Options::new().human_readable(readable);
            let stored = options.to_vec(&doc).unwrap();
            let value = options.decode(&stored).unwrap();
            assert_eq!(value["v"].is_string(), readable);
            assert_eq!(options.from_slice::<Doc<Ipv4Addr>>(&stored).unwrap(), doc);
            assert_eq!(options.view(&stored).unwrap().deserialize::<Doc<Ipv4Addr>>().unwrap(), doc);
            assert_eq!(
                Doc::deserialize(&mut options.deserializer(&stored).unwrap()).ok().as_ref(),
                Some(&doc)
            );
            assert_eq!(options.to_value(&doc).unwrap(), value);
            assert_eq!(options.from_value::<Doc<Ipv4Addr>>(&value).unwrap(), doc);
        }
    }

    #[test]
    fn the_values_of_options_follow_the_format() {
        let options = codec::Options::new();
        let doc = Doc {
            v: (
                IpAddr::from(Ipv4Addr::LOCALHOST),
                uuid::Uuid::max(),
                serde_bytes::ByteBuf::from([1]),
            ),
        };
        let stored = codec::to_vec(&doc).unwrap();
        assert_eq!(codec::encode(&options.to_value(&doc).unwrap()).unwrap(), stored);
        assert_eq!(options.from_value(&codec::decode(&stored).unwrap()).ok(), Some(doc));
        assert_eq!(options.to_value(&"root").unwrap(), "root");
        let error = options.to_value(&Doc { v: [BTreeMap::from([([1], 2)])] }).err();
        assert_eq!(
            error.map(|error| (error.kind(), error.path())),
            (FORMAT != Format::Fj2).then(|| (ErrorKind::Loss(Loss::Key), "$.v[0]".into()))
        );
    }

    #[test]
    fn exact_decimals_keep_every_digit_and_the_scale() {
        if FORMAT == Format::Ydb {
            return assert!(codec::to_vec(&Doc { v: BigDecimal::new(i64::MAX, 2) }).is_err());
        }
        let exact = codec::Options::new().exact_decimals(true);
        for text in ["19.90", "0.00000010", "-1234567890123456789.012345670", "5"] {
            let stored = codec::to_vec(&Doc { v: text.parse::<BigDecimal>().unwrap() }).unwrap();
            assert_eq!(
                exact.from_slice::<Doc<rust_decimal::Decimal>>(&stored).unwrap().v.to_string(),
                text
            );
            let ours: Flattened<BigDecimal> = exact.from_slice(&stored).unwrap();
            assert_eq!(ours.inner.v, text.parse().unwrap());
            let ours: Flattened<Decimal128> = exact.from_slice(&stored).unwrap();
            assert_eq!(ours.inner.v, text.parse().unwrap());
            assert_eq!(
                exact.from_slice::<Doc<f64>>(&stored).unwrap().v,
                text.parse::<f64>().unwrap()
            );
        }
        let doubles =
            Flattened { inner: Doc { v: [0.1, 3.0, 1e300, 1e16, 1.5e-7, -0.0, f64::INFINITY] } };
        assert_eq!(exact.from_slice(&codec::to_vec(&doubles).unwrap()).ok(), Some(doubles));
    }

    #[test]
    fn a_finite_number_that_overflows_an_f32_is_an_error() {
        let is_refused = |error: bjson::Error| error.message().contains("too large for an f32");
        let stored = codec::to_vec(&Doc { v: -1e39 }).unwrap();
        assert!(is_refused(codec::from_slice::<Doc<f32>>(&stored).unwrap_err()));
        assert!(is_refused(
            codec::from_value::<Doc<f32>>(&codec::decode(&stored).unwrap()).unwrap_err()
        ));
        let decimal = codec::to_vec(&Doc { v: BigDecimal::new(1, -39) }).unwrap();
        assert!(is_refused(codec::from_slice::<Doc<f32>>(&decimal).unwrap_err()));
        // This is the shortest text of the largest f32. As a double, it is slightly
        // larger.
        let largest = codec::to_vec(&Doc { v: 3.4028235e38 }).unwrap();
        assert_eq!(codec::from_slice::<Doc<f32>>(&largest).unwrap().v, f32::MAX);

        #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
        struct Bits(#[serde(deserialize_with = "bits")] u32);
        fn bits<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
            f32::deserialize(deserializer).map(f32::to_bits)
        }
        let keys = |json| codec::from_slice::<BTreeMap<Bits, u8>>(&codec::from_json(json).unwrap());
        assert!(is_refused(keys(r#"{"1e39":1}"#).unwrap_err()));
        assert_eq!(keys(r#"{"inf":1}"#).unwrap()[&Bits(f32::INFINITY.to_bits())], 1);
    }

    #[test]
    fn a_date_takes_milliseconds_only_from_a_number() {
        let read = |json: &str| {
            let stored = codec::from_json(&format!(r#"{{"v":{json}}}"#)).unwrap();
            codec::from_slice::<Doc<DateTime>>(&stored).map(|doc| doc.v.millis()).ok()
        };
        assert_eq!(read(r#""20200102""#), None);
        assert_eq!(read("20200102"), Some(20_200_102));
        assert_eq!(read(r#""1970-01-01T00:00:01Z""#), Some(1000));
        assert_eq!(read(r#"{"$date":{"$numberLong":"5"}}"#), Some(5));
        assert!(serde_json::from_str::<DateTime>(r#""20200102""#).is_err());
    }
);

fn smile_case(name: &str) -> Vec<u8> {
    std::fs::read(corpus::folder().join("cases/smile").join(name)).unwrap()
}

#[test]
fn a_jackson_address_round_trips_when_human_readable() {
    let stored = smile_case("jackson-inetaddress.smile");
    let options = smile_codec::Options::new().human_readable(true);
    let address: IpAddr = options.from_slice(&stored).unwrap();
    assert_eq!(address, Ipv4Addr::LOCALHOST);
    assert_eq!(options.to_vec(&address).unwrap(), stored);
}

#[test]
fn a_decimal_that_no_double_preserves_arrives_intact_in_a_tagged_enum() {
    #[derive(Deserialize)]
    #[serde(tag = "type")]
    enum Event {
        Pay { amount: BigDecimal },
    }
    let stored = smile_case("tagged-decimal-17-digits.smile");
    let Event::Pay { amount } = smile_codec::from_slice(&stored).unwrap();
    assert_eq!(amount.to_string(), "9999999999999999.9");
    let in_fj2 = fj2_jsonb::encode(&smile_codec::decode(&stored).unwrap()).unwrap();
    let Event::Pay { amount } = fj2_jsonb::from_slice(&in_fj2).unwrap();
    assert_eq!(amount.to_string(), "9999999999999999.9");
}

#[test]
fn our_scalars_pass_through_an_adapter() {
    let doc = Doc {
        v: (ObjectId::from_bytes([7; 12]), DateTime::from_millis(5), bson_spec::value!([1i64])),
    };
    let stored = bson_spec::to_vec(&doc).unwrap();
    let mut deserializer = bson_spec::Deserializer::from_slice(&stored).unwrap();
    let read = serde_ignored::deserialize(&mut deserializer, |path| panic!("{path} is ignored"));
    assert_eq!(read.ok(), Some(doc));
}
