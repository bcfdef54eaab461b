//! A mongodump archive gives the same documents in pieces of any size, each lies at its offset, and
//! an archive that is complete is refused once it has lost its last bytes.

use super::streams::Trickle;
use crate::archive_builder::ArchiveBuilder;
use crate::corpus;
use anyhow::{Result, ensure};
use bjson::Format;
use bson_spec::archive::Archive;

/// The name and the offset of each document, and whether the archive is complete.
fn read(bytes: &[u8], piece_size: usize) -> Result<(Vec<(String, u64)>, bool)> {
    let mut found = Vec::new();
    let Ok(mut archive) = Archive::new(Trickle(bytes, piece_size)) else {
        return Ok((found, false));
    };
    loop {
        let (namespace, document) = match archive.next_document() {
            Ok(Some(next)) => next,
            end => return Ok((found, end.is_ok())),
        };
        let offset = document.offset();
        ensure!(bytes[offset as usize..].starts_with(document.bytes()), "no document at {offset}");
        ensure!(document.validate().is_ok() == bson_spec::validate(document.bytes()).is_ok());
        found.push((namespace.to_string(), offset));
    }
}

pub(super) fn check(bytes: &[u8]) -> Result<()> {
    let whole = read(bytes, usize::MAX)?;
    let in_pieces = read(bytes, bytes.len() % 7 + 1)?;
    ensure!(whole == in_pieces, "{whole:?} at once, but {in_pieces:?} in pieces");
    if let (_, true) = whole {
        for missing in [1, 4, 5] {
            let (_, is_complete) = read(&bytes[..bytes.len() - missing], usize::MAX)?;
            ensure!(!is_complete, "it is complete without its last {missing} bytes");
        }
    }
    Ok(())
}

pub(super) fn seeds() -> Result<Vec<Vec<u8>>> {
    let cases = corpus::cases(&corpus::folder(), Format::Bson, "values")?;
    let archives = cases.iter().flat_map(|case| {
        [("", "a.b"), ("timeseries", "a.system.buckets.b")].map(|(kind, name)| {
            let builder = ArchiveBuilder::new("5", &[("a.b", kind)]);
            builder.block(name, &[case.value.get()]).end(name).finish()
        })
    });
    Ok(archives.collect())
}
