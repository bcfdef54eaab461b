//! `cargo xtask detection` measures how often the format is detected, rejected as
//! ambiguous, or misidentified.

use anyhow::Result;
use bjson::{Format, Options};
use bjson_testkit::{FORMATS, Switches, corpus};
use std::collections::BTreeMap;

const RANDOM_INPUTS: usize = 100_000;

pub fn run() -> Result<()> {
    println!(
        "| corpus | inputs | found | ambiguous | not found | mistaken |\n| --- | ---: | ---: | ---: | ---: | ---: |"
    );
    let folder = corpus::folder();
    let mut texts = Vec::new();
    let documents = corpus::documents(&folder)?;
    for format in FORMATS {
        let mut inputs = Vec::new();
        for kind in ["values", "text"] {
            for case in corpus::cases(&folder, format, kind)? {
                texts.extend(
                    case.json
                        .filter(|_| !case.options.json5)
                        .map(|json| (Options::new(), json.into_bytes())),
                );
                inputs.push((case.options.bjson(), case.hex));
            }
        }
        for (_, json) in &documents {
            inputs.push((Options::new(), Switches::default().lossy().api(format).from_json(json)?));
        }
        count(format, &inputs)?;
    }
    texts.extend(documents.into_iter().map(|(_, json)| (Options::new(), json.into_bytes())));
    count(Format::Json, &texts)?;

    println!(
        "\n| random bytes | inputs | taken for a format | which |\n| ---: | ---: | ---: | --- |"
    );
    let mut random = fastrand::Rng::with_seed(1);
    for len in [1, 4, 16, 64, 256] {
        let mut bytes = vec![0; len];
        let mut taken = BTreeMap::<Format, usize>::new();
        for _ in 0..RANDOM_INPUTS {
            random.fill(&mut bytes);
            bjson::detect(&bytes)
                .into_iter()
                .for_each(|format| *taken.entry(format).or_default() += 1);
        }
        let which: Vec<String> =
            taken.iter().map(|(format, count)| format!("{format} {count}")).collect();
        let share = 100.0 * taken.values().sum::<usize>() as f64 / RANDOM_INPUTS as f64;
        println!("| {len} | {RANDOM_INPUTS} | {share:.3}% | {} |", which.join(", "));
    }
    Ok(())
}

fn count(format: Format, inputs: &[(Options, Vec<u8>)]) -> Result<()> {
    let mut counts = [0; 4];
    for (options, bytes) in inputs {
        let reading = |format: Format| options.convert(bytes, format, Format::Json).ok();
        counts[match options.open(&**bytes, None)?.format() {
            Ok(found) if found == format || reading(found) == reading(format) => 0,
            Err(error) if error.message().contains("several") => 1,
            Err(_) => 2,
            Ok(_) => 3,
        }] += 1;
    }
    println!(
        "| {format} | {} | {} |",
        inputs.len(),
        counts.map(|count: usize| count.to_string()).join(" | ")
    );
    Ok(())
}
