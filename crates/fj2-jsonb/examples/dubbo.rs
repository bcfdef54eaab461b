//! Writes the arguments of a call as Dubbo frames them, and reads them into plain structs.

use fj2_jsonb::{LocalDate, Typed};
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
struct Booking {
    guest: String,
    arrival: LocalDate,
    // Dubbo leaves out a field that is zero.
    #[serde(default)]
    children: i32,
}

fn main() -> fj2_jsonb::Result<()> {
    let booking = Booking { guest: "李雷".into(), arrival: "2024-05-01".parse()?, children: 2 };
    let mut frames = fj2_jsonb::Options::new().names_as_symbols(true).stream_writer(Vec::new());
    frames.serialize(&Typed::new("com.example.Booking", booking))?;
    let frames = frames.finish()?;

    for argument in fj2_jsonb::documents(frames.as_slice()).deserialize::<Typed<Booking>>() {
        let Typed { class, value } = argument?;
        println!("{class}: {value:?}");
    }
    Ok(())
}
