//! Going on after damage: from the start of a bad document to that of the next one.
//!
//! BSON and fastjson2 go on at the next valid document, which `resync` searches for. Text goes on at the
//! next line that is not part of the bad document, and Smile where its tables can be trusted again.

use super::document::{Documents, Entry};
use super::stream::{FIRST_WINDOW, Stream};
use super::{lines, resync};
use crate::dialect::Framing;
use crate::dispatch::Framer;
use crate::{Error, ErrorKind, Limit, Result};
#[cfg(feature = "smile")]
use smile_codec::layout as smile;

/// The account of the bytes that have been examined in vain. It keeps the time linear over a whole input.
#[derive(Default)]
pub(super) struct Allowance {
    spent: u64,
}

impl Allowance {
    const AT_FIRST: u64 = 128 << 20;
    const PER_BYTE: u64 = 16;

    /// Whether `len` more bytes may be examined, at this offset of the input.
    pub(super) fn covers(&self, len: usize, offset: u64) -> bool {
        self.spent.saturating_add(len as u64) <= Self::AT_FIRST + Self::PER_BYTE * offset
    }

    pub(super) fn spend(&mut self, len: usize) {
        self.spent += len as u64;
    }
}

/// What a stream keeps in order to go on after damage.
pub(super) struct Recovery {
    pub(super) allowance: Allowance,
    /// The same account for what is examined only because the input has paused.
    allowance_at_pauses: Allowance,
    /// The framer as it was made.
    first_framer: Framer,
    /// In text, the least column at which a good document has started.
    pub(super) indent: Option<u64>,
    /// Documents that end before this offset are known not to be fragments.
    pub(super) trusted_until: u64,
}

impl Recovery {
    pub(super) fn new(framer: &Framer) -> Box<Self> {
        let first_framer = framer.clone();
        Box::new(Self {
            allowance: Allowance::default(),
            allowance_at_pauses: Allowance::default(),
            first_framer,
            indent: None,
            trusted_until: 0,
        })
    }
}

impl Stream<'_> {
    /// Lets the search for a document's end see more bytes, unless the document is known to be bad.
    #[cold]
    pub(super) fn widen_window(&mut self) -> Result<()> {
        let shown = &self.input.bytes.available()[..self.window];
        if self.framing == Framing::Text {
            self.fault_before_cut(self.window).map_or(Ok(()), Err)?;
        }
        self.window = self.window.saturating_mul(4);
        let offset = self.input.bytes.offset();
        if self
            .recovery
            .as_ref()
            .is_none_or(|recovery| recovery.allowance.covers(self.window, offset))
        {
            return Ok(());
        }
        // With the allowance used up, a document must end before the place where the next could start.
        let could_restart = match &self.framer {
            #[cfg(feature = "smile")]
            Framer::Smile(framer) => smile::next_restart(framer, shown).is_some(),
            _ => lines::block_len(shown, self.indent()) < shown.len(),
        };
        if could_restart {
            self.window /= 4;
            return Err(Error::invalid(0, "the document does not end before the next one starts"));
        }
        Ok(())
    }

    /// Fails if an unfinished document of text is known to be bad, and a later line may start the next.
    /// That one would otherwise be held back for as long as the input is silent.
    #[cold]
    pub(super) fn check_before_waiting(&mut self) -> Result<()> {
        let (indent, bytes) = (self.indent(), &self.input.bytes);
        let text = bytes.available();
        let Some(Recovery { allowance_at_pauses: allowance, .. }) = self.recovery.as_deref_mut()
        else {
            return Ok(());
        };
        if self.framing != Framing::Text || !allowance.covers(text.len(), bytes.offset()) {
            return Ok(());
        }
        allowance.spend(text.len());
        let has_next = lines::block_len(text, indent) < text.len();
        let fault = has_next.then(|| self.prefix(text.len()).fault_in_whole_lines()).flatten();
        fault.map_or(Ok(()), Err).inspect_err(|_| self.input.bytes.repeat_pause())
    }

    /// The indent of a line of text on which a document starts. Nested values are indented further.
    pub(super) fn indent(&self) -> usize {
        let known = self.recovery.as_ref().and_then(|recovery| recovery.indent);
        let of_item = self.items_begun().map(|_| self.input.place().columns);
        known.or(of_item).unwrap_or(0) as usize
    }

    /// Skips the bad document. Its end has been found if `self.len` is set.
    #[cold]
    pub(super) fn skip_damage(&mut self, error: Error) -> Result<Entry> {
        let error = self.current().locate(error);
        let start = self.input.bytes.offset();
        self.count += u64::from(self.len.is_none() && self.items_begun().is_none());
        if self.can_trust_end() {
            self.release();
        } else {
            self.skip_to_restart(&error);
        }
        let bytes = &self.input.bytes;
        match bytes.failure() {
            // A document that the input's failure has cut off is not a second fault.
            Some(failure)
                if bytes.available().is_empty() && error.kind() == ErrorKind::Truncated =>
            {
                self.failed = true;
                Err(failure.clone())
            }
            _ => Ok(Entry::Damage(error, bytes.offset() - start)),
        }
    }

    fn can_trust_end(&mut self) -> bool {
        let Some(len) = self.len else { return false };
        let is_item = self.items_begun().is_some();
        let (document, following) = self.input.bytes.arrived(len + FIRST_WINDOW).split_at(len);
        match &mut self.framer {
            #[cfg(feature = "smile")]
            Framer::Smile(framer) => smile::go_on_after(framer, document),
            _ if is_item => match following.trim_ascii_start() {
                [b',', ..] => true,
                [b']', ..] => !document.contains(&b'\n'),
                _ => false,
            },
            _ => self.framing == Framing::Whole,
        }
    }

    fn skip_to_restart(&mut self, error: &Error) {
        let indent = self.indent();
        let examined = self.input.bytes.available().len().min(self.window);
        let len = self.len.take();
        let Some(recovery) = &mut self.recovery else { return };
        if self.window != usize::MAX {
            recovery.allowance.spend(examined.saturating_sub(FIRST_WINDOW));
            self.window = FIRST_WINDOW;
        }
        match &mut self.framer {
            Framer::Text(framer) => {
                // Each of the lines that nest too deeply would be scanned to that depth again.
                if let (ErrorKind::Limit(Limit::Depth), Some(at)) = (error.kind(), error.offset()) {
                    self.input.skip(((at - self.input.bytes.offset()) as usize).min(examined));
                }
                lines::skip_block(&mut self.input, indent);
                return framer.abandon_document();
            }
            #[cfg(feature = "smile")]
            Framer::Smile(framer) => {
                self.input.skip(examined.min(1));
                self.input
                    .skip_until(smile::HEADER_LEN, |bytes| smile::next_restart(framer, bytes));
            }
            _ if self.framing == Framing::Whole => {
                self.input.skip(examined);
                self.failed = true;
            }
            framer => {
                resync::skip_to_valid(&mut self.input.bytes, framer, &mut recovery.allowance, len)
            }
        }
        self.framer = recovery.first_framer.clone();
    }
}
