//! Runs the RFC 9535 compliance suite on each format.

use super::{losses, report::Report};
use anyhow::{Context, Result, ensure};
use bjson::{ErrorKind, Format, Value};
use bjson_testkit::{FORMATS, Order, Switches, corpus, equal_across_formats};
use bson_spec::Query;
use serde::Deserialize;
use serde_json::value::RawValue;
use std::path::Path;

#[derive(Deserialize)]
struct Suite {
    tests: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    name: String,
    selector: String,
    #[serde(default)]
    invalid_selector: bool,
    document: Option<Box<RawValue>>,
    result: Option<Box<RawValue>>,
    /// Every allowed order of the matches, where the standard does not specify one.
    #[serde(default)]
    results: Vec<Box<RawValue>>,
}

pub fn run(public: &Path, report: &mut Report) -> Result<()> {
    let suite: Suite = serde_json::from_str(&corpus::read(&public.join("jsonpath/cts.json"))?)?;
    for case in &suite.tests {
        let json = case.document.as_deref().map_or("null", RawValue::get);
        let document: Value = json.parse()?;
        for format in FORMATS {
            let loss = losses::predict(&document, format, losses::Route::Convert).first().copied();
            match loss.filter(|_| !case.invalid_selector) {
                None => report.case(format, "JSONPath", &case.name, || check(case, json, format)),
                Some(loss) => report.case(format, "JSONPath, not held", &case.name, || {
                    let kind = Switches::default()
                        .api(format)
                        .from_json(json)
                        .map_err(|error| error.kind());
                    ensure!(kind == Err(ErrorKind::Loss(loss)), "expected {loss:?}, got {kind:?}");
                    if format == Format::Bson { check_as_member(case, json) } else { Ok(()) }
                }),
            }
        }
    }
    Ok(())
}

fn check(case: &Case, json: &str, format: Format) -> Result<()> {
    let query = Query::parse(&case.selector);
    if case.invalid_selector {
        ensure!(query.is_err(), "{:?} was accepted", case.selector);
        return Ok(());
    }
    let api = Switches::default().api(format);
    compare(case, api.query(&api.from_json(json)?, &query?)?)
}

/// A BSON document must be an object, but the view of a member can be the root of a query.
fn check_as_member(case: &Case, json: &str) -> Result<()> {
    let bytes = bson_spec::from_json(&format!("{{\"root\":{json}}}"))?;
    let root = bson_spec::View::new(&bytes)?.get("root")?.context("the member is missing")?;
    let query = Query::parse(&case.selector)?;
    compare(case, root.query(&query).map(|found| found?.decode()).collect::<Result<_, _>>()?)
}

fn compare(case: &Case, matches: Vec<Value>) -> Result<()> {
    let matches = Value::Array(matches);
    for expected in case.result.iter().chain(&case.results) {
        if equal_across_formats(&expected.get().parse()?, &matches, Order::Any) {
            return Ok(());
        }
    }
    anyhow::bail!("{} gives {matches}", case.selector)
}
