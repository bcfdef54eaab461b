//! fastjson2 in a warm JVM, through its own tree, for it has no other way that needs no classes.

use crate::document::{Document, Model};
use crate::java::Java;
use crate::ours::{Fj2, Heats};
use crate::race::{Race, keep};
use anyhow::Result;
use std::cell::RefCell;
use std::time::Duration;

pub(super) fn untyped(heats: &mut Heats<'_, Fj2>) -> Result<()> {
    let (bytes, document, first) = (heats.bytes, heats.document, heats.field.races.len());
    heats.validate(|_| Ok(()))?;
    heats.print(|_| Ok(()))?;
    heats.parse(|_| Ok(()))?;
    enter_java(heats, first, |operation| match operation {
        "to JSON" => Some(bytes),
        "from JSON" => Some(document.json.as_bytes()),
        _ => None,
    })
}

pub(super) fn typed<T: Model>(heats: &mut Heats<'_, Fj2>, value: &'static T) -> Result<()> {
    // Fields that are doubles are sent as doubles, as Java would send them.
    heats.bytes = keep(fj2_jsonb::to_vec(value)?);
    let (bytes, first) = (heats.bytes, heats.field.races.len());
    heats.decode::<T>(|_| Ok(()))?;
    heats.encode(value, |_| Ok(()))?;
    heats.lookup::<T>(|_| Ok(()))?;
    enter_java(heats, first, |operation| (operation != "lookup").then_some(bytes))
}

/// Enters Java in the races from `first` on for which it has an `input`.
fn enter_java(
    heats: &mut Heats<'_, Fj2>,
    first: usize,
    input: impl Fn(&str) -> Option<&'static [u8]>,
) -> Result<()> {
    for index in first..heats.field.races.len() {
        if let Some(input) = input(heats.field.races[index].operation)
            && let Some(java) = heats.field.java()
        {
            enter(java, &mut heats.field.races[index], heats.document, input)?;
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
    race.admit("fastjson2", document.is(&json, false), move |times| {
        let nanos = java
            .borrow_mut()
            .ask("race-time", &task, &times.to_be_bytes())
            .expect("Java has run this task before");
        Duration::from_nanos(nanos.iter().fold(0, |high, &low| high << 8 | u64::from(low)))
    })
}
