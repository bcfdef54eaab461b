use crate::ask;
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

#[test]
fn an_edit_checks_what_it_walks_and_copies_the_rest_as_sqlite_does() {
    let one = sqlite_jsonb::to_vec(&1).unwrap();
    for padding in [0, 1000] {
        let json = format!(r#"{{"a":2,"s":"{}","b":[3]}}"#, "x".repeat(padding));
        let mut blob = sqlite_jsonb::from_json(&json).unwrap();
        *blob.last_mut().unwrap() = b'x';
        let theirs: Vec<u8> = ask("select jsonb_set(?1, '$.a', 1)", [&blob]).unwrap();
        assert_eq!(sqlite_jsonb::set(&blob, "$.a", &one).unwrap(), theirs);
        let error = sqlite_jsonb::set(&blob, "$.b[1]", &one).unwrap_err();
        assert_eq!(
            (error.kind(), error.offset()),
            (ErrorKind::Invalid, Some(blob.len() as u64 - 1))
        );
        let blob = [sqlite_jsonb::from_json(&json).unwrap(), vec![0]].concat();
        assert_eq!(sqlite_jsonb::set(&blob, "$.a", &one).unwrap_err().kind(), ErrorKind::Trailing);
    }
}

#[test]
fn a_patch_with_many_members_and_repeated_keys_matches_sqlite() {
    let object = |member: fn(usize) -> String| {
        let members: Vec<String> = (0..120).map(member).collect();
        sqlite_jsonb::from_json(&format!("{{{}}}", members.join(","))).unwrap()
    };
    let target = object(|n| format!(r#""k{}":{{"v":{n}}}"#, n % 50));
    let patch = object(|n| {
        format!(r#""\u006b{}":{}"#, n * 7 % 60, ["null", "{w:1}", "2", "{v:null}", "[]"][n % 7 % 5])
    });
    let theirs: Vec<u8> = ask("select jsonb_patch(?1, ?2)", [&target, &patch]).unwrap();
    assert_eq!(sqlite_jsonb::patch(&target, &patch).unwrap(), theirs);
}
