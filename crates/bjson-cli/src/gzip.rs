//! Compresses gzip output on several threads, because compression takes longer than any conversion.
//!
//! As in `pigz`, each chunk is deflated independently and ends on a byte boundary, so that the
//! chunks can be concatenated into one stream. The bytes are the same for any number of threads.

use flate2::{Compress, Compression, Crc, FlushCompress};
use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

/// The header contains the magic bytes, the deflate method, no flags, no timestamp, no level hint
/// and an unknown operating system.
const HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
const CHUNK: usize = 512 << 10;
/// Each thread holds a chunk, its result and a compressor, which together take about a megabyte.
const MOST_THREADS: usize = 16;

static THREADS: AtomicUsize = AtomicUsize::new(1);

/// Sets how many threads a writer may use.
pub fn set_threads(threads: usize) {
    THREADS.store(threads.min(MOST_THREADS), Relaxed);
}

pub struct GzipWriter<W> {
    out: W,
    threads: usize,
    has_header: bool,
    checksum: Crc,
    chunk: Vec<u8>,
    in_flight: VecDeque<JoinHandle<io::Result<Vec<u8>>>>,
}

fn deflate(chunk: &[u8], end: FlushCompress) -> io::Result<Vec<u8>> {
    // With more room than deflate can ever need, one call consumes and finishes the whole chunk.
    let mut deflated = Vec::with_capacity(chunk.len() + chunk.len() / 4 + 256);
    let mut compress = Compress::new(Compression::default(), false);
    compress.compress_vec(chunk, &mut deflated, end)?;
    let is_whole =
        compress.total_in() == chunk.len() as u64 && deflated.len() < deflated.capacity();
    if is_whole {
        Ok(deflated)
    } else {
        Err(io::Error::other("deflate stopped in the middle of a chunk"))
    }
}

impl<W: Write> GzipWriter<W> {
    pub fn new(out: W) -> Self {
        let threads = THREADS.load(Relaxed);
        Self {
            out,
            threads,
            has_header: false,
            checksum: Crc::new(),
            chunk: Vec::new(),
            in_flight: VecDeque::new(),
        }
    }

    fn put(&mut self, deflated: &[u8]) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_header, true) {
            self.out.write_all(&HEADER)?;
        }
        self.out.write_all(deflated)
    }

    /// Writes the oldest chunks in flight, until only `left` remain.
    fn wait(&mut self, left: usize) -> io::Result<()> {
        while self.in_flight.len() > left {
            let Some(oldest) = self.in_flight.pop_front() else { break };
            let deflated =
                oldest.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            self.put(&deflated)?;
        }
        Ok(())
    }

    /// Deflates the current chunk on this thread, and writes it after all those before it.
    fn write_chunk(&mut self, end: FlushCompress) -> io::Result<()> {
        let deflated = deflate(&self.chunk, end)?;
        self.chunk.clear();
        self.wait(0)?;
        self.put(&deflated)
    }

    fn hand_over_chunk(&mut self) -> io::Result<()> {
        if self.threads > 1 {
            self.wait(self.threads - 1)?;
            let chunk = self.chunk.clone();
            if let Ok(thread) =
                thread::Builder::new().spawn(move || deflate(&chunk, FlushCompress::Sync))
            {
                self.in_flight.push_back(thread);
                self.chunk.clear();
                return Ok(());
            }
        }
        self.write_chunk(FlushCompress::Sync)
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.write_chunk(FlushCompress::Finish)?;
        let trailer = [self.checksum.sum(), self.checksum.amount()].map(u32::to_le_bytes);
        self.put(trailer.as_flattened()).map(|()| self.out)
    }
}

impl<W: Write> Write for GzipWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.chunk.len() == CHUNK {
            self.hand_over_chunk()?;
        }
        let taken = &bytes[..bytes.len().min(CHUNK - self.chunk.len())];
        self.checksum.update(taken);
        self.chunk.write(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.chunk.is_empty() {
            self.write_chunk(FlushCompress::Sync)?;
        }
        self.wait(0)?;
        self.out.flush()
    }
}
