use crate::bytes;

#[test]
fn sqlite_reads_a_payload_on_true_but_reports_it_as_invalid() {
    assert_eq!(sqlite_jsonb::to_json(&bytes("3b 21 1331")).unwrap(), "[true]");
    assert!(sqlite_jsonb::validate(&bytes("3b 21 1331")).is_err());
}

#[test]
fn sqlite_gets_the_right_text_type_and_a_float_with_its_point() {
    for (text, hex) in [
        ("a'", "27 6127"),
        ("\"", "28 5c22"),
        ("\\", "28 5c5c"),
        ("\n", "28 5c6e"),
        ("\x01", "68 5c7530303031"),
    ] {
        assert_eq!(sqlite_jsonb::to_vec(text).unwrap(), bytes(hex));
        assert_eq!(sqlite_jsonb::from_slice::<String>(&bytes(hex)).unwrap(), text);
    }
    assert_eq!(sqlite_jsonb::to_vec(&3.0).unwrap(), bytes("35 332e30"));
    let database = rusqlite::Connection::open_in_memory().unwrap();
    let sql = "select json_valid(?1, 8), json(?1)";
    let row = database.query_row(sql, [bytes("35 332e30")], |row| row.try_into());
    assert_eq!(row, Ok((true, String::from("3.0"))));
}
