//! Converts the plain JSON of a document into a CSV row.
//!
//! Each cell is taken from the text that the JSON printer produced, so the two outputs cannot
//! disagree.

use super::infer::{ROOT_COLUMN, check_column_count};
use super::keys::{self, Index, OpenKeys};
use super::schema::Schema;
use crate::fields::quoted_name;
use crate::{Error, ErrorKind, Fields, Limits, Result, Step};
use bjson_core::{Buffer, Source, allow_repair};
use bjson_text::string::unescape;
use bjson_text::{Lexer, Syntax};
use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, Write};

const ROOT: usize = 0;
/// This is the most columns that a spreadsheet supports.
const MAX_COLUMNS: usize = 16_384;

/// The columns of a CSV file.
#[derive(Debug, PartialEq, Eq)]
pub struct CsvColumns {
    /// The keys that lead to each column. The path of the root is empty.
    paths: Vec<Vec<String>>,
    /// The same paths as a tree, with the root node first.
    nodes: Vec<Node>,
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Node {
    column: Option<usize>,
    members: Index,
    /// The columns nested inside this node.
    inner_columns: Vec<usize>,
}

impl CsvColumns {
    /// Creates a column for each of `fields`.
    ///
    /// # Errors
    /// Returns an error if there are too many columns.
    pub fn of_fields(fields: &Fields) -> Result<Self> {
        Self::new(fields.paths().to_vec())
    }

    /// Creates a column for each leaf of `schema`. A leaf is a path whose values are not always
    /// objects with fixed keys.
    ///
    /// # Errors
    /// Returns an error if there are too many columns.
    pub fn of_schema(schema: &Schema) -> Result<Self> {
        fn count(schema: &Schema) -> usize {
            if schema.is_record() { schema.members.iter().map(count).sum() } else { 1 }
        }
        fn add(schema: &Schema, keys: &mut Vec<String>, paths: &mut Vec<Vec<String>>) {
            if !schema.is_record() {
                return paths.push(keys.clone());
            }
            for member in &schema.members {
                keys.push(member.key.to_string());
                add(member, keys, paths);
                keys.pop();
            }
        }
        check_column_count(count(schema), MAX_COLUMNS)?;
        let mut paths = Vec::new();
        if schema.tally.documents > 0 {
            add(schema, &mut Vec::new(), &mut paths);
        }
        Self::new(paths)
    }

    fn new(paths: Vec<Vec<String>>) -> Result<Self> {
        check_column_count(paths.len(), MAX_COLUMNS)?;
        let mut nodes = vec![Node::default()];
        for (column, keys) in paths.iter().enumerate() {
            let mut id = ROOT;
            for key in keys {
                let new = nodes.len();
                nodes[id].inner_columns.push(column);
                id = *nodes[id].members.entry(key.as_str().into()).or_insert(new);
                nodes.extend((id == new).then(Node::default));
            }
            nodes[id].column = Some(column);
        }
        Ok(Self { paths, nodes })
    }

    /// Returns true if each document is stored whole in a single column.
    pub fn has_root_column(&self) -> bool {
        self.nodes[ROOT].column.is_some()
    }

    /// Returns the dotted column names. If two names would be the same, as with `a.b` and `"a.b"`,
    /// their keys are quoted.
    fn names(&self) -> Vec<String> {
        if self.has_root_column() {
            return vec![ROOT_COLUMN.into()];
        }
        let names: Vec<_> = self.paths.iter().map(|keys| keys.join(".")).collect();
        let mut uses = HashMap::<_, usize>::new();
        names.iter().for_each(|name| *uses.entry(name).or_default() += 1);
        let is_ambiguous = uses.len() < names.len();
        let distinct = |(name, keys): (&String, &Vec<String>)| {
            let needs_quotes = uses[name] > 1 || is_ambiguous && name.contains('"');
            if needs_quotes { quoted_name(keys) } else { name.clone() }
        };
        names.iter().zip(&self.paths).map(distinct).collect()
    }
}

/// Returns true if a spreadsheet might interpret the text as a formula. Some spreadsheets strip
/// leading spaces first.
fn is_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r'])
        || text.trim_start().starts_with(['=', '+', '-', '@']) && text != "-Infinity"
}

/// A buffer that can be drained while a `csv::Writer` owns it, since that gives only shared access
/// to its destination.
#[derive(Default)]
struct Line(RefCell<Vec<u8>>);

impl Write for Line {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.get_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes the lines of a CSV file.
pub(super) struct Rows {
    writer: csv::Writer<Line>,
    cells: Vec<String>,
    /// For each node, the number of the last row in which it appeared.
    seen_in: Vec<u64>,
    row: u64,
    /// True if formulas are written unchanged.
    is_verbatim: bool,
    lossy: bool,
    /// The number of formulas in the current line.
    formulas: u64,
}

impl Rows {
    pub(super) fn new(columns: &CsvColumns, is_verbatim: bool, lossy: bool) -> Self {
        Self {
            writer: csv::Writer::from_writer(Line::default()),
            cells: vec![String::new(); columns.paths.len()],
            seen_in: vec![0; columns.nodes.len()],
            row: 0,
            is_verbatim,
            lossy,
            formulas: 0,
        }
    }

    /// Appends the header, and returns the number of names that were given an apostrophe.
    pub(super) fn header(&mut self, columns: &CsvColumns, out: &mut Buffer) -> Result<u64> {
        if columns.paths.is_empty() {
            return Ok(0);
        }
        self.cells = columns.names();
        (0..self.cells.len()).for_each(|column| self.guard(column));
        self.end_line(out)
    }

    /// Appends the row for a document, and returns the number of cells that were given an
    /// apostrophe.
    pub(super) fn row(
        &mut self,
        columns: &CsvColumns,
        json: &str,
        out: &mut Buffer,
    ) -> Result<u64> {
        self.cells.iter_mut().for_each(String::clear);
        self.row += 1;
        self.formulas = 0;
        // The document has already been checked against the user's limits.
        let limits = Limits::new().with_depth(usize::MAX).with_digits(usize::MAX);
        let mut cursor = Cursor { lexer: Lexer::new(json, Syntax::default(), &limits), json };
        self.fill(columns, ROOT, 0, &mut cursor)?;
        self.end_line(out)
    }

    fn end_line(&mut self, out: &mut Buffer) -> Result<u64> {
        if matches!(&self.cells[..], [cell] if !cell.is_empty() && cell.trim().is_empty()) {
            // Without quotes, readers mistake it for a blank line and drop the row.
            out.put_slice(format!("\"{}\"\n", self.cells[0]).as_bytes());
            return Ok(self.formulas);
        }
        self.writer.write_record(&self.cells).map_err(io::Error::from)?;
        self.writer.flush()?;
        let mut line = self.writer.get_ref().0.borrow_mut();
        out.put_slice(&line);
        line.clear();
        Ok(self.formulas)
    }

    fn guard(&mut self, column: usize) {
        if !self.is_verbatim && is_formula(&self.cells[column]) {
            self.cells[column].insert(0, '\'');
            self.formulas += 1;
        }
    }

    /// Fills the cells from the next value, which is at node `id` and is `depth` keys deep.
    fn fill(
        &mut self,
        columns: &CsvColumns,
        id: usize,
        depth: usize,
        cursor: &mut Cursor<'_>,
    ) -> Result<()> {
        let node = &columns.nodes[id];
        if let Some(column) = node.column {
            if cursor.is_at(b'{') {
                cursor.clone().check(self.lossy)?;
            }
            if node.members.is_empty() {
                return self.set(column, cursor.text()?);
            }
            self.set(column, cursor.clone().text()?)?;
        }
        // If a value is stored whole in some column, nothing is lost when it has members that the
        // inner columns do not cover.
        let is_kept = |columns: &CsvColumns| {
            let keys = node
                .inner_columns
                .first()
                .map_or(&[][..], |&column| &columns.paths[column][..depth]);
            columns.paths.iter().any(|path| keys.starts_with(path))
        };
        if cursor.is_at(b'[') {
            for &column in &node.inner_columns {
                cursor.clone().gather(&columns.paths[column][depth..], &mut self.cells[column])?;
            }
            return cursor.lexer.skip();
        }
        let Some(mut frame) = cursor.lexer.try_object()? else {
            return if cursor.text()? == "null" || is_kept(columns) {
                Ok(())
            } else {
                Err(no_column())
            };
        };
        while let Some(key) = cursor.lexer.next_key(&mut frame, false)? {
            let key = key.text().unwrap_or_default();
            match node.members.get(key) {
                Some(&member) if self.seen_in[member] == self.row => {
                    return Err(keys::duplicate(key));
                }
                Some(&member) => {
                    self.seen_in[member] = self.row;
                    self.fill(columns, member, depth + 1, cursor)
                        .map_err(|error| error.within_key(key))?;
                }
                None if is_kept(columns) => cursor.lexer.skip()?,
                None => return Err(no_column().within_key(key)),
            }
        }
        Ok(())
    }

    fn set(&mut self, column: usize, json: &str) -> Result<()> {
        let cell = &mut self.cells[column];
        match json.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(escaped) => {
                if !unescape(escaped, cell) {
                    allow_repair(self.lossy)?;
                }
                self.guard(column);
            }
            None if json == "null" => {}
            None => cell.push_str(json),
        }
        Ok(())
    }
}

#[cold]
fn no_column() -> Error {
    Error::new(ErrorKind::Mismatch, "the table has no column for this value")
}

/// A position in JSON text that contains no whitespace between tokens.
#[derive(Clone)]
struct Cursor<'a> {
    lexer: Lexer<'a>,
    json: &'a str,
}

impl<'a> Cursor<'a> {
    fn offset(&self) -> usize {
        self.lexer.offset().unwrap_or_default()
    }

    fn is_at(&self, byte: u8) -> bool {
        self.json.as_bytes().get(self.offset()) == Some(&byte)
    }

    /// Moves past the next value, and returns its text.
    fn text(&mut self) -> Result<&'a str> {
        let start = self.offset();
        self.lexer.skip()?;
        Ok(&self.json[start..self.offset()])
    }

    /// Moves past the next value, rejecting the same things as the survey: a duplicate key or a
    /// lone surrogate outside an array. This way, whether a document is accepted does not depend on
    /// the columns that other documents create.
    fn check(&mut self, lossy: bool) -> Result<()> {
        let Some(mut frame) = self.lexer.try_object()? else {
            let text = self.text()?;
            let escaped = text.strip_prefix('"').filter(|text| text.contains("\\u"));
            return match escaped.is_none_or(|text| unescape(text, &mut String::new())) {
                true => Ok(()),
                false => allow_repair(lossy),
            };
        };
        let mut open_keys = OpenKeys::default();
        while let Some(key) = self.lexer.next_key(&mut frame, false)? {
            let key = key.text().unwrap_or_default();
            open_keys.push(key);
            self.check(lossy).map_err(|error| error.within_key(key))?;
        }
        open_keys.close(0)
    }

    /// Appends the value that `keys` lead to in the next value. An array along the way produces an
    /// array of results, with null for each item that has no result, so that the columns from one
    /// array line up.
    fn gather(&mut self, keys: &[String], out: &mut String) -> Result<()> {
        let [wanted, rest @ ..] = keys else { return self.text().map(|text| out.push_str(text)) };
        let start = out.len();
        if let Some(mut frame) = self.lexer.try_array()? {
            out.push('[');
            let mut index = 0;
            while self.lexer.next_item(&mut frame)? {
                out.extend((index > 0).then_some(','));
                self.gather(keys, out).map_err(|error| error.within(Step::Index(index)))?;
                index += 1;
            }
            out.push(']');
        } else if let Some(mut frame) = self.lexer.try_object()? {
            while let Some(key) = self.lexer.next_key(&mut frame, false)? {
                match key.text() == Some(wanted) {
                    true if out.len() > start => return Err(keys::duplicate(wanted)),
                    true => self.gather(rest, out).map_err(|error| error.within_key(wanted))?,
                    false => self.lexer.skip()?,
                }
            }
        } else {
            self.lexer.skip()?;
        }
        if out.len() == start {
            out.push_str("null");
        }
        Ok(())
    }
}
