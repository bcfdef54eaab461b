//! Converts filled columns into Arrow arrays, which take ownership of their memory.

use arrow_array::{RecordBatch, RecordBatchOptions, make_array};
use arrow_buffer::{BooleanBuffer, BooleanBufferBuilder, Buffer, NullBuffer};
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, DataType, SchemaRef};
use bjson::table::{Batch, Values};

pub(crate) fn record_batch(schema: &SchemaRef, batch: Batch) -> Result<RecordBatch, ArrowError> {
    let mut columns = batch.columns.into_iter();
    let arrays =
        schema.fields().iter().map(|field| array(field.data_type(), &mut columns).map(make_array));
    let options = RecordBatchOptions::new().with_row_count(Some(batch.rows));
    RecordBatch::try_new_with_options(schema.clone(), arrays.collect::<Result<_, _>>()?, &options)
}

/// Builds an array from the values of the next column and its child columns.
fn array(
    data_type: &DataType,
    columns: &mut std::vec::IntoIter<Values>,
) -> Result<ArrayData, ArrowError> {
    let values = columns.next().unwrap_or_default();
    let builder = ArrayData::builder(data_type.clone()).len(values.len).align_buffers(true);
    if *data_type == DataType::Null {
        return builder.build();
    }
    let builder = builder.nulls(nulls(&values));
    let Values { data, offsets, .. } = values;
    let offsets = match data_type {
        DataType::LargeUtf8 | DataType::LargeBinary | DataType::LargeList(_) => {
            Buffer::from_vec(offsets.into_iter().map(i64::from).collect())
        }
        _ => Buffer::from_vec(offsets),
    };
    match data_type {
        DataType::Boolean => builder
            .add_buffer(BooleanBuffer::collect_bool(data.len(), |at| data[at] != 0).into_inner()),
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Binary | DataType::LargeBinary => {
            builder.add_buffer(offsets).add_buffer(Buffer::from_vec(data))
        }
        DataType::Struct(members) => builder.child_data(children(members, columns)?),
        DataType::List(item) | DataType::LargeList(item) => {
            builder.add_buffer(offsets).add_child_data(array(item.data_type(), columns)?)
        }
        DataType::Map(entries, _) => {
            // Arrow treats the entries as a struct, but they have no column of their own.
            let pair = match entries.data_type() {
                DataType::Struct(pair) => children(pair, columns)?,
                _ => Vec::new(),
            };
            let len = pair.first().map_or(0, ArrayData::len);
            let entries = ArrayData::builder(entries.data_type().clone()).len(len).child_data(pair);
            builder.add_buffer(offsets).add_child_data(entries.build()?)
        }
        _ => builder.add_buffer(Buffer::from_vec(data)),
    }
    .build()
}

fn children(
    fields: &arrow_schema::Fields,
    columns: &mut std::vec::IntoIter<Values>,
) -> Result<Vec<ArrayData>, ArrowError> {
    fields.iter().map(|field| array(field.data_type(), columns)).collect()
}

fn nulls(values: &Values) -> Option<NullBuffer> {
    if values.nulls.is_empty() {
        return None;
    }
    let mut is_valid = BooleanBufferBuilder::new(values.len);
    for run in &values.nulls {
        is_valid.append_n(run.start - is_valid.len(), true);
        is_valid.append_n(run.len(), false);
    }
    is_valid.append_n(values.len - is_valid.len(), true);
    Some(NullBuffer::new(is_valid.finish()))
}
