//! Writes a Dubbo call as a client would, and reads it as a server would.

use fj2_jsonb::dubbo::{Frame, Part, Request};
use fj2_jsonb::{Limits, LocalDate, Typed};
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
    let argument = Part::serialize(&Typed::new("com.example.Booking", booking))?;
    let call =
        Request::new(1, "com.example.Hotel", "book").argument("Lcom/example/Booking;", argument);
    let bytes = Frame::Request(call).to_vec()?;

    if let Frame::Request(call) = Frame::parse(&bytes, &Limits::new())? {
        let booking: Booking = call.arguments[0].deserialize()?;
        println!("{}.{}({booking:?})", call.service, call.method);
    }
    Ok(())
}
