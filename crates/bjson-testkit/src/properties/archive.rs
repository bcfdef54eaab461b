//! A mongodump archive yields the same documents for any chunk size, and each document is at its
//! reported offset. A complete archive is rejected if its last bytes are removed. Copying an
//! archive preserves its bytes, and salvaging a damaged one produces a valid archive.

use super::Run;
use super::streams::Trickle;
use crate::corpus;
use anyhow::{Result, ensure};
use bjson::{Format, Operation, Options};
use bjson_archive_builder::ArchiveBuilder;
use bson_spec::archive::Archive;

/// Returns the namespace and offset of each document, and whether the archive is complete.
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

pub(super) fn check(bytes: &[u8], run: &Run) -> Result<()> {
    let whole = read(bytes, usize::MAX)?;
    let in_pieces = read(bytes, bytes.len() % 7 + 1)?;
    ensure!(whole == in_pieces, "{whole:?} at once, but {in_pieces:?} in pieces");
    run.count(whole.0.len());
    if let (_, true) = whole {
        for missing in [1, 4, 5] {
            let (_, is_complete) = read(&bytes[..bytes.len() - missing], usize::MAX)?;
            ensure!(!is_complete, "it is complete without its last {missing} bytes");
        }
    }
    check_copy(bytes, whole.1)
}

fn check_copy(bytes: &[u8], is_complete: bool) -> Result<()> {
    let options = Options::new();
    let mut copy = Vec::new();
    let mut output = options.archive_output(&mut copy);
    let input = options.open(bytes, Some(Format::Bson)).map(|input| input.keep_going(|_| {}));
    let done = input.and_then(|input| input.run(&Operation::convert(), &mut output));
    let summary = match done.and_then(|()| output.finish()) {
        Ok(summary) => summary,
        Err(error) => {
            ensure!(!is_complete, "a complete archive is not copied: {error}");
            return Ok(());
        }
    };
    if bytes.starts_with(&bson_spec::archive::MAGIC) {
        ensure!(is_complete || summary.bad > 0, "its damage is not reported");
        ensure!(summary.bad > 0 || copy == bytes, "its copy is {}", hex::encode(&copy));
    }
    let saved = options.open(&copy[..], None)?.validate()?;
    ensure!(
        saved == summary.written,
        "{saved} documents are saved, but {} were written",
        summary.written
    );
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
