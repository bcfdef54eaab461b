use sqlite_jsonb::ErrorKind;

#[test]
fn the_root_cannot_be_removed_and_a_bad_blob_is_not_edited() {
    let (blob, one) = (sqlite_jsonb::from_json("{}").unwrap(), sqlite_jsonb::to_vec(&1).unwrap());
    assert_eq!(sqlite_jsonb::remove(&blob, "$").unwrap_err().kind(), ErrorKind::Path);
    assert_eq!(sqlite_jsonb::set(&blob, "$.a", b"{}").unwrap_err().kind(), ErrorKind::Truncated);
    assert_eq!(
        sqlite_jsonb::set(&crate::bytes("2b 1378"), "$[#]", &one).unwrap_err().kind(),
        ErrorKind::Invalid
    );
}
