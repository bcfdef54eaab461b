//! An end-to-end test of scrubbing a backup, using MongoDB's own tools and FerretDB as the
//! server.
//!
//! It restores an archive from our writer as the production data, dumps it, scrubs the dump
//! with the command, restores the result, and checks what the server then contains.

use crate::{cargo, root, succeed};
use anyhow::{Context, Result, ensure};
use bjson::{Value, value};
use bson_spec::archive::{Archive, Collection, Header, Namespace, Writer};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

const RULES: &str = r#"[
    {"op": "hash", "path": "$..email"},
    {"op": "set", "path": "$.cards[*].number", "value": "0000", "collection": "prod.users"},
    {"op": "remove", "path": "$.name", "collection": "prod.users"}
]"#;
const USERS_METADATA: &str = r#"{"indexes": [
    {"v": 2, "key": {"_id": 1}, "name": "_id_"},
    {"v": 2, "key": {"email": 1}, "name": "email_1", "unique": true}
]}"#;
/// A name that `mongodump` has to escape in its folder.
const ORDERS: &str = "orders/2024 ü";

/// A server on a loopback port.
struct Server {
    process: Child,
    uri: String,
}

impl Server {
    fn start(program: &Path, folder: &Path) -> Result<Self> {
        fs::create_dir(folder)?;
        let process = Command::new(program)
            .arg(folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let mut server = Self { process, uri: String::new() };
        let output = server.process.stdout.take().context("the server has no output")?;
        BufReader::new(output).read_line(&mut server.uri)?;
        server.uri.truncate(server.uri.trim_end().len());
        ensure!(
            server.uri.starts_with("mongodb://127.0.0.1:"),
            "the server is at {:?}",
            server.uri
        );
        Ok(server)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// The programs, and the folder in which they run.
struct Bench {
    server: Server,
    tools: PathBuf,
    bjson: PathBuf,
    folder: tempfile::TempDir,
}

impl Bench {
    fn start() -> Result<Self> {
        let target =
            std::env::var_os("CARGO_TARGET_DIR").map_or(root().join("target"), PathBuf::from);
        let target = std::path::absolute(target)?;
        let tools = target.join("go");
        for (name, package) in [
            ("ferretdb", "./ferretdb"),
            ("mongodump", "github.com/mongodb/mongo-tools/mongodump/main"),
            ("mongorestore", "github.com/mongodb/mongo-tools/mongorestore/main"),
        ] {
            let mut go = Command::new("go");
            go.current_dir(root().join("xtask/go"))
                .args(["build", "-o"])
                .arg(tools.join(name))
                .arg(package);
            succeed(&mut go).context("this peer needs Go")?;
        }
        let bjson = match std::env::var_os("BJSON") {
            Some(given) => std::path::absolute(given)?,
            None => {
                succeed(cargo().args(["build", "--quiet", "--package", "bjson-cli"]))?;
                target.join("debug/bjson")
            }
        };
        let folder = tempfile::tempdir()?;
        let server = Server::start(&tools.join("ferretdb"), &folder.path().join("server"))?;
        Ok(Self { server, tools, bjson, folder })
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs one of MongoDB's tools or `bjson`. If it fails, the error includes its stderr.
    fn run(&self, line: &str) -> Result<()> {
        let (program, arguments) = line.split_once(' ').context("a command has no arguments")?;
        let mut command = Command::new(if program == "bjson" {
            self.bjson.clone()
        } else {
            self.tools.join(program)
        });
        if program != "bjson" {
            command.args(["--uri", &self.server.uri]);
        }
        let done = command.args(arguments.split(' ')).current_dir(&self.folder).output()?;
        ensure!(done.status.success(), "{line}: {}", String::from_utf8_lossy(&done.stderr));
        Ok(())
    }

    fn write_archive(&self, name: &str, collections: &[(Collection, Vec<Value>)]) -> Result<()> {
        let listed: Vec<Collection> =
            collections.iter().map(|(listed, _)| listed.clone()).collect();
        let file = BufWriter::new(File::create(self.path(name))?);
        let mut writer = Writer::new(file, &Header::new("7.0.5", ""), &listed)?;
        for (listed, documents) in collections {
            for document in documents {
                writer.write_document(&listed.namespace, &bson_spec::encode(document)?)?;
            }
        }
        Ok(writer.finish()?.flush()?)
    }

    /// Returns the metadata and documents of each collection in the server's database `db`.
    fn read_back(&self, db: &str) -> Result<BTreeMap<String, (String, Vec<Value>)>> {
        self.run(&format!("mongodump --db {db} --archive=read.archive"))?;
        let mut archive = Archive::new(File::open(self.path("read.archive"))?)?;
        let entry = |listed: &Collection| {
            (listed.namespace.collection.clone(), (listed.metadata.clone(), Vec::new()))
        };
        let mut found: BTreeMap<_, _> = archive.collections().iter().map(entry).collect();
        while let Some((namespace, document)) = archive.next_document()? {
            found.entry(namespace.collection.clone()).or_default().1.push(document.decode()?);
        }
        found
            .values_mut()
            .for_each(|(_, documents)| documents.sort_by_key(|each| each["_id"].as_i64()));
        Ok(found)
    }
}

/// Runs the job on `count` users, each of whom has an order.
pub fn run(count: u64) -> Result<()> {
    let count = i32::try_from(count)?;
    let bench = Bench::start()?;
    let email = |id: i32| format!("user{id}@example.org");
    let user = |id| value!({ "_id": id, "name": "Ada", "email": (email(id)), "cards": [{ "number": "4242" }, { "number": "5555" }] });
    let order = |id| value!({ "_id": id, "buyer": { "email": (email(id)) }, "total": 19.5 });
    let listed = |db, name, metadata| Collection::new(Namespace::new(db, name), metadata);
    bench.write_archive(
        "seed.archive",
        &[
            (listed("prod", "users", USERS_METADATA), (0..count).map(user).collect()),
            (listed("prod", ORDERS, "{}"), (0..count).map(order).collect()),
            (listed("prod", "empty", "{}"), Vec::new()),
        ],
    )?;
    bench.run("mongorestore --archive=seed.archive --stopOnError")?;
    check_copies(&bench)?;

    fs::write(bench.path("rules.json"), RULES)?;
    fs::write(bench.path("key"), "a key that is only for this test")?;
    bench.run("mongodump --db prod --archive=prod.archive.gz --gzip")?;
    bench.run(
        "bjson edit apply rules.json prod.archive.gz -o staging.archive.gz --key-file key --strict",
    )?;
    bench.run("mongorestore --archive=staging.archive.gz --gzip --nsFrom=prod.* --nsTo=staging.* --stopOnError")?;

    let staging = bench.read_back("staging")?;
    ensure!(
        staging.keys().eq(["empty", ORDERS, "users"]),
        "the collections are {:?}",
        staging.keys()
    );
    let ((metadata, users), (_, orders)) = (&staging["users"], &staging[ORDERS]);
    ensure!([users.len(), orders.len()] == [count as usize; 2], "documents are missing");
    let mut hashes = BTreeSet::new();
    for (id, (user, order)) in (0..count).zip(users.iter().zip(orders)) {
        let hash = user["email"].as_str().unwrap_or_default();
        ensure!(
            hash.len() == 32 && hex::decode(hash).is_ok() && hashes.insert(hash),
            "{user} has no hash of its own"
        );
        let expected = value!({ "_id": id, "email": hash, "cards": [{ "number": "0000" }, { "number": "0000" }] });
        ensure!(*user == expected, "a user is {user}");
        ensure!(
            *order == value!({ "_id": id, "buyer": { "email": hash }, "total": 19.5 }),
            "an order is {order}"
        );
    }

    let indexes = Value::from_typed_json(metadata)?;
    let is_ours = |index: &Value| {
        index["name"].as_str() == Some("email_1") && index["unique"].as_bool() == Some(true)
    };
    ensure!(
        indexes["indexes"].as_array().is_some_and(|all| all.iter().any(is_ours)),
        "the indexes are {metadata}"
    );
    let twin = value!({ "_id": (-1), "email": (users[0]["email"].clone()) });
    bench.write_archive("twin.archive", &[(listed("staging", "users", "{}"), vec![twin])])?;
    let refusal = bench.run("mongorestore --archive=twin.archive --stopOnError").err();
    ensure!(
        refusal.is_some_and(|error| error.to_string().contains("E11000")),
        "a duplicate is not refused"
    );
    println!(
        "\nmongorestore: {count} users and {count} orders were scrubbed and restored, and the unique index is enforced"
    );
    Ok(())
}

/// Checks that a copy of a real dump has the same bytes, and that unpacking it produces the
/// same folder as `mongodump`.
fn check_copies(bench: &Bench) -> Result<()> {
    bench.run("mongodump --db prod --archive=prod.archive")?;
    bench.run("bjson convert prod.archive -o copy.archive")?;
    ensure!(
        fs::read(bench.path("prod.archive"))? == fs::read(bench.path("copy.archive"))?,
        "the copy differs"
    );

    bench.run("mongodump --db prod --out theirs")?;
    bench.run("bjson unpack prod.archive ours")?;
    let files = |folder: &str| -> Result<BTreeMap<_, _>> {
        let entries = fs::read_dir(bench.path(folder))?;
        entries
            .map(|entry| {
                Ok(entry.and_then(|entry| Ok((entry.file_name(), fs::read(entry.path())?)))?)
            })
            .collect()
    };
    // With `--db`, mongodump puts this file into the database's folder. An archive does not record that flag.
    fs::rename(bench.path("ours/prelude.json"), bench.path("ours/prod/prelude.json"))?;
    let (ours, theirs) = (files("ours/prod")?, files("theirs/prod")?);
    ensure!(ours == theirs, "the folders differ: {:?} and {:?}", ours.keys(), theirs.keys());
    println!(
        "\nmongodump: a copy of its archive is the same, and so are all {} files of its folder",
        ours.len()
    );
    Ok(())
}
