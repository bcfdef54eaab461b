//! Writing archives. The expected bytes come from a builder that shares no code with the writer.

use bjson_archive_builder::ArchiveBuilder;
use bson_spec::archive::{Archive, Block, Collection, Header, Namespace, Writer};
use bson_spec::from_json;

#[test]
fn a_new_archive_has_the_layout_of_mongodump() {
    let [users, orders, empty] =
        ["users", "orders", "empty"].map(|name| Namespace::new("shop", name));
    let listed = [&users, &orders, &empty].map(|name| Collection::new(name.clone(), "{}"));
    let mut writer = Writer::new(Vec::new(), &Header::new("7.0.5", "100.9.0"), &listed).unwrap();
    let document = from_json(r#"{"s":"a"}"#).unwrap();
    for namespace in [&users, &users, &orders, &users] {
        writer.write_document(namespace, &document).unwrap();
    }
    writer.begin_block(&Block::new(orders.clone(), true)).unwrap();
    assert!(writer.write_document(&orders, &document).unwrap_err().message().contains("has ended"));
    assert!(writer.write_document(&users, &document[1..]).is_err());

    let json = r#"{"s":"a"}"#;
    let kinds = ["shop.users", "shop.orders", "shop.empty"].map(|name| (name, "collection"));
    let expected = ArchiveBuilder::new("7.0.5", &kinds)
        .block("shop.users", &[json, json])
        .block("shop.orders", &[json])
        .block("shop.users", &[json])
        .end("shop.orders")
        .end("shop.users")
        .end("shop.empty");
    assert_eq!(writer.finish().unwrap(), expected.finish());
}

#[test]
fn a_list_that_was_read_can_be_changed() {
    let original =
        ArchiveBuilder::new("5.0.0", &[("a.b", "timeseries")]).end("a.system.buckets.b").finish();
    let archive = Archive::new(&original[..]).unwrap();
    let write = |listed: &[Collection]| {
        Writer::new(Vec::new(), archive.header(), listed).unwrap().finish().unwrap()
    };
    assert_eq!(write(archive.collections()), original);

    let mut changed = archive.collections().to_vec();
    changed[0].metadata = r#"{"indexes":[]}"#.into();
    let bytes = write(&changed);
    let mut read_back = Archive::new(&bytes[..]).unwrap();
    assert_eq!(read_back.collections(), changed);
    assert!(read_back.next_document().unwrap().is_none());
}
