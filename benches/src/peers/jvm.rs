//! The peers that run in a JVM. They warm up and time themselves there, in `Race.java`.

use crate::document::Document;
use crate::java::{self, Java};
use crate::race::Race;
use anyhow::Result;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;

/// Started by the first race that needs it. `None` if Java or Maven is missing.
static JVM: LazyLock<Option<Mutex<Java>>> = LazyLock::new(|| {
    let started = java::build().and_then(|_| Java::start(&["-Xms2g", "-XX:+UseSerialGC"]));
    started.inspect_err(|error| eprintln!("Java is left out: {error:#}")).ok().map(Mutex::new)
});

/// Enters Java's `task` on `input` in a race, if `is_right` accepts its output.
pub(crate) fn enter(
    race: &mut Race,
    contestant: &'static str,
    (task, input): (&str, &[u8]),
    is_right: impl FnOnce(Vec<u8>) -> Result<bool>,
) -> Result<()> {
    let Some(jvm) = &*JVM else { return Ok(()) };
    let task = format!("{task}/{}", race.document);
    let ask = move |operation: &str, data: &[u8]| {
        jvm.lock().unwrap_or_else(PoisonError::into_inner).ask(operation, &task, data)
    };
    let verdict = ask("race-prepare", input).and_then(is_right);
    race.admit(contestant, verdict, move |times| {
        let nanos = ask("race-time", &times.to_be_bytes()).expect("Java has already run this task");
        Duration::from_nanos(nanos.iter().fold(0, |high, &low| high << 8 | u64::from(low)))
    })
}

/// A check for a task that answers with JSON text. A bean reader prints its beans that way.
pub(crate) fn prints(document: &Document) -> impl Fn(Vec<u8>) -> Result<bool> {
    |json| document.is(str::from_utf8(&json)?, false)
}
