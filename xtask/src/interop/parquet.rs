//! Checks that pyarrow and DuckDB read the same values from our Parquet as pymongo reads from
//! the original dump.

use super::Tally;
use super::generate::{Generator, pick};
use anyhow::{Context, Result, bail, ensure};
use bjson::{Extended, Format, Operation, Options, Value};
use bson_spec::{Binary, DateTime, Decimal128, ObjectId, Regex, Timestamp};
use fastrand::Rng;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};
use tempfile::TempDir;

pub struct Readers {
    python: Child,
    answers: BufReader<ChildStdout>,
    folder: TempDir,
}

impl Readers {
    pub fn start() -> Result<Self> {
        let mut python = crate::python::script("read_parquet")?
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let answers = BufReader::new(python.stdout.take().context("there is no pipe")?);
        Ok(Self { python, answers, folder: tempfile::tempdir()? })
    }

    pub fn case(&mut self, random: &mut Rng, tally: &mut Tally) -> Result<()> {
        let dump = dump(random)?;
        let [dump_path, parquet_path] =
            ["dump.bson", "dump.parquet"].map(|name| self.folder.path().join(name));
        fs::write(&dump_path, &dump)?;

        let options = Options::new().threads(random.usize(1..4));
        let open = || options.open(&dump[..], Some(Format::Bson));
        let inferred = bjson_arrow::infer_schema(open()?)?;
        for column in &inferred.json_columns {
            // JSON text can store anything, so check that it is not used for a column that has a
            // single type.
            ensure!(column.path().contains("mixed"), "{column}");
        }
        let mut output =
            bjson_arrow::parquet_output(inferred.schema, &options, File::create(&parquet_path)?)?;
        open()?.run(&Operation::convert(), &mut output)?;
        output.finish()?;

        let requests = self.python.stdin.as_mut().context("there is no pipe")?;
        writeln!(requests, "{}\t{}", dump_path.display(), parquet_path.display())?;
        let mut answer = String::new();
        self.answers.read_line(&mut answer)?;
        let answer: serde_json::Value = serde_json::from_str(&answer).context("Python failed")?;
        for (reader, check) in [
            ("pyarrow", "values that pyarrow reads as pymongo does"),
            ("duckdb", "values that DuckDB reads as pymongo does"),
        ] {
            let Some(count @ 1..) = answer[reader].as_u64() else {
                bail!("{}", answer["difference"])
            };
            *tally.agreed.entry(check).or_default() += count;
        }
        Ok(())
    }
}

impl Drop for Readers {
    fn drop(&mut self) {
        // Waiting closes its input, which makes it exit.
        let _ = self.python.wait();
    }
}

/// The shape of the values at one path. Any of them may also be null or missing.
enum Shape {
    Scalar(Scalar),
    /// Values of any type. The key contains the word "mixed".
    Mixed,
    Array(Box<Shape>),
    Record(Vec<(String, Shape)>),
    /// An object whose keys are data.
    Map(Scalar),
}

#[derive(Clone, Copy)]
enum Scalar {
    Bool,
    Int32,
    Integer,
    Double,
    /// A mix of doubles and integers.
    Number,
    /// A decimal with at most this many digits and this many decimal places.
    Decimal(u32, i32),
    Text,
    Date,
    ObjectId,
    Uuid,
    Bytes,
}

/// Generates documents of one shape. Occasionally there are enough to fill several batches and
/// use several threads.
fn dump(random: &mut Rng) -> Result<Vec<u8>> {
    let mut generator = Generator { random, format: Format::Bson };
    let is_long = generator.one_in(50);
    let shape = generator.record(3);
    let mut dump = Vec::new();
    let count = if is_long { 3000 } else { generator.random.usize(1..20) };
    for _ in 0..count {
        let mut document = generator.of_shape(&shape);
        if let (true, Value::Object(members)) = (is_long, &mut document) {
            members.push(("padding".into(), "x".repeat(2000).into()));
        }
        dump.extend(bson_spec::encode(&document)?);
    }
    Ok(dump)
}

impl Generator<'_> {
    fn record(&mut self, depth: u32) -> Shape {
        let member = |number: usize| match self.random.u8(..8) {
            0 => (format!("mixed {number}"), Shape::Mixed),
            _ => (format!("{}{number}", ["a", "名.", "a b"][number % 3]), self.shape(depth)),
        };
        Shape::Record((0..[2, 3, 4, 9][depth as usize]).map(member).collect())
    }

    fn shape(&mut self, depth: u32) -> Shape {
        use Scalar::*;
        let decimal = Decimal(pick(self.random, &[1, 7, 9, 16, 18, 30]), self.random.i32(0..8));
        let scalar = pick(
            self.random,
            &[
                Bool, Int32, Integer, Double, Number, decimal, decimal, Text, Date, ObjectId, Uuid,
                Bytes,
            ],
        );
        match self.random.u8(..20) {
            0..4 if depth > 0 => Shape::Array(self.shape(depth - 1).into()),
            4..8 if depth > 0 => self.record(depth - 1),
            8 if depth == 3 => Shape::Map(scalar),
            _ => Shape::Scalar(scalar),
        }
    }

    fn or_null(&mut self, shape: &Shape) -> Value {
        if self.one_in(8) { Value::Null } else { self.of_shape(shape) }
    }

    fn of_shape(&mut self, shape: &Shape) -> Value {
        match shape {
            Shape::Scalar(scalar) => self.of_type(*scalar),
            Shape::Mixed => self.mixed(),
            Shape::Array(item) => (0..self.random.usize(..4)).map(|_| self.or_null(item)).collect(),
            Shape::Record(all) => {
                // At least one member is always present, so that the objects are never all
                // empty.
                let count =
                    if self.one_in(3) { self.random.usize(1..=all.len()) } else { all.len() };
                let mut members: Vec<_> =
                    all.iter().map(|(key, shape)| (key.clone(), self.or_null(shape))).collect();
                if count < all.len() {
                    self.random.shuffle(&mut members);
                }
                Value::Object(members.into_iter().take(count).collect())
            }
            &Shape::Map(scalar) => {
                let (first, count) =
                    (self.random.u32(..1500), if self.one_in(300) { 1001 } else { 2 });
                let entry = |number| (format!("k{number}"), self.or_null(&Shape::Scalar(scalar)));
                Value::Object((first..first + count).map(entry).collect())
            }
        }
    }

    fn of_type(&mut self, scalar: Scalar) -> Value {
        let bytes = self.random.u128(..).to_le_bytes();
        match scalar {
            Scalar::Bool => self.random.bool().into(),
            Scalar::Int32 => Value::I32(self.integer() as i32),
            Scalar::Integer if self.one_in(2) => self.of_type(Scalar::Int32),
            Scalar::Integer => Value::I64(self.integer()),
            Scalar::Number if self.one_in(2) => Value::I64(self.integer() >> 11),
            Scalar::Double | Scalar::Number => self.double().into(),
            Scalar::Decimal(..) if self.one_in(20) => self.of_type(Scalar::Int32),
            Scalar::Decimal(digits, places) => {
                let end = 10i128.pow(digits);
                let text =
                    format!("{}E-{}", self.random.i128(1 - end..end), self.random.i32(0..=places));
                text.parse::<Decimal128>().map_or(Value::Null, Value::from)
            }
            Scalar::Text => self.text().into(),
            Scalar::Date => DateTime::from_millis(self.integer() >> 11).into(),
            Scalar::ObjectId => ObjectId::from_bytes(std::array::from_fn(|at| bytes[at])).into(),
            Scalar::Uuid => Binary::new(Binary::UUID, bytes).into(),
            Scalar::Bytes => Binary::new(Binary::GENERIC, &bytes[..self.random.usize(..16)]).into(),
        }
    }

    fn mixed(&mut self) -> Value {
        match self.random.u8(..12) {
            0 => Timestamp { time: self.random.u32(..), increment: self.random.u32(..) }.into(),
            1 => Regex::new(self.text(), "i").into(),
            2 => Extended::MinKey.into(),
            3 => Binary::new(0x80, [1, 2]).into(),
            4 => Value::CodeWithScope(Box::new((
                self.text(),
                Value::from_iter([("a", self.mixed())]),
            ))),
            5 => Value::Object(Vec::new()),
            6 => pick(self.random, &["NaN", "-Infinity", "1E+40", "1E-40"])
                .parse::<Decimal128>()
                .map_or(Value::Null, Value::from),
            7 => DateTime::from_millis(self.integer()).into(),
            8 => Value::Array(vec![self.mixed(), Value::Null]),
            _ => {
                let shape = self.shape(1);
                self.of_shape(&shape)
            }
        }
    }
}
