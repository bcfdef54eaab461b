//! Filters stored documents by one value, without decoding the rest.

use ydb_binaryjson::{Path, View};

fn main() -> ydb_binaryjson::Result<()> {
    // The bytes that YQL's `ToBytes` returns for a `JsonDocument`.
    let cells = [
        ydb_binaryjson::from_json(r#"{"name":"north","readings":[{"level":3},{"level":9.5}]}"#)?,
        ydb_binaryjson::from_json(r#"{"name":"south","readings":[{"level":2}]}"#)?,
        ydb_binaryjson::from_json(r#"{"name":"spare"}"#)?,
    ];
    let latest: Path = "$.readings[#-1].level".parse()?;
    for cell in &cells {
        if let Some(level) = View::new(cell)?.path(&latest)?
            && level.as_f64()? > 5.0
        {
            println!("{}", ydb_binaryjson::to_json(cell)?);
        }
    }
    Ok(())
}
