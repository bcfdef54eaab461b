//! Tests that an edit keeps the form of its input.

use crate::{bjson, stored};

#[test]
fn smile_keeps_each_header_and_end_marker() {
    let stream = |n: u8, switches: &[&str], copies: usize| -> Vec<u8> {
        let lines = format!(
            "{{\"n\":{n},\"a\":\"same\",\"b\":{{\"a\":\"same\"}},\"z\":\"{}\"}}\n",
            "x".repeat(999)
        );
        switches
            .iter()
            .flat_map(|switches| stored(&format!("smile{switches}"), &lines.repeat(copies)))
            .collect()
    };
    let mixed = [
        " --smile-shared-values --smile-end-marker",
        " --smile-no-shared-names",
        " --smile-separate",
        "",
    ];
    let headerless = [" --smile-no-header --smile-end-marker", " --smile-no-header"];
    for (switches, copies, flags) in [
        (&mixed[..], 2, ""),
        (&[" --smile-end-marker"], 1200, ""),
        (&[" --smile-separate", " --smile-shared-values"], 1200, " --threads 3"),
        (&headerless, 2, " --smile-no-header"),
    ] {
        let edited = bjson(&format!("edit set $.n 2{flags}"), stream(1, switches, copies)).bytes();
        assert!(edited == stream(2, switches, copies), "{switches:?}");
    }
    let column = |n| mixed.map(|switches| hex::encode(stream(n, &[switches], 1)) + "\n\n").concat();
    assert_eq!(bjson("edit set $.n 2 --hex --rows", column(1)).bytes(), column(2).as_bytes());
}

#[test]
fn each_fastjson2_document_keeps_its_way_of_writing_keys() {
    let stream = |n: u8| {
        let json = format!(r#"{{"n":{n},"items":[{{"n":127}},{{"n":"\u007f"}}]}}"#);
        ["fj2 --dubbo --fj2-name-symbols", "fj2 --dubbo"].map(|to| stored(to, &json)).concat()
    };
    assert_eq!(bjson("edit set $.n 2", stream(1)).bytes(), stream(2));
}
