//! serde on readers and writers.

use crate::Doc;
use bjson::{ErrorKind, Format};
use serde::{Deserialize, Serialize};
use std::io::{BufReader, Cursor, Read};

in_each_format!(
    #[test]
    fn a_serializer_writes_each_document_as_it_ends() {
        let mut serializer = codec::Serializer::from_writer(Cursor::new(Vec::new()));
        Doc { v: 1 }.serialize(&mut serializer).unwrap();
        let stored = codec::to_vec(&Doc { v: 1 }).unwrap();
        assert_eq!(serializer.get_ref().get_ref(), &stored);

        let cell = std::cell::RefCell::new(1);
        let _borrowed = cell.borrow_mut();
        assert!(Doc { v: &cell }.serialize(&mut serializer).is_err());
        assert_eq!(serializer.into_inner().into_inner(), stored);

        let mut full = codec::Serializer::from_writer(Cursor::new([0; 2]));
        assert_eq!(Doc { v: 1 }.serialize(&mut full).unwrap_err().kind(), ErrorKind::Io);
        assert!(full.finish().is_err());
    }

    #[test]
    fn a_deserializer_reads_the_one_document_of_a_reader() {
        let stored = codec::to_vec(&Doc { v: "tea" }).unwrap();
        let mut deserializer = codec::Deserializer::from_reader(Cursor::new(&stored)).unwrap();
        assert!(deserializer.end().is_err());
        assert_eq!(Doc::<String>::deserialize(&mut deserializer).unwrap().v, "tea");
        let again = Doc::<String>::deserialize(&mut deserializer).unwrap_err();
        assert!(again.message().contains("`documents`"), "{again}");
        deserializer.end().unwrap();
        assert_eq!(deserializer.into_inner().position(), stored.len() as u64);

        // In YDB the last section runs to the end, so nothing can follow it.
        if FORMAT != Format::Ydb {
            let mut longer =
                codec::Deserializer::from_reader(Read::chain(&stored[..], &[0x21][..])).unwrap();
            Doc::<String>::deserialize(&mut longer).unwrap();
            assert_eq!(longer.end().unwrap_err().kind(), ErrorKind::Trailing);
        }
    }
);

macro_rules! read_one_tests {
    ($($name:ident: $options:expr,)*) => {$(
        #[test]
        fn $name() {
            let options = $options;
            let texts = ["a".to_string(), "b".repeat(5000), "c".into()];
            let stored = texts.each_ref().map(|v| options.to_vec(&Doc { v }).unwrap());
            let stream = stored.concat();
            for capacity in [1, 3, 64, 1 << 16] {
                let mut reader = BufReader::with_capacity(capacity, stream.as_slice());
                assert!(options.read_one::<Doc<i32>>(&mut reader).is_err());
                assert_eq!(options.read_one::<Doc<String>>(&mut reader).unwrap().unwrap().v, texts[1]);
                let mut rest = Vec::new();
                reader.read_to_end(&mut rest).unwrap();
                assert_eq!(rest, stored[2]);
                assert_eq!(options.read_one::<Doc<String>>(&mut reader).unwrap(), None);
            }
            let cut_off = options.read_one::<Doc<String>>(&mut &stored[1][..100]).unwrap_err();
            assert_eq!(cut_off.kind(), ErrorKind::Truncated);
        }
    )*};
}

read_one_tests! {
    read_one_stops_after_a_bson_document: bson_spec::Options::new(),
    read_one_stops_after_a_smile_document: smile_codec::Options::new(),
    read_one_stops_after_a_fastjson2_document: fj2_jsonb::Options::new().length_prefix(true),
}

#[test]
fn read_one_takes_only_smile_documents_that_have_their_own_header() {
    let stream = |options: smile_codec::Options| {
        let mut writer = options.stream_writer(Vec::new());
        [1, 2].iter().try_for_each(|v| writer.serialize(&Doc { v })).unwrap();
        writer.finish().unwrap()
    };
    let separate = stream(smile_codec::Options::new().separate(true));
    let mut reader = separate.as_slice();
    let all: Vec<Doc<i32>> =
        std::iter::from_fn(|| smile_codec::read_one(&mut reader).unwrap()).collect();
    assert_eq!(all, [Doc { v: 1 }, Doc { v: 2 }]);

    let shared = stream(smile_codec::Options::new());
    let mut reader = shared.as_slice();
    assert_eq!(smile_codec::read_one(&mut reader).unwrap(), Some(Doc { v: 1 }));
    let error = smile_codec::read_one::<Doc<i32>>(&mut reader).unwrap_err();
    assert!(error.message().contains("documents"), "{error}");
}

#[test]
fn bytes_that_are_not_a_length_get_no_advice_to_raise_the_limit() {
    for tail in ["TAIL", "TAILS AND MORE"] {
        let error = bson_spec::read_one::<Doc<i32>>(&mut tail.as_bytes()).unwrap_err();
        assert!(error.message().contains("cut off or damaged"), "{error}");
    }
    let mut serializer = fj2_jsonb::Serializer::from_writer(Vec::new());
    Doc { v: 1 }.serialize(&mut serializer).unwrap();
    let second = Doc { v: 1 }.serialize(&mut serializer).unwrap_err();
    let read = fj2_jsonb::read_one::<Doc<i32>>(&mut &serializer.into_inner()[..]).unwrap_err();
    for error in [second, read] {
        assert!(error.message().contains("length_prefix"), "{error}");
    }
}
