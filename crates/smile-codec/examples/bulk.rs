//! Builds the body of a request to Elasticsearch's bulk API, and reads it back.

use serde::Serialize;

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Action {
    Index { _id: u32 },
}

#[derive(Serialize)]
struct Page {
    title: &'static str,
    views: u64,
}

fn main() -> smile_codec::Result<()> {
    let mut body = smile_codec::Options::new().separate(true).stream_writer(Vec::new());
    for (_id, title, views) in [(1, "Home", 5120), (2, "Über uns", 96)] {
        body.serialize(&Action::Index { _id })?;
        body.serialize(&Page { title, views })?;
    }
    let body = body.finish()?;

    println!("{} bytes", body.len());
    for document in smile_codec::documents(body.as_slice()).decode() {
        println!("{}", document?);
    }
    Ok(())
}
