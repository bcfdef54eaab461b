use crate::{FORMATS, bjson, stored};

const DOCUMENT: &str = r#"{"id":7,"rows":[{"tag":"red"},{"tag":"red"}],"share":0.5,"note":"bell\u0007 \u001b[2J\u009b"}"#;

fn dump(arguments: &str, input: &[u8]) -> String {
    let shown = bjson(arguments, input);
    let text = String::from_utf8(shown.out).unwrap() + &shown.said;
    assert!(!text.contains(|c: char| c.is_control() && c != '\n'));
    assert_eq!(shown.status, i32::from(!shown.said.is_empty()));
    text
}

#[test]
fn each_format_is_shown_by_its_own_names() {
    for format in FORMATS {
        let bytes = stored(&format!("{format} --smile-shared-values --fj2-name-symbols"), DOCUMENT);
        insta::assert_snapshot!(format, dump("inspect", &bytes));
    }
}

#[test]
fn broken_input_is_shown_up_to_the_bad_byte() {
    for format in FORMATS {
        let mut bytes = stored(format, DOCUMENT);
        insta::assert_snapshot!(
            format!("{format}_cut"),
            dump("inspect", &bytes[..bytes.len() - 6])
        );
        let at = bytes.windows(4).position(|window| window == b"bell").unwrap();
        bytes[at - usize::from(format == "fj2")] = 0x8f;
        insta::assert_snapshot!(format!("{format}_damaged"), dump("inspect", &bytes));
    }
}

#[test]
fn labels_and_streams_are_shown() {
    let java = r#"{"$typed":{"name":"a.B","value":{"$map":[[1,{"$typed":{"name":"a.B","value":{"$reference":"$"}}}]]}}} {"$localDate":"2020-01-02"}"#;
    insta::assert_snapshot!(
        "dubbo",
        dump("inspect", &bjson("convert --from typed-json --to fj2 --dubbo", java).bytes())
    );
    let mongo =
        r#"{"a":{"$code":"f","$scope":{}}} {"b":{"$binary":{"base64":"AQI=","subType":"80"}}}"#;
    insta::assert_snapshot!(
        "dump",
        dump("inspect", &bjson("convert --from typed-json --to bson", mongo).bytes())
    );
}
