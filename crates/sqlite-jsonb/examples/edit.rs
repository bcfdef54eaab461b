//! Changes a blob without decoding it, and prints it as an SQL literal.

use serde::Serialize;
use sqlite_jsonb::View;

#[derive(Serialize)]
struct Payment {
    method: &'static str,
    amount: f64,
}

fn main() -> sqlite_jsonb::Result<()> {
    // The same bytes that `select jsonb(…)` returns.
    let order = sqlite_jsonb::from_json(r#"{"id":7,"payments":[]}"#)?;
    let payment = sqlite_jsonb::to_vec(&Payment { method: "card", amount: 12.0 })?;
    let order = sqlite_jsonb::insert(&order, "$.payments[#]", &payment)?;

    if let Some(amount) = View::new(&order)?.path("$.payments[0].amount")? {
        println!("paid {}", amount.as_f64()?);
    }
    let hex: String = order.iter().map(|byte| format!("{byte:02x}")).collect();
    println!("{}\nX'{hex}'", sqlite_jsonb::to_json(&order)?);
    Ok(())
}
