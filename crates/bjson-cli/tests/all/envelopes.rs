//! Tests the envelopes that real files have around their documents.

use crate::{JSON, bjson, case, gzip, stored};
use bjson_archive_builder::ArchiveBuilder;
use flate2::{Compression, Crc, write::DeflateEncoder};
use std::io::Write;

fn archive() -> Vec<u8> {
    ArchiveBuilder::new("5.0.0", &[("shop.orders", ""), ("shop.ticks", "timeseries")])
        .block("shop.orders", &[r#"{"n":1}"#])
        .block("shop.system.buckets.ticks", &[r#"{"t":1}"#])
        .block("shop.orders", &[r#"{"n":2}"#])
        .end("shop.orders")
        .end("shop.system.buckets.ticks")
        .finish()
}

#[test]
fn an_archive_gives_the_collection_that_is_picked() {
    for bytes in [archive(), gzip(&archive()), zstd::encode_all(&archive()[..], 0).unwrap()] {
        assert_eq!(bjson("get $.n --collection shop.orders", &bytes).text(), "1\n2");
        assert_eq!(bjson("--collection shop.system.buckets.ticks", &bytes).text(), r#"{"t":1}"#);
        assert_eq!(bjson("validate", &bytes).text(), "valid bson, 3 documents");
        assert_eq!(
            bjson("detect", &bytes).fails(0, &["mongodump archive", "shop.orders"]).lines(),
            "bson"
        );
        for arguments in
            ["convert", "inspect", "query $", "edit remove $.n", "convert --collection shop.none"]
        {
            bjson(arguments, &bytes)
                .fails(1, &["shop.orders, shop.system.buckets.ticks", "--collection"]);
        }
    }
    let dump = bjson("inspect --collection shop.orders", archive()).text();
    assert!(dump.starts_with("# mongodump archive") && dump.contains("# collection shop.orders"));
    bjson("convert --collection shop.orders", JSON).fails(1, &["not a mongodump archive"]);
}

#[test]
fn the_only_collection_needs_no_name_and_damage_is_an_error() {
    let mut only = ArchiveBuilder::new("7.0.0", &[("a.b", "")])
        .block("a.b", &[r#"{"s":"abc"}"#])
        .end("a.b")
        .finish();
    assert_eq!(bjson("convert", &only).text(), r#"{"s":"abc"}"#);
    bjson("edit set $.s 1", &only).fails(0, &["bare bson"]);
    bjson("convert", &only[..only.len() - 30]).fails(1, &["cut off"]);
    let at = only.windows(3).position(|window| window == b"abc").unwrap();
    only[at] = b'x';
    for command in ["convert", "validate"] {
        bjson(command, &only).fails(1, &["checksum"]);
    }
}

fn frame(name: &str) -> Vec<u8> {
    let payloads = case("fj2/java-payloads.jsonl");
    let test = format!("@.name == 'frame/{name}'");
    hex::decode(crate::bjson_with(&["get", "$.hex", "--raw", "--where", &test], payloads).text())
        .unwrap()
}

#[test]
fn each_dubbo_frame_is_a_document() {
    let frames = ["request", "response_error", "heartbeat_request"].map(frame).concat();
    assert_eq!(bjson("validate", &frames).text(), "valid fj2, 3 documents");
    bjson("detect", &frames).fails(0, &["Dubbo"]);
    assert!(bjson("inspect", &frames).text().starts_with("# Dubbo frames"));
    assert_eq!(bjson("query $.method", &frames).text(), r#""place""#);
    assert_eq!(bjson("query $.error --hex", hex::encode(&frames)).text(), r#""no such service""#);
    assert_eq!(
        bjson("convert", &frames[..frames.len() - 2])
            .fails(1, &["Dubbo", "document 3"])
            .lines()
            .lines()
            .count(),
        2
    );
    let mut hessian = frames.clone();
    hessian[2] = 0xc2;
    bjson("convert", &hessian).fails(1, &["hessian2"]);
    assert_eq!(
        bjson("--keep-going", &hessian).fails(1, &["1 bad document"]).lines().lines().count(),
        2
    );
    let edited = bjson("edit set $.id 9", &frames).fails(0, &["bare fj2"]).out;
    assert_eq!(bjson("get $.id", edited).text(), "9\n9\n9");
}

#[test]
fn a_bson_document_that_starts_like_a_frame_is_bson() {
    let document = stored("bson", &format!(r#"{{"":"{}"}}"#, "\\u0000".repeat(0x17_bbda - 12)));
    assert_eq!(
        (&document[..3], bjson("detect", &document).text()),
        (&[0xda, 0xbb, 0x17][..], "bson".into())
    );
}

fn lucene(codec: &str, content: &[u8]) -> Vec<u8> {
    let kind: &[u8] = if codec == "state" { &[0, 0, 0, 1] } else { &[] };
    let header =
        [&[0x3f, 0xd7, 0x6c, 0x17, codec.len() as u8], codec.as_bytes(), &[0, 0, 0, 1], kind]
            .concat();
    let mut file = [&header, content, &[0xc0, 0x28, 0x93, 0xe8, 0, 0, 0, 0]].concat();
    let mut crc = Crc::new();
    crc.update(&file);
    file.extend(u64::from(crc.sum()).to_be_bytes());
    file
}

#[test]
fn state_and_snapshot_files_open_and_their_checksum_is_checked() {
    let smile = stored("smile", JSON);
    let mut deflater = DeflateEncoder::new(b"DFL\0".to_vec(), Compression::fast());
    deflater.write_all(&smile).unwrap();
    for file in [
        lucene("state", &smile),
        lucene("snapshot", &smile),
        lucene("snapshot", &[b"ZSTD\0".into(), zstd::encode_all(&smile[..], 0).unwrap()].concat()),
        lucene("metadata", &deflater.finish().unwrap()),
    ] {
        assert_eq!(bjson("convert", &file).text(), JSON);
        assert_eq!(bjson("detect", &file).fails(0, &["Lucene"]).lines(), "smile");
        bjson("convert", &file[..file.len() - 1]).fails(1, &["cut off"]);
        let mut damaged = file.clone();
        damaged[30] ^= 1;
        assert!(bjson("convert", damaged).fails(1, &["checksum"]).out.is_empty());
    }
    assert!(bjson("inspect", lucene("state", &smile)).text().contains("\n00000012  3a 29 0a"));
    bjson("convert", lucene("segments", &[7; 40])).fails(1, &["index file", "segments"]);
}

#[test]
fn zstd_is_opened_like_gzip() {
    let zipped = zstd::encode_all(JSON.as_bytes(), 0).unwrap();
    assert_eq!(bjson("convert", zipped.repeat(2)).text(), [JSON; 2].join("\n"));
    bjson("detect", &zipped).fails(0, &["zstd"]);
    bjson("convert", &zipped[..zipped.len() - 5]).fails(1, &["zstd", "cut off"]);
}

#[test]
fn the_documents_before_a_cut_in_the_compression_are_printed() {
    let lines: String = (0..5000).map(|n| format!("{{\"n\":{n}}}\n")).collect();
    let zipped = gzip(&stored("bson", &lines));
    let outcome = bjson("convert", &zipped[..zipped.len() / 2]).fails(1, &["gzip", "cut off"]);
    assert!(outcome.out.len() > 1000 && lines.as_bytes().starts_with(&outcome.out));
}

#[test]
fn unsupported_files_are_identified_with_a_hint() {
    let tar = [&b"dump.bson"[..], &[0; 248], b"ustar\x0000", &[0; 247]].concat();
    for (start, words) in [
        (&b"\xfd7zXZ\0\0\x04"[..], ["xz", "xz -dc"]),
        (b"BZh91AY&SY..", ["bzip2", "bzip2 -dc"]),
        (b"\x04\x22\x4d\x18\x64\x40", ["LZ4", "lz4 -dc"]),
        (b"PK\x03\x04\x14\0\0\0", ["zip", "unzip"]),
        (&tar, ["tar", "tar -x"]),
        (b"version https://git-lfs.example/spec/v1\noid sha256:00\n", ["Git LFS", "git lfs pull"]),
        (
            b"SQLite format 3\0\x10\0",
            ["sqlite3 FILE 'select quote(", "| bjson convert --hex --rows"],
        ),
    ] {
        for command in ["convert", "detect", "inspect", "validate"] {
            bjson(command, start).fails(1, &words);
        }
        bjson("convert", gzip(start)).fails(1, &words);
    }
}

#[test]
fn the_answers_of_a_default_dubbo_provider_are_read_from_any_start() {
    let capture = crate::case("fj2/dubbo-3.3-default-responses.bin");
    assert_eq!(bjson("query $.status", &capture).text(), "20\n20\n70\n40\n40\n20");
    for (start, from) in [(1, ""), (16, ""), (30, " --from fj2")] {
        let ids = bjson(&format!("get $.id --keep-going{from}"), &capture[start..]);
        assert_eq!(ids.fails(1, &["da bb"]).lines(), "2\n3\n4\n5\n6\n99");
    }
    bjson("get $.id", &capture[16..]).fails(1, &["Dubbo", "da bb"]);

    // A valid document that merely contains frames is not a capture.
    let mut holder = vec![0x91, 0x44];
    holder.extend(u16::try_from(capture.len()).unwrap().to_be_bytes());
    holder.extend(&capture);
    assert!(bjson("convert --from fj2", holder).text().starts_with(r#"{"$binary""#));
}

#[test]
fn files_that_opensearch_wrote_open() {
    let get =
        |path: &str, name: &str| crate::on_case(&format!("get {path} --plain smile/{name}")).text();
    for name in ["opensearch-deflate.dat", "opensearch-zstd.dat"] {
        assert_eq!(get("$.shop.aliases.cheap.filter", name), r#"{"range":{"price":{"lt":5}}}"#);
    }
    let mappings = get("$.shop.mappings[0]", "opensearch-index-state.st");
    assert_eq!(bjson("get $._doc.properties.n --base64", mappings).text(), r#"{"type":"long"}"#);
    for name in ["opensearch-deflate.dat", "opensearch-zstd.dat", "opensearch-index-state.st"] {
        assert_eq!(
            crate::on_case(&format!("validate smile/{name}")).text(),
            "valid smile, 1 document"
        );
    }
}

#[test]
fn a_damaged_state_file_is_read_only_when_asked() {
    let file = lucene("state", &stored("smile", JSON));
    let mut flipped = file.clone();
    *flipped.last_mut().unwrap() ^= 1;
    for damaged in [&flipped[..], &file[..file.len() - 3], &file[..file.len() - 13]] {
        assert_eq!(bjson("convert", damaged).fails(1, &["checksum"]).lines(), "");
        assert_eq!(bjson("--keep-going", damaged).fails(1, &["checksum", "1 error"]).lines(), JSON);
    }
}

#[test]
fn compression_may_be_nested_and_padded() {
    let zstd = |bytes: &[u8]| zstd::encode_all(bytes, 0).unwrap();
    let json = JSON.as_bytes();
    for bytes in [gzip(&zstd(json)), zstd(&gzip(&gzip(json))), zstd(json)] {
        for padding in [&b""[..], &[0; 700], b"\n"] {
            assert_eq!(bjson("convert", [&bytes, padding].concat()).text(), JSON);
        }
        assert_eq!(
            bjson("convert", [&bytes, &b"\0junk that follows"[..]].concat())
                .fails(1, &["damaged"])
                .lines(),
            JSON
        );
    }
}

#[test]
fn a_bson_document_that_starts_like_deflate_is_bson() {
    let document = stored("bson", &format!(r#"{{"":{{"a":"{}"}}}}"#, "x".repeat(0x4c_4644 - 20)));
    assert_eq!((&document[..4], bjson("detect", &document).text()), (&b"DFL\0"[..], "bson".into()));
}

#[test]
fn a_zstd_window_that_is_too_large_is_not_called_damage() {
    // The magic, no flags, a window of 1 GiB, and an empty last block.
    let frame = [0x28, 0xb5, 0x2f, 0xfd, 0, 20 << 3, 1, 0, 0];
    bjson("convert", frame).fails(1, &["window", "--long=31"]);
}
