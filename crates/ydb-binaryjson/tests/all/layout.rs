use crate::bytes;
use ydb_binaryjson::ErrorKind;

#[test]
fn ydb_reads_a_tree_in_any_layout_but_refuses_one_that_overlaps() {
    // Two empty arrays, the second stored before the first; then both entries point to the same one.
    let reversed = bytes("01030000 40000000 85020000 05020000 00000000 00000000 00000000");
    assert_eq!(ydb_binaryjson::to_json(&reversed).unwrap(), "[[],[]]");
    assert_eq!(ydb_binaryjson::View::new(&reversed).unwrap().items().unwrap().count(), 2);
    let shared = bytes("01030000 40000000 05020000 05020000 00000000 00000000 00000000");
    assert!(ydb_binaryjson::validate(&shared).unwrap_err().message().contains("shared"));
}

#[test]
fn ydb_rejects_what_its_own_validator_misses_and_accepts_harmless_oddities() {
    let unsorted =
        "0103000041000000200000001c000000010000000000000002000000c00400000005000061006200";
    for refused in
        [unsorted, "81010000220000000302000001000000c0020000ff00", "010100002000000000000000"]
    {
        assert_eq!(
            ydb_binaryjson::validate(&bytes(refused)).unwrap_err().kind(),
            ErrorKind::Invalid
        );
    }
    for (odd, json) in [
        ("81010000220000000302000001000000e00200006162ff", "\"ab\""),
        ("0102000040000000a1090000a200000000000000", "[true,null]"),
        ("81010000020000000100000000000000", "true"),
        ("2102000020000000a5010000aa0000000000000000", "[[]]"),
    ] {
        assert_eq!(ydb_binaryjson::to_json(&bytes(odd)).unwrap(), json);
    }
    let zeros = ydb_binaryjson::from_json("[-0.0,0,1.0000000000000002]").unwrap();
    assert_eq!(ydb_binaryjson::to_json(&zeros).unwrap(), "[-0.0,0,1.0000000000000002]");
}
