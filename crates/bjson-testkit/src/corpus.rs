//! Loads the test cases in `corpus/`, which are described in its README.

use crate::Switches;
use bjson::Format;
use serde::Deserialize;
use serde_json::value::RawValue;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Returns the path of the corpus folder.
pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../corpus")
}

/// One line of a case file. Each kind of case has only some of the fields.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
#[allow(missing_docs, reason = "the corpus defines them")]
pub struct Case {
    pub name: String,
    pub target: String,
    #[serde(deserialize_with = "from_hex")]
    pub hex: Vec<u8>,
    pub options: Switches,
    pub value: Box<RawValue>,
    pub values: Vec<Box<RawValue>>,
    pub expanded: Option<Box<RawValue>>,
    pub relaxed: Option<String>,
    pub encode: bool,
    pub size_matches: bool,
    pub writer_per_value: bool,
    pub json: Option<String>,
    pub path: Option<String>,
    pub op: String,
    pub arg: Option<String>,
    pub result: String,
    #[serde(deserialize_with = "from_hex")]
    pub result_hex: Vec<u8>,
}

fn from_hex<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
    hex::decode(String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
}

/// Reads a text file. Any error includes the file's name.
pub fn read(file: &Path) -> io::Result<String> {
    fs::read_to_string(file)
        .map_err(|error| io::Error::other(format!("{}: {error}", file.display())))
}

/// Loads the cases of one kind, such as `values`, for one format.
pub fn cases(corpus: &Path, format: Format, kind: &str) -> io::Result<Vec<Case>> {
    cases_in(&corpus.join(format!("{format}/{kind}.jsonl")))
}

/// Loads the inputs on which a property has failed in the past.
pub fn found() -> io::Result<Vec<Case>> {
    cases_in(&folder().join("found.jsonl"))
}

pub(crate) fn cases_in(file: &Path) -> io::Result<Vec<Case>> {
    let parse = |(index, line): (usize, &str)| {
        let malformed =
            |error| io::Error::other(format!("{}, line {}: {error}", file.display(), index + 1));
        serde_json::from_str(line).map_err(malformed)
    };
    read(file)?.lines().enumerate().map(parse).collect()
}

/// Lists the files in a folder, sorted by name.
pub fn files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let listing = fs::read_dir(folder)
        .map_err(|error| io::Error::other(format!("{}: {error}", folder.display())))?;
    let mut files = listing.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.sort();
    Ok(files)
}

/// Returns the name and JSON text of each complete document. In JSON Lines,
/// each line is a document.
pub fn documents(corpus: &Path) -> io::Result<Vec<(String, String)>> {
    let mut documents = Vec::new();
    for file in files(&corpus.join("documents"))? {
        let (name, text) =
            (file.file_name().unwrap_or_default().display().to_string(), read(&file)?);
        match name.ends_with(".jsonl") {
            true => documents.extend(
                text.lines()
                    .zip(1..)
                    .map(|(line, number)| (format!("{name}:{number}"), line.into())),
            ),
            false => documents.push((name, text)),
        }
    }
    Ok(documents)
}
