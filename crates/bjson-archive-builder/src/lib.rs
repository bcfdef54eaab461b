//! Builds mongodump archives for tests, without using the archive writer. This crate is never
//! published.
#![allow(clippy::unwrap_used, clippy::missing_panics_doc, reason = "only tests use it")]

use std::collections::BTreeMap;

const TERMINATOR: [u8; 4] = [0xff; 4];

/// An archive under construction. A name is `db.collection`, or `.oplog`.
#[derive(Debug)]
pub struct ArchiveBuilder {
    bytes: Vec<u8>,
    /// The concatenated documents of each namespace so far.
    data: BTreeMap<String, Vec<u8>>,
}

/// Computes CRC-64/XZ one bit at a time, so that it shares no code with the reader.
pub fn crc64(bytes: &[u8]) -> u64 {
    const POLYNOMIAL: u64 = 0xc96c_5795_d787_0f42;
    let shift = |crc: u64, _| (crc >> 1) ^ ((crc & 1) * POLYNOMIAL);
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u64::from(byte), shift))
}

impl ArchiveBuilder {
    /// Starts an archive from a server of this version, which lists these names and types.
    pub fn new(server_version: &str, collections: &[(&str, &str)]) -> Self {
        let listed: Vec<_> = collections.iter().map(|&(name, kind)| (name, kind, "{}")).collect();
        Self::with_metadata(server_version, &listed)
    }

    /// Like `new`, but also takes each collection's metadata.
    pub fn with_metadata(server_version: &str, collections: &[(&str, &str, &str)]) -> Self {
        let header = format!(
            r#"{{"concurrent_collections":4,"version":"0.1","server_version":"{server_version}","tool_version":"100.9.0"}}"#
        );
        let bytes = [vec![0x6d, 0xe2, 0x99, 0x81], bson_spec::from_json(&header).unwrap()].concat();
        let mut builder = Self { bytes, data: BTreeMap::new() };
        for (name, kind, metadata) in collections {
            builder.header(name, &format!(r#""metadata":{metadata:?},"size":0,"type":"{kind}""#));
        }
        builder.bytes.extend(TERMINATOR);
        builder
    }

    /// Adds a block of documents, given as Extended JSON.
    #[must_use]
    pub fn block(mut self, name: &str, documents: &[&str]) -> Self {
        self.header(name, r#""EOF":false,"CRC":{"$numberLong":"0"}"#);
        for json in documents {
            let document = bson_spec::from_typed_json(json).unwrap();
            self.bytes.extend(&document);
            self.data.entry(name.into()).or_default().extend(document);
        }
        self.bytes.extend(TERMINATOR);
        self
    }

    /// Adds the last block of a collection, which has its checksum.
    #[must_use]
    pub fn end(mut self, name: &str) -> Self {
        let checksum = crc64(self.data.entry(name.into()).or_default()) as i64;
        self.header(name, &format!(r#""EOF":true,"CRC":{{"$numberLong":"{checksum}"}}"#));
        self.bytes.extend(TERMINATOR);
        self
    }

    /// Returns the bytes of the archive.
    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }

    fn header(&mut self, name: &str, fields: &str) {
        let (db, collection) = name.split_once('.').unwrap();
        let json = format!(r#"{{"db":"{db}","collection":"{collection}",{fields}}}"#);
        self.bytes.extend(bson_spec::from_typed_json(&json).unwrap());
    }
}
