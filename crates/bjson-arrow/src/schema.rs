//! Converts between Arrow schemas and the columns that `bjson` fills.

use arrow_schema::extension::{EXTENSION_TYPE_METADATA_KEY, EXTENSION_TYPE_NAME_KEY};
use arrow_schema::{ArrowError, DataType, Field, Fields, Schema, TimeUnit};
use bjson::table::{Column, ColumnType, Table, Unit};
use std::collections::{HashMap, HashSet};

/// If a schema's metadata contains this key, each document is stored whole in the schema's only
/// column.
///
/// An inferred schema has this key, and a single column named `value`, unless the documents are
/// objects with a fixed set of keys.
pub const ROOT_COLUMN_KEY: &str = "bjson:root_column";

const JSON: &str = "arrow.json";
const UUID: &str = "arrow.uuid";

const UNITS: [(Unit, TimeUnit); 4] = [
    (Unit::Second, TimeUnit::Second),
    (Unit::Milli, TimeUnit::Millisecond),
    (Unit::Micro, TimeUnit::Microsecond),
    (Unit::Nano, TimeUnit::Nanosecond),
];

/// The types that have no parameters. If a column type maps to several Arrow types, inference uses
/// the first.
static SIMPLE_TYPES: [(ColumnType, DataType); 21] = [
    (ColumnType::Null, DataType::Null),
    (ColumnType::Bool, DataType::Boolean),
    (ColumnType::Int(1), DataType::Int8),
    (ColumnType::Int(2), DataType::Int16),
    (ColumnType::Int(4), DataType::Int32),
    (ColumnType::Int(8), DataType::Int64),
    (ColumnType::UInt(1), DataType::UInt8),
    (ColumnType::UInt(2), DataType::UInt16),
    (ColumnType::UInt(4), DataType::UInt32),
    (ColumnType::UInt(8), DataType::UInt64),
    (ColumnType::Float, DataType::Float32),
    (ColumnType::Double, DataType::Float64),
    (ColumnType::Text, DataType::Utf8),
    (ColumnType::Text, DataType::LargeUtf8),
    (ColumnType::Bytes, DataType::Binary),
    (ColumnType::Bytes, DataType::LargeBinary),
    (ColumnType::Date, DataType::Date32),
    (ColumnType::Time(Unit::Second), DataType::Time32(TimeUnit::Second)),
    (ColumnType::Time(Unit::Milli), DataType::Time32(TimeUnit::Millisecond)),
    (ColumnType::Time(Unit::Micro), DataType::Time64(TimeUnit::Microsecond)),
    (ColumnType::Time(Unit::Nano), DataType::Time64(TimeUnit::Nanosecond)),
];

pub(crate) fn to_arrow(table: &Table) -> Schema {
    let root = table.has_root_column.then(|| (ROOT_COLUMN_KEY.to_string(), "true".to_string()));
    Schema::new_with_metadata(fields(&table.columns), HashMap::<_, _>::from_iter(root))
}

fn fields(columns: &[Column]) -> Fields {
    columns.iter().map(field).collect()
}

fn field(column: &Column) -> Field {
    let new = |data_type| Field::new(&column.name, data_type, column.is_nullable);
    let extension = |entries: &[(&str, &str)]| -> HashMap<String, String> {
        entries.iter().map(|&(key, value)| (key.into(), value.into())).collect()
    };
    let time_unit = |unit: Unit| UNITS[unit as usize].1;
    let children = fields(&column.children);
    match column.kind {
        ColumnType::Json => new(DataType::Utf8).with_metadata(extension(&[
            (EXTENSION_TYPE_NAME_KEY, JSON),
            (EXTENSION_TYPE_METADATA_KEY, ""),
        ])),
        ColumnType::Uuid => new(DataType::FixedSizeBinary(16))
            .with_metadata(extension(&[(EXTENSION_TYPE_NAME_KEY, UUID)])),
        ColumnType::Decimal(precision, scale) => new(DataType::Decimal128(precision, scale)),
        ColumnType::Timestamp(unit) => {
            new(DataType::Timestamp(time_unit(unit), Some("UTC".into())))
        }
        ColumnType::LocalTimestamp(unit) => new(DataType::Timestamp(time_unit(unit), None)),
        ColumnType::Struct => new(DataType::Struct(children)),
        ColumnType::List => new(DataType::List(children[0].clone())),
        ColumnType::Map => {
            let entries = Field::new("key_value", DataType::Struct(children), false);
            new(DataType::Map(entries.into(), false))
        }
        kind => new(SIMPLE_TYPES
            .iter()
            .find(|pair| pair.0 == kind)
            .map_or(DataType::Null, |pair| pair.1.clone())),
    }
}

pub(crate) fn from_arrow(schema: &Schema) -> Result<Table, ArrowError> {
    let has_root_column = schema.metadata().contains_key(ROOT_COLUMN_KEY);
    if has_root_column && schema.fields().len() != 1 {
        return Err(ArrowError::SchemaError(format!(
            "a schema with {ROOT_COLUMN_KEY} must have exactly one field"
        )));
    }
    Ok(Table { columns: columns(schema.fields())?, has_root_column })
}

fn columns(fields: &Fields) -> Result<Vec<Column>, ArrowError> {
    let mut names = HashSet::new();
    match fields.iter().find(|field| !names.insert(field.name())) {
        Some(field) => {
            Err(ArrowError::SchemaError(format!("two fields are named {}", field.name())))
        }
        None => fields.iter().map(|field| column(field)).collect(),
    }
}

fn column(field: &Field) -> Result<Column, ArrowError> {
    let unsupported = || {
        let (name, data_type) = (field.name(), field.data_type());
        ArrowError::SchemaError(format!(
            "the field {name} has the type {data_type}, which is not supported"
        ))
    };
    let unit = |time_unit: &TimeUnit| {
        UNITS.iter().find(|pair| pair.1 == *time_unit).map_or(Unit::Nano, |pair| pair.0)
    };
    let mut children = Vec::new();
    let kind = match (field.data_type(), field.extension_type_name()) {
        (DataType::Utf8 | DataType::LargeUtf8, Some(JSON)) => ColumnType::Json,
        (DataType::FixedSizeBinary(16), Some(UUID)) => ColumnType::Uuid,
        (&DataType::FixedSizeBinary(len @ 1..), _) => ColumnType::FixedBytes(len.unsigned_abs()),
        (&DataType::Decimal128(precision @ 1..=38, scale), _) => {
            ColumnType::Decimal(precision, scale)
        }
        (DataType::Timestamp(time_unit, Some(_)), _) => ColumnType::Timestamp(unit(time_unit)),
        (DataType::Timestamp(time_unit, None), _) => ColumnType::LocalTimestamp(unit(time_unit)),
        (DataType::Struct(members), _) => {
            children = columns(members)?;
            ColumnType::Struct
        }
        (DataType::List(item) | DataType::LargeList(item), _) => {
            children.push(column(item)?);
            ColumnType::List
        }
        (DataType::Map(entries, false), _) => {
            children = column(entries)?.children;
            if !matches!(children[..], [Column { kind: ColumnType::Text, .. }, _]) {
                return Err(unsupported());
            }
            ColumnType::Map
        }
        (data_type, _) => {
            SIMPLE_TYPES.iter().find(|pair| pair.1 == *data_type).ok_or_else(unsupported)?.0
        }
    };
    Ok(Column { name: field.name().clone(), kind, is_nullable: field.is_nullable(), children })
}
