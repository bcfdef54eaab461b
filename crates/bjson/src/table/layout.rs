//! The columns of a table, arranged so that they can be filled efficiently.

use super::infer::{Column, ColumnType, Table};
use super::keys::Index;
use std::sync::Arc;

pub(super) const ROOT: usize = 0;
pub(super) const NONE: usize = usize::MAX;

/// The columns of a table as a flat list, with each column before its children. The first column is
/// a struct that contains all the others.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(super) columns: Vec<Place>,
    pub(super) has_root_column: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) name: Arc<str>,
    pub(super) kind: ColumnType,
    pub(super) is_nullable: bool,
    pub(super) children: Vec<usize>,
    /// The next member of the enclosing struct.
    pub(super) next: usize,
    /// For a struct, its members by name, and the members that are required.
    pub(super) members: Index,
    pub(super) required: Vec<usize>,
    /// The number of bytes that each value takes even if it is null. For a struct, this includes
    /// its members.
    pub(super) size: usize,
}

impl Layout {
    pub(super) fn new(table: &Table) -> Self {
        let mut layout = Self { columns: Vec::new(), has_root_column: table.has_root_column };
        let children = table.columns.clone();
        layout.add(&Column {
            name: String::new(),
            kind: ColumnType::Struct,
            is_nullable: true,
            children,
        });
        layout
    }

    fn add(&mut self, column: &Column) -> usize {
        let id = self.columns.len();
        self.columns.push(Place {
            name: column.name.as_str().into(),
            kind: column.kind,
            is_nullable: column.is_nullable,
            children: Vec::new(),
            next: NONE,
            members: Index::default(),
            required: Vec::new(),
            size: column.kind.width().unwrap_or(size_of::<i32>()).max(1),
        });
        for child in &column.children {
            let child = self.add(child);
            if let Some(&previous) = self.columns[id].children.last() {
                self.columns[previous].next = child;
            }
            let Place { ref name, size, is_nullable, .. } = self.columns[child];
            let (name, parent) = (name.clone(), &mut self.columns[id]);
            parent.children.push(child);
            if parent.kind == ColumnType::Struct {
                parent.members.insert(name, child);
                parent.required.extend((!is_nullable).then_some(child));
                parent.size += size;
            }
        }
        id
    }

    pub(super) fn len(&self) -> usize {
        self.columns.len()
    }
}
