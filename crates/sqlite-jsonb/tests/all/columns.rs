use crate::Doc;
use rusqlite::Connection;
use sqlite_jsonb::Jsonb;

#[test]
fn a_column_is_written_as_jsonb_that_sqlite_can_query_and_change() {
    let database = Connection::open_in_memory().unwrap();
    database.execute("create table docs (body)", []).unwrap();
    database.execute("insert into docs values (?1)", [Jsonb(Doc { v: (3.0, "a\"b") })]).unwrap();
    let sql = "select json_valid(body, 8), json_type(body, '$.v[0]'), body ->> '$.v[1]', jsonb_set(body, '$.v[1]', 'c\\') from docs";
    let row: (bool, String, String, Jsonb<_>) =
        database.query_row(sql, [], |row| row.try_into()).unwrap();
    assert_eq!(
        row,
        (true, "real".into(), "a\"b".into(), Jsonb(Doc { v: (3.0, "c\\".to_string()) }))
    );
}

#[test]
fn a_column_is_read_whether_it_contains_text_or_jsonb() {
    let database = Connection::open_in_memory().unwrap();
    let read = |expression: &str| {
        database.query_row(&format!("select {expression}"), [], |row| {
            row.get::<_, Jsonb<serde_json::Value>>(0)
        })
    };
    for expression in
        [r#"'{"v":1}'"#, "'{v:1,}'", r#"jsonb('{"v":1}')"#, r#"cast('{"v":1}' as blob)"#]
    {
        assert_eq!(read(expression).unwrap().0.to_string(), r#"{"v":1}"#);
    }
    assert_eq!(
        ["5", "0.5", "null", "cast(2024 as blob)", "'3456'"]
            .map(|expression| read(expression).unwrap().0.to_string()),
        ["5", "0.5", "null", "2024", "3456"]
    );
    assert!(read("x'0e'").is_err() && read("'{'").is_err());
}
