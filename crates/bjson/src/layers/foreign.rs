//! Recognizes unsupported kinds of file by their first bytes. Each error tells the user what to do
//! instead.

use super::compression;
use crate::bytes::Bytes;
use crate::{Error, ErrorKind, Result};

/// The offset of the signature in a tar header, and the POSIX and GNU signatures.
const TAR_OFFSET: usize = 257;
const TAR_MAGICS: [&[u8; 8]; 2] = [b"ustar\x0000", b"ustar  \0"];

/// Returns an error if `bytes` are a recognized but unsupported kind of file.
pub(super) fn refuse(bytes: &mut Bytes<'_>) -> Result<()> {
    Err(if bytes.starts_with(b"\xfd7zXZ\0") {
        packed("compressed with xz", "xz -dc")
    } else if bytes.starts_with(b"BZh") && bytes.sample(10).ends_with(b"1AY&SY") {
        packed("compressed with bzip2", "bzip2 -dc")
    } else if bytes.starts_with(b"\x04\x22\x4d\x18") {
        packed("compressed with LZ4", "lz4 -dc")
    } else if bytes.starts_with(b"PK\x03\x04") && bytes.sample(6).ends_with(&[0]) {
        packed("a zip archive", "unzip -p")
    } else if cfg!(not(feature = "zstd")) && compression::is_zstd(bytes) {
        foreign("compressed with zstd, which needs the zstd feature of bjson")
    } else if bytes.starts_with(b"PAR1\x15") {
        foreign(
            "a Parquet file, and Parquet is only written, not read; DuckDB can turn it into JSON",
        )
    } else if bytes.starts_with(b"version https://git-lfs") {
        foreign("a Git LFS pointer, not the file itself; fetch the file with: git lfs pull")
    } else if bytes.starts_with(b"SQLite format 3\0") {
        foreign(
            "a SQLite database, not one JSONB blob; read a column of it with: \
             sqlite3 FILE 'select quote(COLUMN) from TABLE' | bjson convert --hex --rows",
        )
    } else {
        return Ok(());
    })
}

/// Returns an error if `bytes` are a tar file. This needs a long lookahead, so it is called only
/// during detection.
pub(crate) fn refuse_tar(bytes: &mut Bytes<'_>) -> Result<()> {
    let start = bytes.arrived(TAR_OFFSET + 8);
    let magic = start.get(TAR_OFFSET..).and_then(<[u8]>::first_chunk);
    // A tar file starts with a zero-padded name, unlike a document that contains a tar file.
    let is_tar = magic.is_some_and(|magic| TAR_MAGICS.contains(&magic))
        && start[..100].iter().skip_while(|&&byte| byte != 0).all(|&byte| byte == 0);
    if is_tar { Err(packed("a tar archive", "tar -xOf")) } else { Ok(()) }
}

fn foreign(what: &str) -> Error {
    Error::new(ErrorKind::Invalid, format!("the input is {what}"))
}

fn packed(what: &str, command: &str) -> Error {
    foreign(&format!(
        "{what}, which bjson cannot open; unpack it with: {command} FILE | bjson convert"
    ))
}
