//! Splits a nested column into its leaves.
//!
//! Parquet needs a few bytes of definition and repetition levels for every cell, and the `parquet`
//! crate computes them for all the leaves of a field at once. For a huge row, this can take several
//! times as much memory as the values.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, GenericListArray, OffsetSizeTrait, StructArray};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::{ArrowError, DataType, Field, FieldRef};
use std::sync::Arc;

type Columns = Result<Vec<(FieldRef, ArrayRef)>, ArrowError>;

/// Returns one column for each leaf, with the same nesting but without the other leaves. No values
/// are copied.
pub(crate) fn split(field: &FieldRef, array: &ArrayRef) -> Columns {
    let nulls = array.nulls();
    match field.data_type() {
        DataType::Struct(members) => {
            let mut leaves = Vec::new();
            for (member, values) in members.iter().zip(array.as_struct().columns()) {
                for (member, values) in split(member, values)? {
                    let only = StructArray::try_new([member].into(), vec![values], nulls.cloned())?;
                    leaves.push(like(field, Arc::new(only)));
                }
            }
            Ok(leaves)
        }
        DataType::List(item) => {
            let list = array.as_list::<i32>();
            lists(field, split(item, list.values()), list.offsets(), nulls)
        }
        DataType::LargeList(item) => {
            let list = array.as_list::<i64>();
            lists(field, split(item, list.values()), list.offsets(), nulls)
        }
        // A map has the same levels as a list of its entries.
        DataType::Map(entry, _) => {
            let map = array.as_map();
            let entries: ArrayRef = Arc::new(map.entries().clone());
            lists(field, split(entry, &entries), map.offsets(), nulls)
        }
        _ => Ok(vec![(field.clone(), array.clone())]),
    }
}

fn lists<Offset: OffsetSizeTrait>(
    field: &Field,
    items: Columns,
    offsets: &OffsetBuffer<Offset>,
    nulls: Option<&NullBuffer>,
) -> Columns {
    let list = |(item, values)| {
        let list = GenericListArray::try_new(item, offsets.clone(), values, nulls.cloned())?;
        Ok(like(field, Arc::new(list)))
    };
    items?.into_iter().map(list).collect()
}

fn like(field: &Field, array: ArrayRef) -> (FieldRef, ArrayRef) {
    (Field::new(field.name(), array.data_type().clone(), field.is_nullable()).into(), array)
}
