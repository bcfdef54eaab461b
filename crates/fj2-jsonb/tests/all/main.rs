//! Tests specific to fastjson2's JSONB. Tests that run on all five formats are in `bjson-testkit`.
#![allow(missing_docs, clippy::unwrap_used)]

mod beans;
mod dubbo;
mod payloads;
mod references;
mod scalars;
mod symbols;

use serde::{Deserialize, Serialize};

/// Decodes hex, ignoring spaces.
fn bytes(hex: &str) -> Vec<u8> {
    hex::decode(hex.replace(' ', "")).unwrap()
}

/// One line of a corpus file.
#[derive(Deserialize)]
struct Case {
    name: String,
    hex: String,
    /// The JSON that Java itself produces for the object.
    plain: Option<String>,
}

fn cases(file: &str) -> Vec<Case> {
    let path = format!("{}/../../corpus/{file}", env!("CARGO_MANIFEST_DIR"));
    let lines = std::fs::read_to_string(path).unwrap();
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn case_bytes(file: &str, name: &str) -> Vec<u8> {
    bytes(&cases(file).iter().find(|case| case.name == name).unwrap().hex)
}

const PAYLOADS: &str = "cases/fj2/java-payloads.jsonl";

/// Returns the bytes that Java wrote for an ordinary object or a Dubbo frame.
fn payload(name: &str) -> Vec<u8> {
    case_bytes(PAYLOADS, name)
}

fn plain(document: &[u8]) -> String {
    fj2_jsonb::View::new(document).unwrap().to_plain_json().unwrap()
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Address {
    city: String,
    zip: i32,
}

/// The bean that most payloads contain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Item {
    id: i64,
    name: String,
    qty: i32,
}

fn tea() -> Item {
    Item { id: 1, name: "茶".into(), qty: 2 }
}
