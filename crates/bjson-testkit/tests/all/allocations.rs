use crate::Doc;
use bjson::{Format, Path};
use bjson_testkit::{Switches, corpus};

fn allocations(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).count_total
}

fn timeline(format: Format) -> Vec<u8> {
    let json = corpus::read(&corpus::folder().join("documents/timeline.json")).unwrap();
    Switches::default().lossy().api(format).from_json(&json).unwrap()
}

#[test]
fn the_counter_sees_an_allocation() {
    assert_eq!(allocations(|| drop(std::hint::black_box(vec![1]))), 1);
}

#[test]
fn validation_allocates_nothing() {
    let (sqlite, bson, ydb) =
        (timeline(Format::Sqlite), timeline(Format::Bson), timeline(Format::Ydb));
    assert_eq!(allocations(|| sqlite_jsonb::validate(&sqlite).unwrap()), 0);
    assert_eq!(allocations(|| bson_spec::validate(&bson).unwrap()), 0);
    assert_eq!(allocations(|| ydb_binaryjson::validate(&ydb).unwrap()), 0);
}

#[test]
fn lookups_allocate_nothing() {
    let path = Path::parse("$.statuses[#-1].user").unwrap();
    macro_rules! look_up {
        ($($krate:ident $format:ident),*) => {$(
            let stored = timeline(Format::$format);
            let count = allocations(|| {
                let user = $krate::View::new(&stored).unwrap().path(&path).unwrap().unwrap();
                assert!(user.get("screen_name").unwrap().unwrap().as_str().unwrap().starts_with("feed_"));
                assert!(user.get("followers_count").unwrap().unwrap().as_i64().unwrap() >= 0);
                assert!(user.get("absent").unwrap().or(user.at(0).unwrap()).is_none());
            });
            assert_eq!(count, 0, stringify!($krate));
        )*};
    }
    look_up!(sqlite_jsonb Sqlite, bson_spec Bson, ydb_binaryjson Ydb);
}

#[test]
fn encoding_into_a_reused_buffer_allocates_nothing() {
    let json: serde_json::Value = bson_spec::from_slice(&timeline(Format::Bson)).unwrap();
    let (doc, mut buffer) = (Doc { v: (json, 0.25, vec![7; 2000]) }, Vec::with_capacity(1 << 20));
    assert_eq!(
        allocations(|| assert!(bson_spec::append(&doc, &mut buffer).unwrap().is_empty())),
        0
    );
    assert_eq!(
        allocations(|| assert!(sqlite_jsonb::append(&doc, &mut buffer).unwrap().is_empty())),
        0
    );
    assert!(buffer.len() > 200_000);
}
