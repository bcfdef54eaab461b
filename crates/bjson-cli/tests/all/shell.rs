//! Tests the syntax of the MongoDB shell.

use crate::{bjson, case};
use bjson::Value;

#[test]
fn each_vector_gives_the_bytes_that_mongosh_stores() {
    let vectors = String::from_utf8(case("bson/shell-values.jsonl")).unwrap();
    let vectors: Vec<Value> = vectors.lines().map(|line| line.parse().unwrap()).collect();
    assert!(vectors.len() > 90);
    let all =
        |key: &str| vectors.iter().map(|vector| vector[key].as_str().unwrap()).collect::<Vec<_>>();
    for (arguments, separator) in [("--from shell", "\n"), ("--threads 1", ",\n/* next */\n")] {
        let arguments = format!("convert --to bson --out-hex {arguments}");
        let stored = bjson(&arguments, all("text").join(separator)).text();
        assert_eq!(stored.lines().count(), vectors.len());
        for ((ours, theirs), text) in stored.lines().zip(all("hex")).zip(all("text")) {
            assert_eq!(ours, theirs, "{text}");
        }
    }
}

#[test]
fn a_shell_value_may_be_a_whole_document() {
    let text = "Long('7') new Date(0)\n/a[/]/i, `b` MinKey";
    let json = r#"7
{"$date":"1970-01-01T00:00:00Z"}
{"$regularExpression":{"pattern":"a[/]","options":"i"}}
"b"
{"$minKey":1}"#;
    assert_eq!(bjson("convert --from shell", text).text(), json);
    assert_eq!(bjson("detect", "{ n: Long('7') }").text(), "shell");
    for text in [",{}", "{},,{}"] {
        bjson("convert --from shell", text).fails(1, &["found ','"]);
    }
}
