//! The `list` and `unpack` commands for mongodump archives, and the argument checks for writing a
//! whole archive.

use super::inputs::{check_none_bad, sources};
use crate::args::table::ARCHIVE;
use crate::args::{Cli, Command, Conversion, File};
use crate::dump_names::{self, PRELUDE};
use crate::files;
use crate::messages::{self, Usage};
use crate::pending_folder::PendingFolder;
use anyhow::{Result, ensure};
use bjson::bson_spec::archive::Namespace;
use bjson::{ArchiveReader, Envelope, Input, Options, Printable, value};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

/// Returns true if the output is named like an archive.
pub fn is_named(output: Option<&Path>) -> bool {
    files::extension(output).0.eq_ignore_ascii_case(ARCHIVE)
}

pub fn is_archive(input: &Input<'_>) -> bool {
    matches!(input.envelopes().last(), Some(Envelope::MongodumpArchive { .. }))
}

/// Rejects arguments that cannot be used when the output is an archive.
pub fn check(cli: &Cli, conversion: &Conversion) -> Result<()> {
    let paths = conversion.files.paths();
    let is_in_place = paths.iter().any(|&path| files::replaces(conversion.output.path(), path));
    for (is_given, what) in [
        (!matches!(cli.command, Command::Convert(_)), "get or query"),
        (paths.len() > 1, "several inputs"),
        (conversion.join, "--join"),
        (conversion.limit.is_some(), "--limit"),
        (conversion.plain || conversion.raw, "--plain or --raw"),
        (conversion.output.out_hex, "--out-hex"),
        (
            is_in_place && cli.input.collection.is_some(),
            "--collection when it replaces its input, because the other collections would be lost",
        ),
    ] {
        ensure!(!is_given, Usage(format!("an archive cannot be written with {what}")));
    }
    Ok(())
}

pub fn list(cli: &Cli, file: &File, options: &Options) -> Result<()> {
    let source = sources(cli, &[file.path()], None)?.remove(0);
    let mut archive = source.open(cli, options, true)?.into_archive()?;
    let mut names: Vec<Namespace> =
        archive.collections().iter().map(|listed| listed.data_namespace.clone()).collect();
    let mut sizes: BTreeMap<Namespace, [u64; 2]> =
        names.iter().map(|name| (name.clone(), [0; 2])).collect();
    while let Some((namespace, document)) = archive.next_document()? {
        let len = document.len() as u64;
        match sizes.get_mut(namespace) {
            Some(size) => *size = [size[0] + 1, size[1] + len],
            None => {
                names.push(namespace.clone());
                sizes.insert(namespace.clone(), [1, len]);
            }
        }
    }
    let row = |name: &Namespace| {
        let [documents, bytes] = sizes[name].map(|count| count.to_string());
        [Printable::new(&name.to_string(), usize::MAX).to_string(), documents, bytes]
    };
    let heading = ["collection", "documents", "bytes"].map(String::from);
    let rows: Vec<[String; 3]> = [heading].into_iter().chain(names.iter().map(row)).collect();
    let [first, second, third] = [0, 1, 2]
        .map(|column| rows.iter().map(|row| row[column].chars().count()).fold(0, usize::max));
    // A name has at most 255 bytes, unless the archive is damaged.
    let first = first.min(255);
    let mut out = io::BufWriter::new(io::stdout().lock());
    for [name, documents, bytes] in &rows {
        writeln!(out, "{name:first$}  {documents:>second$}  {bytes:>third$}")?;
    }
    out.flush()?;
    messages::sum_up(archive.summary());
    check_none_bad(archive.summary())
}

pub fn unpack(cli: &Cli, file: &Path, folder: &Path, options: &Options) -> Result<()> {
    let source = sources(cli, &[Some(file)], None)?.remove(0);
    let mut archive = source.open(cli, options, true)?.into_archive()?;
    let mut folder = PendingFolder::new(folder)?;
    let mut data_files = BTreeMap::new();
    for listed in archive.collections() {
        if !listed.metadata.is_empty() {
            let file = folder.add(&dump_names::path(&listed.namespace, "metadata.json")?)?;
            folder.append(file, listed.metadata.as_bytes())?;
        }
        if !ArchiveReader::is_view(listed) {
            let name = &listed.data_namespace;
            data_files.insert(name.clone(), folder.add(&dump_names::path(name, "bson")?)?);
        }
    }
    let header = archive.header();
    // A single collection is often unpacked into a folder that contains others, and so already has
    // this file.
    if dump_names::has_prelude(header) && cli.input.collection.is_none() {
        let (server, tool) = (&*header.server_version, &*header.tool_version);
        let prelude = value!({ "ServerVersion": server, "ToolVersion": tool }).to_string();
        let file = folder.add(Path::new(PRELUDE))?;
        folder.append(file, prelude.as_bytes())?;
    }
    while let Some((namespace, document)) = archive.next_document()? {
        let file = match data_files.get(namespace) {
            Some(&file) => file,
            None => {
                let file = folder.add(&dump_names::path(namespace, "bson")?)?;
                *data_files.entry(namespace.clone()).or_insert(file)
            }
        };
        folder.append(file, document)?;
    }
    messages::sum_up(archive.summary());
    folder.commit()?;
    check_none_bad(archive.summary())
}
