use futures_executor::block_on;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use sqlite_jsonb::Jsonb;
use sqlx::{Connection, SqliteConnection};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Item {
    name: String,
    price: f64,
}

fn item(name: &str, price: f64) -> Item {
    Item { name: name.into(), price }
}

fn open() -> SqliteConnection {
    block_on(SqliteConnection::connect("sqlite::memory:")).unwrap()
}

fn read<T: DeserializeOwned + Send + Unpin>(sql: &'static str) -> sqlx::Result<T> {
    block_on(sqlx::query_scalar(sql).fetch_one(&mut open())).map(|Jsonb(value)| value)
}

#[test]
fn a_column_is_written_as_jsonb_that_sqlite_can_query_and_change() {
    let database = &mut open();
    block_on(sqlx::query("create table items (body jsonb)").execute(&mut *database)).unwrap();
    let insert = sqlx::query("insert into items values (?1)").bind(Jsonb(item("a\"b", 3.0)));
    block_on(insert.execute(&mut *database)).unwrap();
    let sql = "select json_valid(body, 8), body ->> 'name', body, jsonb_set(body, '$.price', 4.5) from items";
    let row: (bool, String, Jsonb<Item>, Jsonb<Item>) =
        block_on(sqlx::query_as(sql).fetch_one(database)).unwrap();
    assert_eq!(row, (true, "a\"b".into(), Jsonb(item("a\"b", 3.0)), Jsonb(item("a\"b", 4.5))));
}

#[test]
fn a_column_is_read_whatever_it_contains() {
    for sql in [
        r#"select '{"name":"tea","price":3}'"#,
        "select '{name: \"tea\", price: 3,}'",
        r#"select cast('{"name":"tea","price":3}' as blob)"#,
        r#"select jsonb('{"name":"tea","price":3}')"#,
    ] {
        assert_eq!(read::<Item>(sql).unwrap(), item("tea", 3.0));
    }
    // As bytes, these digits would be the JSONB of 456.
    assert_eq!(read::<i64>("select 3456").unwrap(), 3456);
    assert_eq!(read::<i64>("select '3456'").unwrap(), 3456);
    assert_eq!(read::<f64>("select 0.1 + 0.2").unwrap(), 0.1 + 0.2);
    assert_eq!(read::<Option<i64>>("select null").unwrap(), None);
}

#[test]
fn a_bad_cell_is_an_error_of_its_column() {
    for sql in ["select x'0e'", "select '{'", "select jsonb('[]')"] {
        assert!(matches!(read::<Item>(sql), Err(sqlx::Error::ColumnDecode { .. })), "{sql}");
    }
}
