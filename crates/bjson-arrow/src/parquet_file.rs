//! Writes Parquet files.
//!
//! While the next batch is being filled, a thread pool encodes and compresses the previous one,
//! with one job per column. The batches are the same for any number of threads, and so is the file.
//!
//! Memory stays under 512 MB. Only the footer grows with the input, by less than a kilobyte for
//! each column of each row group. With 1,500 dense columns (300 rows of random 200-byte strings), a
//! debug build on two cores peaked at 421 MiB of resident memory.

use crate::{arrays, leaves, schema};
use arrow_schema::{ArrowError, SchemaRef};
use bjson::table::{self, Batch, Column, Encoder};
use bjson::{Options, Output};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{
    ArrowColumnWriter, ArrowRowGroupWriterFactory, ArrowWriterOptions, compute_leaves,
};
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use rayon_core::{ThreadPool, ThreadPoolBuilder};
use std::io::{self, Write};
use std::mem;
use std::sync::mpsc::{self, Receiver};

/// A row group ends with the batch that brings it to this many rows or this many encoded bytes.
const GROUP_ROWS: usize = 1 << 20;
const GROUP_BYTES: usize = 32 << 20;
const BATCH_ROWS: usize = 1 << 16;
/// Each column keeps a page and a dictionary in memory, so a wide table uses smaller ones.
const ALL_PAGES_BYTES: usize = 8 << 20;
const MAX_PAGE_BYTES: usize = 256 << 10;
/// Even an empty dictionary takes about 70 KB, so a table with more columns than this does not use
/// dictionaries.
const MAX_DICTIONARIES: usize = 500;
const MAX_THREADS: usize = 64;

/// Creates an output that writes a Parquet file with zstd compression. Run any number of inputs
/// into it, and then call `finish`.
///
/// The values must fit `schema` as described for [`ReaderBuilder`](crate::ReaderBuilder). The
/// output uses as many threads as the options allow.
///
/// ```
/// let options = bjson::Options::new();
/// let open = || options.open(&br#"{"n":1} {"n":2}"#[..], None);
/// let schema = bjson_arrow::infer_schema(open()?)?.schema;
///
/// let mut file = Vec::new();
/// let mut output = bjson_arrow::parquet_output(schema, &options, &mut file)?;
/// open()?.run(&bjson::Operation::convert(), &mut output)?;
/// assert_eq!(output.finish()?.written, 2);
/// assert!(file.starts_with(b"PAR1") && file.ends_with(b"PAR1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Returns an error if the schema contains an unsupported type.
pub fn parquet_output<'a>(
    schema: SchemaRef,
    options: &Options,
    out: impl Write + 'a,
) -> Result<Output<'a>, ArrowError> {
    let table = schema::from_arrow(&schema)?;
    let leaves: Vec<_> = table.columns.iter().map(Column::leaves).collect();
    let threads = options.thread_count().min(leaves.iter().sum::<usize>().clamp(2, MAX_THREADS));
    let file = File::new(schema, leaves)?;
    let encoder = Background { threads, pool: None, idle: Some(Box::new(file)), busy: None };
    Ok(table::columns(options, &table, BATCH_ROWS, Box::new(encoder), out))
}

struct File {
    schema: SchemaRef,
    /// The number of Parquet columns in each field.
    leaves: Vec<usize>,
    writer: SerializedFileWriter<Vec<u8>>,
    factory: ArrowRowGroupWriterFactory,
    /// The column writers of the open row group, and its number of rows.
    columns: Vec<ArrowColumnWriter>,
    rows: usize,
}

impl File {
    fn new(schema: SchemaRef, leaves: Vec<usize>) -> Result<Self> {
        let width = leaves.iter().sum::<usize>().max(1);
        let page_bytes = (ALL_PAGES_BYTES / width).min(MAX_PAGE_BYTES);
        let properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_data_page_size_limit(page_bytes)
            .set_dictionary_enabled(width <= MAX_DICTIONARIES)
            .set_dictionary_page_size_limit(page_bytes)
            // A page index would stay in memory until the end of the file.
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true);
        let options = ArrowWriterOptions::new()
            .with_properties(properties.build())
            .with_schema_root("schema".into());
        let (writer, factory) =
            ArrowWriter::try_new_with_options(Vec::new(), schema.clone(), options)?
                .into_serialized_writer()?;
        Ok(Self { schema, leaves, writer, factory, columns: Vec::new(), rows: 0 })
    }

    fn write(&mut self, batch: Batch, is_parallel: bool) -> Result<()> {
        if batch.rows == 0 {
            return Ok(());
        } else if self.rows == 0 {
            self.columns =
                self.factory.create_column_writers(self.writer.flushed_row_groups().len())?;
        }
        self.rows += batch.rows;
        let is_large = batch.is_large;
        let batch = arrays::record_batch(&self.schema, batch)?;
        let mut rest = &mut self.columns[..];
        let columns =
            self.leaves.iter().map(|&count| rest.split_off_mut(..count).unwrap_or_default());
        let fields = self.schema.fields().iter().zip(batch.columns()).zip(columns);
        map_all(fields, is_parallel, |((field, array), columns)| {
            if is_large {
                let leaves = columns.iter_mut().zip(leaves::split(field, array)?);
                return map_all(leaves, is_parallel, |(column, (field, array))| {
                    compute_leaves(&field, &array)?.iter().try_for_each(|leaf| column.write(leaf))
                });
            }
            let leaves = columns.iter_mut().zip(compute_leaves(field, array)?);
            map_all(leaves, is_parallel, |(column, leaf)| column.write(&leaf))
        })?;
        let bytes: usize =
            self.columns.iter().map(ArrowColumnWriter::get_estimated_total_bytes).sum();
        if self.rows >= GROUP_ROWS || bytes >= GROUP_BYTES {
            self.end_row_group(is_parallel)
        } else {
            Ok(())
        }
    }

    fn end_row_group(&mut self, is_parallel: bool) -> Result<()> {
        if mem::take(&mut self.rows) == 0 {
            return Ok(());
        }
        let chunks = map_all(self.columns.drain(..), is_parallel, ArrowColumnWriter::close)?;
        let bytes = chunks.iter().map(|chunk| chunk.close().bytes_written as usize).sum();
        self.writer.inner_mut().reserve(bytes);
        let mut group = self.writer.next_row_group()?;
        chunks.into_iter().try_for_each(|chunk| chunk.append_to_row_group(&mut group))?;
        group.close().map(drop)
    }

    /// Moves the bytes that are ready to `out`, without keeping a second buffer as large as a row
    /// group.
    fn drain(&mut self, out: &mut Vec<u8>) {
        let ready = mem::take(self.writer.inner_mut());
        if out.is_empty() { *out = ready } else { out.extend(ready) }
    }
}

/// Applies `work` to each item. If `is_parallel` is true, this must be called from a thread in the
/// pool.
fn map_all<T: Send, U: Send>(
    items: impl Iterator<Item = T>,
    is_parallel: bool,
    work: impl Fn(T) -> Result<U> + Sync,
) -> Result<Vec<U>> {
    let items: Vec<T> = items.collect();
    if !is_parallel || items.len() == 1 {
        return items.into_iter().map(work).collect();
    }
    let mut results: Vec<Option<Result<U>>> = items.iter().map(|_| None).collect();
    let work = &work;
    rayon_core::in_place_scope(|scope| {
        for (item, result) in items.into_iter().zip(&mut results) {
            scope.spawn(move |_| *result = Some(work(item)));
        }
    });
    results.into_iter().flatten().collect()
}

/// Lends the file to the pool for one batch at a time.
struct Background {
    threads: usize,
    /// The pool is started at the first full batch, so a small input does not start any threads.
    pool: Option<ThreadPool>,
    idle: Option<Box<File>>,
    busy: Option<Receiver<Result<Box<File>>>>,
}

impl Background {
    /// Waits until the last batch has been encoded, and takes the file back.
    fn wait(&mut self, out: &mut Vec<u8>) -> io::Result<Box<File>> {
        let returned = self.busy.take().and_then(|busy| busy.recv().ok()).transpose()?;
        let file = returned.or(self.idle.take());
        let mut file =
            file.ok_or_else(|| io::Error::other("an earlier write to the Parquet file failed"))?;
        file.drain(out);
        Ok(file)
    }

    fn start(
        &mut self,
        mut file: Box<File>,
        work: impl FnOnce(&mut File, bool) -> Result<()> + Send + 'static,
    ) -> io::Result<()> {
        let Some(pool) = &self.pool else {
            work(&mut file, false)?;
            self.idle = Some(file);
            return Ok(());
        };
        let (sender, receiver) = mpsc::sync_channel(1);
        self.busy = Some(receiver);
        // The receiver is gone if the input has failed in the meantime.
        pool.spawn(move || drop(sender.send(work(&mut file, true).map(|()| file))));
        Ok(())
    }
}

impl Encoder for Background {
    fn batch(&mut self, batch: Batch, out: &mut Vec<u8>) -> io::Result<()> {
        if self.threads > 1 && self.pool.is_none() {
            self.pool =
                ThreadPoolBuilder::new().num_threads(mem::take(&mut self.threads)).build().ok();
        }
        let file = self.wait(out)?;
        let is_large = batch.is_large;
        self.start(file, |file, is_parallel| file.write(batch, is_parallel))?;
        if is_large {
            // Wait so that this batch's memory is freed before the next one is filled.
            self.idle = Some(self.wait(out)?);
        }
        Ok(())
    }

    fn finish(&mut self, batch: Batch, out: &mut Vec<u8>) -> io::Result<()> {
        let file = self.wait(out)?;
        self.start(file, |file, is_parallel| {
            file.write(batch, is_parallel)?;
            file.end_row_group(is_parallel)?;
            file.writer.finish().map(drop)
        })?;
        self.wait(out).map(drop)
    }
}
