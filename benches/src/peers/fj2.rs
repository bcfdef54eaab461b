//! fastjson2 in a warm JVM, through its own tree, since its other ways need a class for each document.

use crate::document::{Document, Model};
use crate::java::Java;
use crate::ours::{Fj2, FormatRaces};
use crate::race::{Race, leak};
use anyhow::Result;
use std::cell::RefCell;
use std::time::Duration;

pub(super) fn untyped(races: &mut FormatRaces<'_, Fj2>) -> Result<()> {
    let (bytes, document, first) = (races.bytes, races.document, races.schedule.races.len());
    races.validate(|_| Ok(()))?;
    races.print(|_| Ok(()))?;
    races.parse(|_| Ok(()))?;
    enter_java(races, first, |operation| match operation {
        "to JSON" => Some(bytes),
        "from JSON" => Some(document.json.as_bytes()),
        _ => None,
    })
}

pub(super) fn typed<T: Model>(races: &mut FormatRaces<'_, Fj2>, value: &'static T) -> Result<()> {
    // Fields that are doubles are sent as doubles, as Java would send them.
    races.bytes = leak(fj2_jsonb::to_vec(value)?);
    let (bytes, first) = (races.bytes, races.schedule.races.len());
    races.decode::<T>(|_| Ok(()))?;
    races.encode(value, |_| Ok(()))?;
    races.lookup::<T>(|_| Ok(()))?;
    enter_java(races, first, |operation| (operation != "lookup").then_some(bytes))
}

/// Enters Java in the races from `first` on for which it has an `input`.
fn enter_java(
    races: &mut FormatRaces<'_, Fj2>,
    first: usize,
    input: impl Fn(&str) -> Option<&'static [u8]>,
) -> Result<()> {
    for index in first..races.schedule.races.len() {
        if let Some(input) = input(races.schedule.races[index].operation)
            && let Some(java) = races.schedule.java()
        {
            enter(java, &mut races.schedule.races[index], races.document, input)?;
        }
    }
    Ok(())
}

fn enter(
    java: &'static RefCell<Java>,
    race: &mut Race,
    document: &Document,
    input: &[u8],
) -> Result<()> {
    let task = format!("{}/{}", race.operation, race.document);
    let output = java.borrow_mut().ask("race-prepare", &task, input)?;
    let json = match race.operation {
        "decode" | "to JSON" => String::from_utf8(output)?,
        _ => fj2_jsonb::to_json(&output)?,
    };
    race.admit("fastjson2", document.is(&json, false), timer(java, task))
}

/// Times a task that Java has prepared.
pub(crate) fn timer(java: &'static RefCell<Java>, task: String) -> impl FnMut(u64) -> Duration {
    move |times| {
        let nanos = java
            .borrow_mut()
            .ask("race-time", &task, &times.to_be_bytes())
            .expect("Java has run this task before");
        Duration::from_nanos(nanos.iter().fold(0, |high, &low| high << 8 | u64::from(low)))
    }
}
