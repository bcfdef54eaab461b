//! Writes a dump as `mongodump` does, then reads it one document at a time to
//! compute a total.

use bson_spec::{DateTime, ObjectId};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Sale<'a> {
    _id: ObjectId,
    at: DateTime,
    item: &'a str,
    cents: i64,
}

fn main() -> bson_spec::Result<()> {
    // Any `Write` will do here, and any `Read` below.
    let mut dump = bson_spec::stream_writer(Vec::new());
    for (number, item, cents) in [(1, "tea", 350), (2, "scone", 420)] {
        let (_id, at) = (ObjectId::from_bytes([number; 12]), "2024-05-01T09:30:00Z".parse()?);
        dump.serialize(&Sale { _id, at, item, cents })?;
    }
    let dump = dump.finish()?;

    let (mut documents, mut total) = (bson_spec::documents(dump.as_slice()), 0);
    while let Some(document) = documents.next_document()? {
        total += document.deserialize::<Sale<'_>>()?.cents;
        println!("{}", document.to_json()?);
    }
    println!("{total} cents in all");
    Ok(())
}
