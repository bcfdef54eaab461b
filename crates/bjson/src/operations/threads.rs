//! Processes the rest of a long stream on several threads.
//!
//! The calling thread splits the stream into batches and writes their results in order. A thread
//! pool runs the same task on each batch that a single thread would, so the output, errors and
//! counts are identical. Only a few batches are in flight at a time, so a slow output applies
//! backpressure to the input.
//!
//! The calling thread counts as one of the threads, and processes a batch itself whenever the pool
//! has enough work. As a result no thread sleeps while there is work to do. This matters because
//! waking a thread takes about as long as processing a batch.

use super::faults::Faults;
use super::task::Task;
use crate::dispatch::Framer;
use crate::documents::{ArchivePart, Collection, Document, Documents, Entry, Place};
use crate::output::Part;
use crate::{Error, Format, Options, Output, Result};
use bjson_api::Boundary;
use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};

/// The number of input bytes that are read before any thread is started.
pub(super) const ALONE: u64 = 1 << 20;
const MOST_THREADS: usize = 64;
/// The number of batches per thread that may be in flight, and the number that are queued for the
/// pool in advance.
const BATCHES_PER_THREAD: usize = 6;
const QUEUED_PER_THREAD: usize = 3;
/// The total size of all the batches in flight, not counting the last document of each.
const IN_FLIGHT: usize = 2 << 20;
/// If a batch's output is more than this many times its size, the batch is left to the calling
/// thread, which does not have to buffer the output.
const MOST_GROWTH: usize = 12;

/// The work to be done on the rest of a stream.
pub(super) struct Rest<'a> {
    pub(super) task: &'a Task<'a>,
    pub(super) format: Format,
    pub(super) threads: usize,
}

impl Rest<'_> {
    /// Processes the rest of the stream. Returns the total number of documents read, or `None` if
    /// the caller must continue on one thread.
    pub(super) fn run(
        &self,
        documents: &mut dyn Documents,
        faults: &mut Faults<'_>,
        output: &mut Output<'_>,
    ) -> Result<Option<u64>> {
        if !output.can_be_shared() || documents.framer_for_rest().is_none() {
            return Ok(None);
        }
        let threads = self.threads.min(MOST_THREADS);
        let pool = rayon_core::ThreadPoolBuilder::new()
            .num_threads(threads - 1)
            .stack_size(output.options.stack_size());
        let Ok(pool) = pool.build() else { return Ok(None) };
        let most_batches = threads * BATCHES_PER_THREAD;
        let batch_len = IN_FLIGHT / most_batches;
        let (to, options) = (output.format, &output.options.clone().limit(None));
        // The number of batches that the pool has not finished, and the size of those that have not
        // been written yet.
        let queued = &AtomicUsize::new(0);
        let mut held = 0;
        pool.in_place_scope_fifo(|scope| {
            let mut in_flight = VecDeque::<Receiver<(Batch, Option<Part>)>>::new();
            // Writing to memory that another core has cached is slow, so the pool has batches of its own.
            let mut spare = [Vec::<Batch>::new(), Vec::new()];
            // True if the stream has ended, or if it has paused and the earlier batches have not
            // been written yet.
            let mut is_halted = false;
            loop {
                let ready = in_flight.front().and_then(|next| next.try_recv().ok());
                // For very large documents, one per thread is enough.
                let has_room =
                    in_flight.len() < if held > 2 * IN_FLIGHT { threads } else { most_batches };
                if ready.is_none() && !is_halted && has_room {
                    let ahead = if held > 2 * IN_FLIGHT { 1 } else { QUEUED_PER_THREAD };
                    let is_for_pool = queued.fetch_add(1, Relaxed) < (threads - 1) * ahead;
                    let mut batch = spare[usize::from(is_for_pool)].pop().unwrap_or_default();
                    batch.is_for_pool = is_for_pool;
                    batch.read(documents, batch_len);
                    is_halted = matches!(batch.end, Some(End::Stream { .. } | End::Pause));
                    held += batch.size();
                    let (sender, receiver) = mpsc::sync_channel(1);
                    in_flight.push_back(receiver);
                    let work = move || {
                        let done = self.run_apart(&mut batch, to, options);
                        queued.fetch_sub(1, Relaxed);
                        // The receiver is gone if an earlier batch has failed.
                        let _ = sender.send((batch, done));
                    };
                    match is_for_pool {
                        true => scope.spawn_fifo(move |_| work()),
                        false => work(),
                    }
                    continue;
                }
                let next = in_flight.pop_front();
                // A batch is missing only after a panic, which the end of the scope propagates.
                let Some((mut batch, done)) = ready.or_else(|| next?.recv().ok()) else {
                    return Ok(None);
                };
                held -= batch.size();
                match done.filter(|done| output.can_append(done)) {
                    Some(done) => output.append(&batch.output, done)?,
                    None => {
                        if let Some(last) = self.apply(&batch, faults, output)? {
                            return Ok(Some(last.number));
                        }
                    }
                }
                match batch.end.take() {
                    Some(End::Damage(error, len)) => faults.skip_bad_input(error, len, output)?,
                    Some(End::Stream { error, documents }) => {
                        error.map_or(Ok(()), |error| faults.skip_bad_input(error, 0, output))?;
                        return Ok(Some(documents));
                    }
                    Some(End::Archive(part)) => self.task.enter(&part, output)?,
                    Some(End::Pause) => {
                        output.flush()?;
                        is_halted = false;
                    }
                    None => {}
                }
                // Do not keep a buffer that a large document has inflated.
                if batch.size() <= IN_FLIGHT {
                    spare[usize::from(batch.is_for_pool)].push(batch);
                }
            }
        })
    }

    /// Processes a batch and stores the output in it. Returns `None` if a document fails or the
    /// output grows too large. The calling thread then redoes the batch, as it does when the result
    /// cannot be appended to the output.
    fn run_apart(&self, batch: &mut Batch, to: Format, options: &Options) -> Option<Part> {
        let mut bytes = std::mem::take(&mut batch.output);
        bytes.clear();
        let most = MOST_GROWTH * batch.size();
        let mut output = Output::for_part(Bounded { bytes: &mut bytes, most }, to, options);
        output.begin_input(self.format, false);
        let applied = self.apply(batch, &mut Faults(None), &mut output);
        let done = applied.ok().map(|_| output.end_part());
        drop(output);
        batch.output = bytes;
        done
    }

    /// Applies the task to each document. If one of them fills the output, returns that document's
    /// place.
    fn apply(
        &self,
        batch: &Batch,
        faults: &mut Faults<'_>,
        output: &mut Output<'_>,
    ) -> Result<Option<Place>> {
        let Some(mut framer) = batch.framer.clone() else { return Ok(None) };
        let mut rest = &batch.bytes[..];
        for piece in &batch.pieces {
            let (mut unread, after) = rest.split_at(piece.len);
            rest = after;
            framer.replay(unread)?;
            let Some(mut place) = piece.place else {
                output.put_gap(unread)?;
                continue;
            };
            loop {
                let len = match piece.is_run.then(|| framer.cut(unread, true)).transpose()? {
                    Some(Boundary::Document(len)) => len,
                    _ => unread.len(),
                };
                let bytes;
                (bytes, unread) = unread.split_at(len);
                let collection = batch.collection.as_deref();
                let document =
                    Document { bytes, format: self.format, framer: &framer, place, collection };
                if let Err(error) = self.task.apply(&document, output) {
                    faults.skip_bad_input(error, len as u64, output)?;
                }
                framer.release(bytes);
                if output.is_full() {
                    return Ok(Some(place));
                } else if unread.is_empty() {
                    break;
                }
                place.number += 1;
                place.offset += len as u64;
            }
        }
        Ok(None)
    }
}

/// A run of consecutive documents, with the gaps between them.
#[derive(Default)]
struct Batch {
    /// The state of the framer before the first document.
    framer: Option<Framer>,
    collection: Option<Arc<Collection>>,
    bytes: Vec<u8>,
    pieces: Vec<Piece>,
    /// The reason why the batch ended before it was full.
    end: Option<End>,
    output: Vec<u8>,
    is_for_pool: bool,
}

enum End {
    /// This many bytes were skipped, and the stream continues.
    Damage(Error, u64),
    /// An archive block begins.
    Archive(Box<ArchivePart>),
    /// The input is about to block.
    Pause,
    /// The stream has ended, after this total number of documents.
    Stream { error: Option<Error>, documents: u64 },
}

struct Piece {
    len: usize,
    /// `None` for a gap.
    place: Option<Place>,
    /// True if it may consist of many documents, of which `place` describes the first.
    is_run: bool,
}

impl Batch {
    fn size(&self) -> usize {
        self.bytes.len() + self.pieces.len() * size_of::<Piece>()
    }

    /// Reads the next documents into the batch, until its size reaches `len`.
    fn read(&mut self, documents: &mut dyn Documents, len: usize) {
        self.framer = documents.framer_for_rest();
        self.collection = documents.collection();
        self.bytes.clear();
        self.pieces.clear();
        while self.size() < len && self.end.is_none() {
            let start = self.bytes.len();
            if let place @ Some(_) = documents.take_run(len - self.size(), &mut self.bytes) {
                self.pieces.push(Piece { len: self.bytes.len() - start, place, is_run: true });
                continue;
            }
            match documents.advance() {
                Ok(entry @ (Entry::Document | Entry::Gap)) => {
                    let Document { bytes, place, .. } = documents.current();
                    let place = matches!(entry, Entry::Document).then_some(place);
                    self.bytes.extend_from_slice(bytes);
                    self.pieces.push(Piece { len: bytes.len(), place, is_run: false });
                }
                Ok(Entry::Heading(_) | Entry::NullRow) => {}
                Ok(Entry::Archive(part)) => self.end = Some(End::Archive(part)),
                Ok(Entry::Pause) => self.end = Some(End::Pause),
                Ok(Entry::Damage(error, len)) => self.end = Some(End::Damage(error, len)),
                end @ (Ok(Entry::End) | Err(_)) => {
                    self.end = Some(End::Stream { error: end.err(), documents: documents.count() });
                }
            }
        }
    }
}

/// A buffer that refuses to grow beyond `most` bytes.
struct Bounded<'a> {
    bytes: &'a mut Vec<u8>,
    most: usize,
}

impl Write for Bounded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.most {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
