use crate::Doc;
use bson_spec::{ErrorKind, Limit, Limits, Options};

fn document() -> Vec<u8> {
    bson_spec::to_vec(&Doc { v: "text" }).unwrap()
}

/// Returns the number of valid documents and the error that follows them.
fn read(options: &Options, dump: &[u8]) -> (usize, bson_spec::Error) {
    let mut results: Vec<_> = options.documents(dump).decode().collect();
    let error = results.pop().unwrap().unwrap_err();
    (results.len(), error)
}

#[test]
fn a_broken_length_says_that_the_file_is_cut_off_or_damaged() {
    let with_length = |len: u32| [&len.to_le_bytes(), &document()[4..], &document()].concat();
    for (tail, kind) in [
        (document()[..2].to_vec(), ErrorKind::Truncated),
        (document()[..10].to_vec(), ErrorKind::Truncated),
        (with_length(1000), ErrorKind::Truncated),
        (vec![0; 16], ErrorKind::Invalid),
        (with_length(u32::MAX), ErrorKind::Invalid),
        (with_length(100 << 20), ErrorKind::Invalid),
        (with_length(0x7000_0000), ErrorKind::Invalid),
        (b"some text that is not BSON".to_vec(), ErrorKind::Invalid),
    ] {
        let (valid, error) = read(&Options::new(), &[document(), tail].concat());
        assert_eq!((valid, error.kind()), (1, kind), "{error}");
        assert_eq!(error.offset(), Some(document().len() as u64));
        assert!(error.message().contains("cut off or damaged"), "{error}");
    }
}

#[test]
fn a_valid_document_over_the_limit_is_not_reported_as_damaged() {
    let options = Options::new().limits(Limits::new().with_document(100));
    for len in [200, 200_000] {
        let dump = bson_spec::to_vec(&Doc { v: "x".repeat(len) }).unwrap();
        assert_eq!(read(&options, &dump).1.kind(), ErrorKind::Limit(Limit::Document));
    }
}
