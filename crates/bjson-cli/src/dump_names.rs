//! The names that `mongodump` uses for the files in its folder.

use anyhow::{Result, ensure};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use bjson::bson_spec::archive::{Header, Namespace};
use sha1::{Digest, Sha1};
use std::path::{Path, PathBuf};

/// The file that contains the versions of the server and of `mongodump`.
pub const PRELUDE: &str = "prelude.json";
const FIRST_WITH_PRELUDE: [u32; 2] = [100, 12];
/// These names are not escaped. They contain the users and roles in a dump of one database.
const UNESCAPED: [&str; 3] =
    ["$admin.system.users", "$admin.system.roles", "$admin.system.version"];
/// An escaped name that is longer than this is truncated, and a hash of the whole name is appended.
const LONGEST: usize = 238;
const KEPT_OF_LONG_NAME: usize = 208;

/// Returns true if the version of `mongodump` that wrote an archive also writes [`PRELUDE`]. A
/// build with no version number does.
pub fn has_prelude(header: &Header) -> bool {
    let numbers =
        header.tool_version.trim_start_matches('r').split('.').map_while(|part| part.parse().ok());
    let numbers: Vec<u32> = numbers.collect();
    let is_recent = numbers.is_empty() || numbers[..] >= FIRST_WITH_PRELUDE[..];
    is_recent && !header.tool_version.is_empty()
}

/// Returns the path of a collection's file within the folder. The path has at most one subfolder,
/// and never leads outside the folder.
pub fn path(namespace: &Namespace, extension: &str) -> Result<PathBuf> {
    let db = &namespace.db;
    // MongoDB does not allow these characters in a database name, and `mongodump` does not escape
    // database names.
    let is_special =
        |next: char| "/\\.".contains(next) || next.is_control() || cfg!(windows) && next == ':';
    ensure!(
        !db.contains(is_special),
        "the archive names a database \"{db}\", which is not a safe name for a folder; \
         --collection unpacks one of its other collections"
    );
    Ok(Path::new(db).join(format!("{}.{extension}", escaped(&namespace.collection))))
}

/// Escapes the name as Go's `url.QueryEscape` does, and shortens it if it is too long for a file
/// name.
fn escaped(name: &str) -> String {
    if UNESCAPED.contains(&name) {
        return name.into();
    }
    let escape = |byte: u8| match byte {
        b' ' => "+".into(),
        _ if byte.is_ascii_alphanumeric() || b"-_.~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    let escaped: String = name.bytes().map(escape).collect();
    if escaped.len() <= LONGEST {
        return escaped;
    }
    let hash = BASE64_URL_SAFE_NO_PAD.encode(Sha1::digest(name));
    format!("{}%24{hash}", &escaped[..KEPT_OF_LONG_NAME])
}
