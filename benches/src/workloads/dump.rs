//! The cost of MongoDB's types in a dump, measured on one thread with the library behind the command.

use crate::payments::export_line;
use crate::race::{Schedule, Workload, leak};
use anyhow::Result;
use bjson::{Format, Options};
use std::hint::black_box;

const DUMP: Workload = Workload {
    title: "A dump of payments: time relative to the baseline (lower is better)",
    is_cost: true,
};

/// About 1.5 MB of BSON, which keeps a turn short.
const PAYMENTS: u32 = 5000;

/// Converts into a buffer that is reused, as the command does.
fn converter(input: &'static [u8], from: Format, to: Format) -> impl FnMut() -> Result<usize> {
    let mut out = Vec::new();
    move || {
        out.clear();
        Options::new().open(black_box(input), Some(from))?.convert(to, &mut out)?;
        Ok(out.len())
    }
}

pub(crate) fn enter(schedule: &mut Schedule) -> Result<()> {
    let text = leak((0..PAYMENTS).map(export_line).collect::<String>()).as_bytes();
    let dump: &[u8] = leak(Options::new().convert(text, Format::TypedJson, Format::Bson)?);
    let printing = ["bson", "to JSON, over validating", "dump"];
    if let Some(race) = schedule.workload_race(DUMP, printing, dump.len()) {
        race.enter("ours", converter(dump, Format::Bson, Format::Json), |len| {
            Ok(len == text.len()
                && Options::new().convert(dump, Format::Bson, Format::Json)? == text)
        })?;
        race.enter(
            "our validation",
            move || Ok(Options::new().validate(black_box(dump), Format::Bson)?),
            |documents| Ok(documents == u64::from(PAYMENTS)),
        )?;
    }
    let parsing = ["bson", "from Extended JSON, over plain JSON", "dump"];
    if let Some(race) = schedule.workload_race(DUMP, parsing, text.len()) {
        let typed = converter(text, Format::TypedJson, Format::Bson);
        race.enter("ours", typed, |len| Ok(len == dump.len()))?;
        // In plain JSON each wrapper becomes a nested document, which takes more space.
        let plain = converter(text, Format::Json, Format::Bson);
        race.enter("our plain JSON", plain, |len| Ok(len > dump.len()))?;
    }
    Ok(())
}
