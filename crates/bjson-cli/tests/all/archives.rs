//! Tests whole mongodump archives: copies, edits, `list`, `unpack`, damage, and Snappy.

use crate::{bjson, gzip, stored, within};
use bjson_archive_builder::ArchiveBuilder;
use std::fs;
use std::path::Path;

const INDEXES: &str = r#"{"indexes":[{"key":{"mail":1},"name":"mail_1","unique":true},{"key":{"cards.n":1},"name":"card","unique":{"$numberInt":"1"}},{"key":{"age":1},"name":"age_1"}]}"#;
const VIEW: &str = r#"{"options":{"viewOn":"users","pipeline":[]}}"#;
const INTERNAL: [&str; 4] =
    [".oplog", "shop.system.buckets.ticks", "shop.system.js", "admin.system.version"];

fn user(mail: &str) -> String {
    format!(r#"{{"_id":1,"mail":"{mail}","cards":[{{"n":"4242"}}],"age":3}}"#)
}

/// Builds an archive with a view and two collections whose blocks alternate.
fn shop(in_users: &str, in_orders: &str) -> Vec<u8> {
    let listed = [
        ("shop.users", "collection", INDEXES),
        ("shop.orders", "", ""),
        ("shop.rich", "view", VIEW),
    ];
    ArchiveBuilder::with_metadata("7.0.5", &listed)
        .block("shop.users", &[&user(in_users)])
        .block("shop.orders", &[&user(in_orders), &user(in_orders)])
        .block("shop.users", &[])
        .end("shop.rich")
        .block("shop.users", &[&user(in_users)])
        .end("shop.users")
        .end("shop.orders")
        .finish()
}

/// Builds an archive with an ordinary collection and the internal ones. The address in the oplog is
/// set separately.
fn with_internals(in_users: &str, in_oplog: &str) -> Vec<u8> {
    let listed = [
        ("shop.users", ""),
        (".oplog", ""),
        ("shop.ticks", "timeseries"),
        ("shop.system.js", ""),
        ("admin.system.version", ""),
    ];
    let builder = ArchiveBuilder::new("7.0.5", &listed)
        .block("shop.users", &[&user(in_users)])
        .end("shop.users");
    let mail = |name| if name == ".oplog" { in_oplog } else { "a" };
    INTERNAL
        .iter()
        .fold(builder, |builder, &name| builder.block(name, &[&user(mail(name))]).end(name))
        .finish()
}

#[test]
fn a_copy_has_the_same_bytes_under_each_name() {
    let folder = tempfile::tempdir().unwrap();
    let original = shop("a", "a");
    assert_eq!(bjson("convert --to archive", gzip(&original)).bytes(), original);
    for name in ["a.archive", "a.archive.gz", "a.archive.zst"] {
        within(&folder, &format!("convert -o {name}"), &original).bytes();
        assert_eq!(within(&folder, &format!("convert {name} --to archive"), "").bytes(), original);
        assert_eq!(fs::read(folder.path().join(name)).unwrap() == original, name == "a.archive");
    }
    bjson("convert --to archive", stored("bson", "{}")).fails(1, &["not a mongodump archive"]);
    for wrong in ["get $.a", "convert --join", "convert --limit 1", "convert - -"] {
        bjson(&format!("{wrong} --to archive"), &original).fails(2, &["archive"]);
    }
}

#[test]
fn a_conversion_keeps_one_collection_with_its_indexes() {
    let expected = ArchiveBuilder::with_metadata("7.0.5", &[("shop.users", "collection", INDEXES)])
        .block("shop.users", &[&user("a")])
        .block("shop.users", &[])
        .block("shop.users", &[&user("a")])
        .end("shop.users");
    assert_eq!(
        bjson("convert --to archive --collection shop.users", shop("a", "b")).bytes(),
        expected.finish()
    );
    let filtered = bjson("convert --to archive --where @.mail=='b'", shop("a", "b")).bytes();
    assert_eq!(bjson("validate", filtered).text(), "valid bson, 2 documents");
}

#[test]
fn an_edit_changes_the_selected_collections_and_names_the_others() {
    let edit =
        |more: &str| bjson(&format!(r#"edit set $.mail "new" --to archive{more}"#), shop("a", "a"));
    assert_eq!(edit("").fails(0, &["mail_1 of shop.users"]).out, shop("new", "new"));
    let outcome = edit(" --collection shop.orders").fails(0, &["unchanged: shop.users\n"]);
    assert!(!outcome.said.contains("unique"), "{}", outcome.said);
    assert_eq!(outcome.out, shop("a", "new"));
    edit(" --collection shop.none").fails(1, &["shop.users, shop.orders\n"]);

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("dump.gz"), gzip(&shop("a", "a"))).unwrap();
    let rule = r#"[{"op":"set","path":"$.mail","value":"new","collection":"shop.orders"}]"#;
    fs::write(folder.path().join("rules.json"), rule).unwrap();
    within(&folder, "edit apply rules.json dump.gz -o dump.gz --strict", "")
        .fails(1, &["unchanged: shop.users\n", "not written"]);
    within(&folder, "edit apply rules.json dump.gz -o dump.gz", "")
        .fails(0, &["2 values", "unchanged: shop.users\n"]);
    assert_eq!(within(&folder, "convert dump.gz --to archive", "").bytes(), shop("a", "new"));
}

#[test]
fn an_edit_skips_internal_collections_unless_they_are_named() {
    let names = "oplog, shop.system.buckets.ticks, shop.system.js\n";
    let edit = |more: &str| {
        bjson(&format!(r#"edit set $.mail "new" --to archive{more}"#), with_internals("a", "a"))
    };
    assert_eq!(edit("").fails(0, &[names]).out, with_internals("new", "a"));
    assert_eq!(edit(" --collection oplog").fails(0, &[names]).out, with_internals("a", "new"));
    edit(" --strict").fails(1, &[names]);
}

#[test]
fn an_internal_collection_with_no_documents_needs_no_warning() {
    let builder = ArchiveBuilder::new("7.0.5", &[("d.a", ""), ("d.system.views", "")]);
    let builder = builder.block("d.a", &[&user("a")]).end("d.a").block("d.system.views", &[]);
    bjson("edit set $.age 4 --to archive --strict", builder.end("d.system.views").finish()).bytes();
}

#[test]
fn where_and_fields_skip_internal_collections_unless_they_are_named() {
    let names = "same data: oplog, shop.system.buckets.ticks, shop.system.js\n";
    let of = |name: &str, archive: &[u8]| {
        bjson(&format!("convert --to bson --collection {name}"), archive).bytes()
    };
    let input = with_internals("a", "a");
    for (narrowing, left) in
        [("--fields _id", stored("bson", r#"{"_id":1}"#)), ("--where @.x", vec![])]
    {
        let out =
            bjson(&format!("convert --to archive {narrowing}"), &input).fails(0, &[names]).out;
        assert_eq!(of("shop.users", &out), left);
        for name in INTERNAL.map(|name| name.trim_start_matches('.')) {
            assert_eq!(of(name, &out), of(name, &input), "{name}");
        }
        let named = format!("convert --to archive --collection oplog {narrowing}");
        assert_eq!(of("oplog", &bjson(&named, &input).bytes()), left);
    }
}

#[test]
fn a_collection_is_not_emptied_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.archive");
    fs::write(&path, shop("a", "b")).unwrap();
    within(&folder, "convert a.archive --where @.mail=='a' -o a.archive", "")
        .fails(1, &["since shop.orders would become empty"]);
    assert_eq!(fs::read(&path).unwrap(), shop("a", "b"));
    within(&folder, "convert a.archive --where @.mail -o a.archive", "").bytes();
}

#[test]
fn an_output_named_for_a_compression_that_is_not_written_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["o.archive.s2", "o.snappy", "o.json.SZ", "o.xz"] {
        for command in ["convert", "edit set $.age 4"] {
            within(&folder, &format!("{command} --strict -o {name}"), r#"{"age":3}"#)
                .fails(1, &[".gz or .zst"]);
        }
    }
    assert_eq!(tree(folder.path()), [""; 0]);
}

#[test]
fn metadata_that_names_a_changed_key_is_reported() {
    let users = r#"{"options":{"validator":{"$jsonSchema":{"required":["age"]}}},"indexes":[{"key":{"x":1},"name":"x_1","unique":true,"partialFilterExpression":{"$and":[{"cards.n":"4242"}]}}]}"#;
    let view =
        r#"{"options":{"viewOn":"a","pipeline":[{"$match":{"$expr":{"$eq":["$mail","a"]}}}]}}"#;
    let archive =
        ArchiveBuilder::with_metadata("7.0.5", &[("d.a", "", users), ("d.v", "view", view)]);
    let archive = archive.block("d.a", &[&user("a")]).end("d.a").end("d.v").finish();
    let edit = |edit: &str| bjson(&format!("edit {edit} --to archive"), &archive);
    edit(r#"set $.mail "b""#).fails(0, &["old values: the view d.v\n"]);
    edit("rename $.age years").fails(0, &["old values: the validator of d.a\n"]);
    for change in ["remove $..n", "set $.cards []"] {
        edit(change).fails(0, &["old values: the index x_1 of d.a\n", "indexes: x_1 of d.a\n"]);
    }
    edit("set $.cards[0].m 1 --strict").bytes();
    bjson("edit remove $.mail --strict", &archive).fails(0, &["bare bson"]);
}

#[test]
fn damage_is_reported_once_with_its_collection_and_counted_by_its_kind() {
    let start = || ArchiveBuilder::new("7.0.5", &[("d.users", "")]).block("d.users", &[&user("a")]);
    let second = start().finish().len();
    let whole = start().block("d.users", &[&user("b"), &user("c")]).end("d.users").finish();
    let find = |text: &[u8]| {
        second + whole[second..].windows(text.len()).position(|at| at == text).unwrap()
    };
    let one_block = "found 1 damaged block and 1 other error";
    for (at, errors, left, said) in [
        (find(b"users"), 3, 1, ["d.wsers, which is not listed", one_block]),
        (find(b"\x08EOF"), 3, 1, ["a block of d.users", one_block]),
        (find(b"\x10_id") - 1, 2, 1, ["a block of d.users", "found 1 damaged block, skipped"]),
        (find(b"\x02mail"), 3, 2, ["found 1 bad document and 1 other error", "read 3 documents"]),
    ] {
        let mut damaged = whole.clone();
        damaged[at] = b'w';
        let outcome = bjson("convert --to archive --keep-going", &damaged).fails(1, &said);
        assert_eq!(outcome.said.matches("error:").count(), errors, "{}", outcome.said);
        let table = bjson("list", &outcome.out).text();
        let rows: Vec<_> = table.lines().skip(1).flat_map(str::split_whitespace).collect();
        assert_eq!(rows, ["d.users", &left.to_string(), &(67 * left).to_string()]);
    }
    bjson("list", whole.repeat(2)).fails(1, &["a second archive starts here"]);
}

#[test]
fn only_a_change_under_a_unique_index_that_is_not_a_hash_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("key"), [7; 32]).unwrap();
    let said = |edit: &str| {
        within(&folder, &format!("edit {edit} --to archive"), shop("a", "a")).fails(0, &[]).said
    };
    for (edit, index) in [
        ("remove $..n", "card of shop.users"),
        ("set $.cards []", "card of shop.users"),
        ("rename $.mail m", "mail_1 of shop.users"),
        (r#"patch {"_id":2}"#, "_id_ of shop.orders"),
    ] {
        assert!(said(edit).contains(index), "{edit}");
    }
    for edit in ["hash $.mail --key-file key", "set $.age 4", "set $.cards[0].m 1"] {
        assert!(!said(edit).contains("unique"), "{edit}");
    }
}

#[test]
fn a_long_archive_gives_the_same_result_on_any_number_of_threads() {
    let long = |in_b: &str| {
        let [a, b] =
            ["a", in_b].map(|mail| format!(r#"{{"mail":"{mail}","pad":"{}"}}"#, "x".repeat(2000)));
        let mut builder = ArchiveBuilder::new("7.0.5", &[("d.a", ""), ("d.b", "")]);
        for count in [600, 1, 0, 150] {
            builder =
                builder.block("d.a", &vec![&*a; count]).block("d.b", &vec![&*b; count / 2 + 1]);
        }
        builder.end("d.b").end("d.a").finish()
    };
    let (input, expected) = (long("a"), long("new"));
    for threads in [1, 3] {
        let arguments =
            format!(r#"edit set $.mail "new" --collection d.b --to archive --threads {threads}"#);
        assert!(bjson(&arguments, &input).fails(0, &["unchanged: d.a\n"]).out == expected);
    }
}

#[test]
fn list_counts_documents_and_bytes() {
    let table = "collection   documents  bytes\nshop.users           2    134\nshop.orders          2    134\nshop.rich            0      0";
    assert_eq!(bjson("list", shop("a", "a")).text(), table);
    assert_eq!(bjson("list", [shop("a", "a"), b"\r\n".into()].concat()).text(), table);
    bjson("list", "{}").fails(1, &["not a mongodump archive"]);
}

/// Returns the paths of all files and empty folders within `folder`.
fn tree(folder: &Path) -> Vec<String> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        let inner =
            if entry.file_type().unwrap().is_dir() { tree(&entry.path()) } else { Vec::new() };
        paths.extend(inner.iter().map(|inner| format!("{name}/{inner}")));
        paths.extend(inner.is_empty().then_some(name));
    }
    paths.sort();
    paths
}

#[test]
fn unpack_writes_the_folder_of_mongodump_and_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let read = |path: &str| fs::read(folder.path().join(path)).unwrap();
    within(&folder, "unpack - a/b", gzip(&shop("a", "b"))).bytes();
    let files = ["orders.bson", "rich.metadata.json", "users.bson", "users.metadata.json"];
    assert_eq!(tree(folder.path()), files.map(|name| format!("a/b/shop/{name}")));
    assert_eq!(read("a/b/shop/users.metadata.json"), INDEXES.as_bytes());

    within(&folder, "unpack - a/b", with_internals("c", "c"))
        .fails(2, &["users.metadata.json exists"]);
    assert_eq!(tree(folder.path()).len(), files.len());
    assert_eq!(read("a/b/shop/users.bson"), stored("bson", &user("a")).repeat(2));

    within(&folder, "unpack - c", with_internals("c", "c")).bytes();
    for path in ["oplog.bson", "shop/system.buckets.ticks.bson", "shop/ticks.metadata.json"] {
        assert!(!read(&format!("c/{path}")).is_empty());
    }
}

#[test]
fn unpack_stays_in_its_folder_and_leaves_nothing_if_it_fails() {
    let folder = tempfile::tempdir().unwrap();
    let of = |name: &str| {
        ArchiveBuilder::with_metadata("7.0.5", &[(name, "", "")])
            .block(name, &["{}"])
            .end(name)
            .finish()
    };
    let mut parent = of("xx.c");
    while let Some(at) = parent.windows(2).position(|pair| pair == b"xx") {
        parent[at..at + 2].copy_from_slice(b"..");
    }
    for archive in [parent, of("/tmp.c"), of("a/b.c")] {
        within(&folder, "unpack - out", archive).fails(1, &["not a safe name"]);
    }
    let whole = shop("a", "a");
    within(&folder, "unpack - out/inner", &whole[..whole.len() - 9]).fails(1, &["cut off"]);
    assert_eq!(tree(folder.path()), [""; 0]);

    within(&folder, "unpack - out", of("d.../../x y")).bytes();
    within(&folder, "unpack - out", of(&format!("d.{}", "é".repeat(50)))).bytes();
    let long = format!("out/d/{}%C3%%24GXb8e2jvfektrVmQDIKop3VS1nk.bson", "%C3%A9".repeat(34));
    assert_eq!(tree(folder.path()), [&*long, "out/d/..%2F..%2Fx+y.bson"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(folder.path(), folder.path().join("out/link")).unwrap();
        within(&folder, "unpack - out", of("link.c")).fails(2, &["link exists"]);
    }
}

#[test]
fn a_view_that_was_dumped_with_its_documents_is_a_collection() {
    let views = |metadata| {
        let builder = ArchiveBuilder::with_metadata(
            "7.0.5",
            &[("d.a", "view", metadata), ("d.b", "view", metadata)],
        );
        builder
            .block("d.a", &[r#"{"n":1}"#])
            .end("d.a")
            .block("d.b", &[r#"{"n":2}"#])
            .end("d.b")
            .finish()
    };
    assert!(bjson("convert", views("{}")).fails(1, &["d.a, d.b"]).out.is_empty());
    assert_eq!(bjson("convert --collection d.b", views("{}")).text(), r#"{"n":2}"#);
    bjson("convert", views(VIEW)).fails(1, &["also has documents of d.b"]);
}

#[test]
fn damage_anywhere_in_one_collection_does_not_lose_another() {
    let start = || ArchiveBuilder::new("7.0.5", &[("d.a", ""), ("d.b", "")]);
    let first = || start().block("d.a", &[r#"{"s":"abc"}"#, r#"{"s":"def"}"#]).end("d.a");
    let whole = first().block("d.b", &[r#"{"n":1}"#, r#"{"n":2}"#]).end("d.b").finish();
    let mut reported = 0;
    for at in start().finish().len()..first().finish().len() {
        for flip in [1, 0x80] {
            let mut damaged = whole.clone();
            damaged[at] ^= flip;
            let options = bjson::Options::new().collection(Some("d.b".into()));
            let mut json = Vec::new();
            let input = options.open(&damaged[..], None).unwrap().keep_going(|_| {});
            reported += input.convert(bjson::Format::Json, &mut json).unwrap().bad.min(1);
            assert_eq!(json, b"{\"n\":1}\n{\"n\":2}\n", "with {flip:#x} at {at}");
        }
    }
    assert!(reported > 200, "{reported}");
}

#[test]
fn snappy_and_s2_open_like_gzip() {
    let s2 = "ff06000053327354774f00380000e05831e0482018000000105f696400010110107573657201090400001518000101210518010a191838020000001075736572000000000000";
    let s2 = hex::decode(s2).unwrap();
    let ids = |bytes: &[u8]| bjson("get $._id", bytes);
    assert_eq!(ids(&s2).text(), "0\n1\n2");
    let padding = b"\xfe\0\0\0".repeat(100_000);
    assert_eq!(ids(&[&s2[..], &padding, &s2, b"\n"].concat()).text(), "0\n1\n2\n0\n1\n2");
    bjson("detect", &s2).fails(0, &["Snappy"]);
    assert_eq!(ids(&[&s2[..], b"\0\x38"].concat()).fails(1, &["cut off"]).lines(), "0\n1\n2");
    let mut damaged = s2.clone();
    *damaged.last_mut().unwrap() ^= 1;
    ids(&damaged).fails(1, &["checksum"]);
    ids(b"\xff\x06\0\0sNaPpY\0\x09\0\0\0\0\0\0\xff\xff\xff\x7f\0").fails(1, &["4 MiB"]);
}

#[test]
fn compressed_output_is_one_stream_and_the_same_on_any_number_of_threads() {
    let folder = tempfile::tempdir().unwrap();
    let line = |number: u64| {
        format!("\"{}\"\n", format!("{:x}", number.wrapping_mul(0x9e37_79b9_7f4a_7c15)).repeat(60))
    };
    let json: String = (1..2000).map(line).collect();
    fs::write(folder.path().join("in.json"), &json).unwrap();
    let [gzipped, zstd] = ["out.json.gz", "out.json.zst"].map(|name| {
        let [one, three] = [1, 3].map(|threads| {
            within(&folder, &format!("convert in.json -o {name} --threads {threads}"), "").bytes();
            fs::read(folder.path().join(name)).unwrap()
        });
        assert!(one == three, "{name}");
        one
    });
    assert!(zstd::decode_all(&zstd[..]).unwrap() == json.as_bytes());
    assert!(std::io::read_to_string(flate2::read::GzDecoder::new(&gzipped[..])).unwrap() == json);
}

#[cfg(unix)]
#[test]
fn a_compressed_pipe_gets_the_documents_before_an_error_but_no_end() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink("/dev/stdout", folder.path().join("pipe.json.gz")).unwrap();
    let mut command = std::process::Command::new(crate::BJSON);
    fs::write(folder.path().join("in.json"), "[1]\n[2]\n[3").unwrap();
    let ran =
        command.current_dir(&folder).args(["in.json", "-o", "pipe.json.gz"]).output().unwrap();
    assert_eq!(ran.status.code(), Some(1));
    let mut read = Vec::new();
    assert!(std::io::copy(&mut flate2::read::GzDecoder::new(&ran.stdout[..]), &mut read).is_err());
    assert_eq!(read, b"[1]\n[2]\n");
}
