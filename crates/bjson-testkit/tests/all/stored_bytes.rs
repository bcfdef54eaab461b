//! Snapshots of the writers' default output. Changing one changes what users store, so it must be
//! deliberate.

use bjson::Value;
use bjson_testkit::{FORMATS, Order, Switches, corpus, equal_across_formats};

const JSON: &str = r#"{"null":null,"flags":[true,false],"integers":[0,-17,300,70000,5000000000],"floats":[1.0,-0.0,0.1,1e300],
    "texts":["","short","größe","名前","quote\"\n","a text that is longer than the forty-seven bytes of the short forms, and than 64"],
    "rows":[{"id":1,"tag":"x"},{"id":2,"tag":"x"}],"long":[1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1],"empty":{}}"#;

fn dump(bytes: &[u8]) -> String {
    bytes.chunks(32).map(hex::encode).collect::<Vec<_>>().join("\n")
}

#[test]
fn json_gives_the_same_bytes_as_before() {
    for format in FORMATS {
        let api = Switches::default().api(format);
        let stored = api.from_json(JSON).unwrap();
        insta::assert_snapshot!(format!("{format}_from_json"), dump(&stored));
        assert!(equal_across_formats(
            &JSON.parse().unwrap(),
            &api.decode(&stored).unwrap(),
            Order::Any
        ));
    }
}

/// Returns a sample's key in the snapshots, which stays the same even if its row in the manual is
/// reworded.
fn snapshot_key(name: &str) -> &str {
    match name {
        "decimal that survives as a double" => "decimal of up to 17 digits",
        "other decimal of up to 34 digits" => "decimal of up to 34 digits",
        "key that is not a string" => "key that is no string",
        _ => name,
    }
}

#[test]
fn every_type_and_its_stand_in_give_the_same_bytes_as_before() {
    let all = crate::conversions::SAMPLES
        .iter()
        .map(|(name, typed)| (snapshot_key(name), Value::from_typed_json(typed).unwrap()));
    let value: Value = all.collect();
    for format in FORMATS {
        insta::assert_snapshot!(
            format!("{format}_every_type"),
            dump(&Switches::default().lossy().api(format).serialize(&value).unwrap())
        );
    }
}

/// Snapshots are only ever added here, to check that data written by earlier releases can still be
/// read.
#[test]
fn all_bytes_that_were_ever_in_a_snapshot_can_still_be_read() {
    let snapshots =
        corpus::files(&corpus::folder().join("../crates/bjson-testkit/tests/all/snapshots"))
            .unwrap();
    for format in FORMATS {
        let own: Vec<_> = snapshots
            .iter()
            .filter(|file| file.to_string_lossy().contains(&format!("stored_bytes__{format}_")))
            .collect();
        assert!(own.len() >= 2);
        for file in own {
            let hex =
                corpus::read(file).unwrap().rsplit("---").next().unwrap().replace(['\n', '\r'], "");
            Switches::default().api(format).decode(&crate::bytes(&hex)).unwrap();
        }
    }
}
