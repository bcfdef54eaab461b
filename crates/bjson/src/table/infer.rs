//! Chooses column types that can store every value exactly, based on the types that were counted.

use super::schema::{ITEMS_STEP, Schema, VALUES_STEP, key_step};
use super::types::{Extremes, Type, Unit};
use crate::fields::Choice;
use crate::{Error, ErrorKind, Fields, Hint, Result};
use std::fmt;

/// The maximum number of columns in a table, counting each leaf of a nested column. Writing Parquet
/// uses about 250 KB per column, mostly for the compressor.
const MAX_COLUMNS: usize = 1500;
/// Arrow and Parquet readers reject a schema that is nested much deeper than this, and they count a
/// list as two levels.
const MAX_DEPTH: usize = 24;
/// DuckDB reads a longer decimal as a double.
const MAX_DIGITS: i64 = 38;
/// Trailing zeros are kept up to this total number of digits. Keeping more would leave less room
/// for sums to grow.
const MAX_PADDED_DIGITS: i64 = 18;
/// The name of the only column of a table whose documents are not records.
pub(super) const ROOT_COLUMN: &str = "value";

/// The type of a column's values, which also determines their layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    /// Only nulls.
    Null,
    /// Booleans, stored as one byte each, either 0 or 1.
    Bool,
    /// Signed integers of this many bytes.
    Int(u8),
    /// Unsigned integers of this many bytes.
    UInt(u8),
    /// 32-bit floats.
    Float,
    /// 64-bit floats.
    Double,
    /// Decimals with this precision and scale, stored as unscaled 128-bit values.
    Decimal(u8, i8),
    /// Strings, and ObjectIds in hex.
    Text,
    /// Any value, as JSON text with wrappers.
    Json,
    /// Binary values with no subtype.
    Bytes,
    /// Binary values with no subtype, all of this length.
    FixedBytes(u32),
    /// UUIDs, stored as 16 bytes each.
    Uuid,
    /// Points in time, counted from 1970 in UTC.
    Timestamp(Unit),
    /// Dates with times and no time zone, counted from 1970.
    LocalTimestamp(Unit),
    /// Days since 1970, in 32 bits.
    Date,
    /// Times since midnight, in 32 bits for seconds and milliseconds and in 64 bits otherwise.
    Time(Unit),
    /// Objects, with a column for each key.
    Struct,
    /// Arrays, with one column for their items.
    List,
    /// Objects, with one column for their keys and one for their values.
    Map,
}

impl fmt::Display for ColumnType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Int(bytes) => write!(f, "Int{}", 8 * u32::from(bytes)),
            Self::UInt(bytes) => write!(f, "UInt{}", 8 * u32::from(bytes)),
            other => write!(f, "{other:?}"),
        }
    }
}

/// A description of a column and its child columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    /// The column's key in the enclosing object.
    pub name: String,
    /// The column's type.
    pub kind: ColumnType,
    /// True if a value may be null or absent.
    pub is_nullable: bool,
    /// The child columns of a struct, a list or a map.
    pub children: Vec<Column>,
}

impl Column {
    fn new(name: &str, kind: ColumnType, children: Vec<Self>) -> Self {
        Self { name: name.into(), kind, is_nullable: true, children }
    }

    /// Returns the number of leaf columns that this column consists of.
    pub fn leaves(&self) -> usize {
        self.children.iter().map(Self::leaves).sum::<usize>().max(1)
    }
}

/// The columns of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// The columns, in order.
    pub columns: Vec<Column>,
    /// True if each document is stored whole in a single column, rather than with one column per
    /// member.
    pub has_root_column: bool,
}

/// A path whose values are stored as JSON text, because no other column type can store all of them
/// exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JsonColumn {
    path: String,
    values: u64,
    reason: String,
}

impl JsonColumn {
    /// Returns the path, such as `$.lines[*].price`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Returns the number of values at the path, not counting nulls.
    pub fn values(&self) -> u64 {
        self.values
    }
}

impl fmt::Display for JsonColumn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { path, values, reason } = self;
        let noun = if *values == 1 { "value" } else { "values" };
        write!(f, "{path} is written as JSON text ({values} {noun}), because {reason}")
    }
}

pub(super) fn check_column_count(count: usize, limit: usize) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    let cause = format!("the table would have {count} columns, and the limit is {limit}");
    Err(Hint::Fields.on(Error::new(ErrorKind::TooLarge, cause)))
}

impl Schema {
    /// Returns a table that can store the documents, and the paths that it stores as JSON text. If
    /// the survey kept only some `fields`, the table has a column for each of them, in the same
    /// order.
    ///
    /// # Errors
    /// Returns an error if there would be too many columns.
    pub fn table(&self, fields: Option<&Fields>) -> Result<(Table, Vec<JsonColumn>)> {
        let mut inference = Inference { json_columns: Vec::new() };
        let root = inference.column(ROOT_COLUMN, self, fields.map(Fields::root), "$", 0);
        check_column_count(root.leaves(), MAX_COLUMNS)?;
        let has_root_column = root.kind != ColumnType::Struct;
        let columns = if has_root_column { vec![root] } else { root.children };
        Ok((Table { columns, has_root_column }, inference.json_columns))
    }
}

struct Inference {
    json_columns: Vec<JsonColumn>,
}

impl Inference {
    fn column(
        &mut self,
        name: &str,
        schema: &Schema,
        choice: Option<&Choice>,
        path: &str,
        depth: usize,
    ) -> Column {
        let choice = choice.filter(|choice| choice.field.is_none());
        let absent = Schema::default();
        let mut child = |name: &str, schema: Option<&Schema>, choice, step: &str| {
            self.column(
                name,
                schema.unwrap_or(&absent),
                choice,
                &format!("{path}{step}"),
                depth + 1,
            )
        };
        let types = schema.types();
        let reason = match (&types[..], choice) {
            ([Type::Object | Type::Array], _) if depth >= MAX_DEPTH => {
                format!("it is nested more than {MAX_DEPTH} levels deep")
            }
            ([Type::Array], _) => {
                let items = child("element", schema.items.as_deref(), choice, ITEMS_STEP);
                return Column::new(name, ColumnType::List, vec![items]);
            }
            ([Type::Object], _) if schema.values.is_some() => {
                let keys = Column {
                    is_nullable: false,
                    ..Column::new("key", ColumnType::Text, Vec::new())
                };
                let values = child("value", schema.values.as_deref(), None, VALUES_STEP);
                return Column::new(name, ColumnType::Map, vec![keys, values]);
            }
            ([] | [Type::Object], Some(choice)) if depth < MAX_DEPTH => {
                let mut chosen: Vec<_> = choice.members.iter().collect();
                chosen.sort_by_key(|(_, choice)| choice.first_field);
                let members = chosen.into_iter().map(|(key, choice)| {
                    let found = schema.members.iter().find(|member| *member.key == **key);
                    child(key, found, Some(choice), &key_step(key))
                });
                return Column::new(name, ColumnType::Struct, members.collect());
            }
            ([Type::Object], _) if schema.is_record() => {
                let members = schema.members.iter();
                let members = members
                    .map(|member| child(&member.key, Some(member), None, &key_step(&member.key)));
                return Column::new(name, ColumnType::Struct, members.collect());
            }
            ([Type::Object], _) => "its objects are always empty".into(),
            _ => match scalar_type(&types, schema) {
                Ok(kind) => return Column::new(name, kind, Vec::new()),
                Err(reason) => reason,
            },
        };
        let values = types.iter().map(|&kind| schema.count(kind)).sum();
        self.json_columns.push(JsonColumn { path: path.into(), values, reason });
        Column::new(name, ColumnType::Json, Vec::new())
    }
}

/// Returns the column type for scalars of these types, or the reason why there is none.
fn scalar_type(types: &[Type], schema: &Schema) -> Result<ColumnType, String> {
    use Type::*;
    let extremes = &schema.tally.extremes;
    let only = |allowed: &[Type]| types.iter().all(|kind| allowed.contains(kind));
    let unless =
        |is_unfit: bool, kind, reason: &str| if is_unfit { Err(reason.into()) } else { Ok(kind) };
    match types {
        [] => Ok(ColumnType::Null),
        [Bool] => Ok(ColumnType::Bool),
        [ObjectId] => Ok(ColumnType::Text),
        [Uuid] => Ok(ColumnType::Uuid),
        [Binary] => {
            unless(extremes.has_misfit, ColumnType::Bytes, "its binary values have a subtype")
        }
        [LocalDate] => Ok(ColumnType::Date),
        [LocalTime] => Ok(ColumnType::Time(extremes.needed_unit.max(Unit::Micro))),
        [LocalDateTime] => time_unit(extremes).map(ColumnType::LocalTimestamp),
        _ if only(&[Date, Instant]) => time_unit(extremes).map(ColumnType::Timestamp),
        _ if only(&[String, Char]) => {
            unless(extremes.has_misfit, ColumnType::Text, "a char is half of a surrogate pair")
        }
        [Int8] => Ok(ColumnType::Int(1)),
        _ if only(&[Int8, Int16]) => Ok(ColumnType::Int(2)),
        _ if only(&[Int8, Int16, Int32]) => Ok(ColumnType::Int(4)),
        _ if only(&[Int8, Int16, Int32, Int64]) => Ok(ColumnType::Int(8)),
        _ if only(&[Int8, Int16, Float]) => Ok(ColumnType::Float),
        _ if only(&[Int8, Int16, Int32, Int64, Float, Double]) => unless(
            extremes.exceeds_double,
            ColumnType::Double,
            "it has both floats and integers that a double would round",
        ),
        _ if only(&[Int8, Int16, Int32, Int64, BigInteger, Decimal]) => decimal_type(extremes),
        _ if extremes.has_long_fraction
            && only(&[Int8, Int16, Int32, Int64, BigInteger, Decimal, Double]) =>
        {
            match extremes.short_fractions == schema.count(Double) {
                true => decimal_type(extremes),
                false => Err("it has both doubles and fractions that a double would round".into()),
            }
        }
        [kind] => Err(format!("no column can store the type {}", kind.name())),
        _ => {
            let names: Vec<_> = types.iter().map(|kind| kind.name()).collect();
            Err(format!("it has mixed types: {}", names.join(", ")))
        }
    }
}

fn time_unit(extremes: &Extremes) -> Result<Unit, String> {
    // DuckDB and Spark count in microseconds, and cannot read a column that contains a time outside
    // their range.
    match extremes.finest_unit >= extremes.needed_unit.max(Unit::Micro) {
        true => Ok(extremes.needed_unit),
        false => Err("a time is outside the range of a timestamp".into()),
    }
}

fn decimal_type(extremes: &Extremes) -> Result<ColumnType, String> {
    let integer_digits = extremes.integer.checked_ilog10().map_or(0, |log| log + 1);
    let whole = extremes.whole_digits.max(integer_digits.into());
    let scale = extremes.scale.min(MAX_PADDED_DIGITS - whole).max(extremes.needed_scale);
    if extremes.has_non_finite {
        return Err("a decimal is NaN or infinite, which a decimal column cannot store".into());
    } else if extremes.has_misfit || whole + scale > MAX_DIGITS {
        return Err(format!("a decimal of {MAX_DIGITS} digits cannot store all its numbers"));
    }
    Ok(ColumnType::Decimal((whole + scale).max(1) as u8, scale as i8))
}
