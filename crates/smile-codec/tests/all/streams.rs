//! Headers, end markers, and the tables that documents share.

use crate::{Doc, bytes};
use smile_codec::Options;

fn read(options: &Options, stream: &[u8]) -> Vec<String> {
    options.documents(stream).map(|document| document.to_json()).map(Result::unwrap).collect()
}

#[test]
fn each_document_for_elasticsearch_has_its_header_and_its_separator() {
    let mut writer = smile_codec::Options::new().separate(true).stream_writer(Vec::new());
    (1..3).for_each(|v| writer.serialize(&Doc { v }).unwrap());
    assert_eq!(writer.finish().unwrap(), bytes("3a290a01 fa8076c2fb ff 3a290a01 fa8076c4fb ff"));
}

#[test]
fn the_tables_outlive_an_end_marker_that_no_header_follows() {
    let path =
        concat!(env!("CARGO_MANIFEST_DIR"), "/../../corpus/cases/smile/one-generator-ff.smile");
    let stream = std::fs::read(path).unwrap();
    for options in [Options::new(), Options::new().header(false)] {
        assert_eq!(read(&options, &stream)[1], r#"{"role":"x","user":"b"}"#);
    }
    assert_eq!(read(&Options::new(), &bytes("3a290a03 4061 ff ff 01")), [r#""a""#; 2]);
}

#[test]
fn separate_documents_are_self_contained_with_or_without_headers() {
    let documents = [r#"{"a":1}"#, r#"{"b":{"b":2}}"#];
    for header in [true, false] {
        let options = Options::new().separate(true).header(header);
        let mut writer = options.stream_writer(Vec::new());
        documents.iter().for_each(|json| writer.write_json(json).unwrap());
        assert_eq!(read(&options, &writer.finish().unwrap()), documents);
    }
}

#[test]
fn a_bad_name_affects_only_the_documents_that_use_it() {
    let stream = bytes("3a290a01 fa c061ff c2 fb  fa 8062 c4 fb  fa 41 c6 40 c8 fb");
    let strict: Vec<bool> =
        smile_codec::documents(&*stream).decode().map(|read| read.is_ok()).collect();
    assert_eq!(strict, [false, true, false]);
    assert_eq!(
        read(&Options::new().lossy(true), &stream),
        [r#"{"a�":1}"#, r#"{"b":2}"#, r#"{"b":3,"a�":4}"#]
    );
}
