use bjson_archive_builder::{ArchiveBuilder, crc64};
use bson_spec::archive::Archive;
use bson_spec::{ErrorKind, Limit, Limits, Options};
use std::io::{self, Read};

/// Two collections whose blocks alternate, a time series, a view and the oplog.
fn sample() -> Vec<u8> {
    let listed = [
        ("shop.orders", ""),
        ("shop.users", ""),
        ("shop.load", "timeseries"),
        ("shop.paid", "view"),
        (".oplog", ""),
    ];
    ArchiveBuilder::new("5.0.3", &listed)
        .block("shop.orders", &[r#"{"n":1}"#, r#"{"n":2}"#])
        .block("shop.users", &[r#"{"name":"ann"}"#])
        .block("shop.orders", &[])
        .block("shop.orders", &[r#"{"n":3}"#])
        .end("shop.users")
        .end("shop.paid")
        .block("shop.system.buckets.load", &[r#"{"data":{}}"#])
        .end("shop.system.buckets.load")
        .end("shop.orders")
        .block(".oplog", &[r#"{"op":"n"}"#])
        .end(".oplog")
        .finish()
}

fn read_all(reader: impl Read) -> bson_spec::Result<Vec<String>> {
    let mut archive = Archive::new(reader)?;
    let mut lines = Vec::new();
    while let Some((namespace, document)) = archive.next_document()? {
        lines.push(format!("{namespace} {}", document.to_json()?));
    }
    Ok(lines)
}

#[test]
fn each_document_has_its_namespace_and_offset() {
    let bytes = sample();
    let expected = [
        r#"shop.orders {"n":1}"#,
        r#"shop.orders {"n":2}"#,
        r#"shop.users {"name":"ann"}"#,
        r#"shop.orders {"n":3}"#,
        r#"shop.system.buckets.load {"data":{}}"#,
        r#"oplog {"op":"n"}"#,
    ];
    assert_eq!(read_all(&*bytes).unwrap(), expected);
    let mut archive = Archive::new(&*bytes).unwrap();
    for number in 1..=6 {
        let (_, document) = archive.next_document().unwrap().unwrap();
        assert_eq!(document.number(), number);
        assert!(bytes[document.offset() as usize..].starts_with(document.bytes()));
    }
}

#[test]
fn the_collections_are_listed_before_any_document_is_read() {
    let bytes = sample();
    let archive = Archive::new(&*bytes).unwrap();
    assert_eq!((archive.server_version(), archive.tool_version()), ("5.0.3", "100.9.0"));
    let names = archive.collections().iter().map(|listed| listed.data_namespace.to_string());
    assert!(names.eq([
        "shop.orders",
        "shop.users",
        "shop.system.buckets.load",
        "shop.paid",
        "oplog"
    ]));
    let series = &archive.collections()[2];
    assert_eq!(series.namespace.collection, "load");
    assert_eq!((&*series.kind, &*series.metadata), ("timeseries", "{}"));
}

#[test]
fn a_time_series_from_a_recent_server_keeps_its_own_name() {
    for version in ["8.3.0", "10.0.1"] {
        let builder = ArchiveBuilder::new(version, &[("a.load", "timeseries")]);
        let bytes = builder.block("a.load", &["{}"]).end("a.load").finish();
        let archive = Archive::new(&*bytes).unwrap();
        assert_eq!(archive.collections()[0].data_namespace.to_string(), "a.load");
        assert_eq!(read_all(&*bytes).unwrap(), ["a.load {}"]);
    }
}

#[test]
fn an_archive_that_is_cut_off_anywhere_is_an_error() {
    let bytes = sample();
    for len in 0..bytes.len() {
        let error = read_all(&bytes[..len]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Truncated, "{len}: {error}");
        assert!(error.message().contains("cut off"), "{len}: {error}");
    }
}

#[test]
fn a_changed_value_fails_the_checksum_of_its_collection() {
    assert_eq!(crc64(b"123456789"), 0x995d_c9bb_df19_39fa);
    let mut bytes = sample();
    let at = bytes.windows(3).position(|word| word == b"ann").unwrap();
    bytes[at] = b'A';
    let error = read_all(&*bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert!(error.message().contains("checksum of shop.users"), "{error}");
}

#[test]
fn misplaced_blocks_and_other_files_are_rejected() {
    let start = || ArchiveBuilder::new("7.0.0", &[("a.b", "")]);
    let complete = start().end("a.b").finish();
    let document = bson_spec::from_json("{}").unwrap();
    for (bytes, cause) in [
        (start().end("a.b").block("a.b", &["{}"]).finish(), "follows its last one"),
        (start().end("a.b").block("a.c", &["{}"]).finish(), "end of the collection a.c"),
        ([&complete[..], &[0xff; 4]].concat(), "no header"),
        ([&complete[..complete.len() - 4], &document].concat(), "is not empty"),
        ([&complete[..], &document].concat(), "names no collection"),
        (document.clone(), "not a mongodump archive"),
    ] {
        let error = read_all(&*bytes).unwrap_err();
        assert!(error.message().contains(cause), "{cause}: {error}");
    }
    assert!(read_all(&*complete).unwrap().is_empty());
    assert!(bson_spec::validate(&complete).unwrap_err().message().contains("mongodump archive"));
}

#[test]
fn the_document_limit_bounds_each_document_and_the_list() {
    let options = Options::new().limits(Limits::new().with_document(1000));
    let long = format!(r#"{{"s":"{}"}}"#, "x".repeat(1000));
    let bytes = ArchiveBuilder::new("7.0.0", &[("a.b", "")]).block("a.b", &[&long]).finish();
    let error = Archive::with_options(&*bytes, &options).unwrap().next_document().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Document));

    let bytes = ArchiveBuilder::new("7.0.0", &[("a.b", ""); 100]).finish();
    let error = Archive::with_options(&*bytes, &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Document));
}

/// A reader that repeats some bytes forever.
struct Cycle(io::Cursor<Vec<u8>>);

impl Read for Cycle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.position() == self.0.get_ref().len() as u64 {
            self.0.set_position(0);
        }
        self.0.read(buffer)
    }
}

#[test]
fn an_endless_block_is_read_in_bounded_memory() {
    let mut start = ArchiveBuilder::new("7.0.0", &[("a.b", "")]).block("a.b", &[]).finish();
    start.truncate(start.len() - 4);
    let document = bson_spec::from_json(&format!(r#"{{"s":"{}"}}"#, "x".repeat(5000))).unwrap();
    let memory = allocation_counter::measure(|| {
        let mut archive = Archive::new(start.chain(Cycle(io::Cursor::new(document)))).unwrap();
        for _ in 0..2000 {
            assert!(archive.next_document().unwrap().is_some());
        }
    });
    assert!(memory.bytes_max < 1 << 19, "{memory:?}");
}
