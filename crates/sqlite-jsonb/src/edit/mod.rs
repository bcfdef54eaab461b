//! `jsonb_set` and related functions, which give the same bytes as SQLite.

#[cfg(feature = "json")]
mod editable;
mod patch;
mod splice;
mod walk;

use crate::repair::{repaired, surely_needs_no_repair};
use crate::{Options, about::about, read::Reader, text::is_clearly_jsonb, wire::*};
use alloc::vec::Vec;
use bjson_core::{Error, ErrorKind, Result};
use bjson_text::{AsPath, Path};
use splice::{new_containers, overwriting_width, splice};
use walk::{Place, Walker};

/// A blob of up to this size is searched whole for elements that need a repair. That takes about as
/// long as checking the elements on a path through it.
const SMALL_BLOB: usize = 512;

bjson_api::both_ways! {
    /// `jsonb_set`: a copy of `blob` with the JSONB `value` at `path`. What is absent is created,
    /// unless the path leads through a scalar or beyond the place after an array's end. With the feature
    /// `query`, `path` may be JSONPath, like `$..email`, and every match is replaced.
    ///
    /// Like SQLite's, an edit checks only the elements that it walks over, and copies the rest unread.
    /// If the blob is text or has up to 512 bytes, or if the walk meets an element that is not valid, the
    /// whole blob is [repaired](crate::repair()) first. For a valid result from a larger blob of another
    /// writer, call `repair` yourself.
    ///
    /// # Errors
    /// If the path, the value or a part of the blob on the way is malformed or exceeds a limit.
    example {
        ["let blob = " SAMPLE "; // {\"id\":7}"]
        "let eight = b\"\\x138\";"
        ["let edited = " CALL "(blob, \"$.id\", eight)?;"]
        "assert_eq!(sqlite_jsonb::View::new(&edited)?.get(\"id\")?.unwrap().as_i64()?, 8);"
    }
    #[cfg(all())]
    fn set[](options, blob: &[u8], path: impl AsPath, value: &[u8]) -> Result<Vec<u8>> {
        match path.as_path() {
            Ok(path) => options.put(blob, &path, value, Put::Always),
            Err(error) => options.edit_matches(blob, &path, Some(value), error),
        }
    }

    /// `jsonb_insert`: as [`set`], but only if the path is absent.
    ///
    /// # Errors
    /// If the path, the value or a part of the blob on the way is malformed or exceeds a limit.
    example {
        ["let blob = " SAMPLE "; // {\"id\":7}"]
        "let eight = b\"\\x138\";"
        ["assert_eq!(" CALL "(blob, \"$.id\", eight)?, blob);"]
        ["let edited = " CALL "(blob, \"$.size\", eight)?;"]
        "assert_eq!(sqlite_jsonb::View::new(&edited)?.get(\"size\")?.unwrap().as_i64()?, 8);"
    }
    #[cfg(all())]
    fn insert[](options, blob: &[u8], path: impl AsPath, value: &[u8]) -> Result<Vec<u8>> {
        options.put(blob, &*path.as_path()?, value, Put::IfAbsent)
    }

    /// `jsonb_replace`: as [`set`], but only if the path is present.
    ///
    /// # Errors
    /// If the path, the value or a part of the blob on the way is malformed or exceeds a limit.
    example {
        ["let blob = " SAMPLE "; // {\"id\":7}"]
        "let eight = b\"\\x138\";"
        ["assert_eq!(" CALL "(blob, \"$.size\", eight)?, blob);"]
        ["let edited = " CALL "(blob, \"$.id\", eight)?;"]
        "assert_eq!(sqlite_jsonb::View::new(&edited)?.get(\"id\")?.unwrap().as_i64()?, 8);"
    }
    #[cfg(all())]
    fn replace[](options, blob: &[u8], path: impl AsPath, value: &[u8]) -> Result<Vec<u8>> {
        match path.as_path() {
            Ok(path) => options.put(blob, &path, value, Put::IfPresent),
            Err(error) => options.edit_matches(blob, &path, Some(value), error),
        }
    }

    /// `jsonb_remove`: a copy of `blob` without the value at `path`. It checks the blob as [`set`] does.
    ///
    /// # Errors
    /// If the path or a part of the blob on the way is malformed or exceeds a limit, or if the path is
    /// `$`, for which SQLite gives NULL.
    example {
        ["let blob = " SAMPLE "; // {\"id\":7}"]
        ["let edited = " CALL "(blob, \"$.id\")?;"]
        "assert!(sqlite_jsonb::View::new(&edited)?.get(\"id\")?.is_none());"
    }
    #[cfg(all())]
    fn remove[](options, blob: &[u8], path: impl AsPath) -> Result<Vec<u8>> {
        match path.as_path() {
            Ok(path) => options.remove_at(blob, &path),
            Err(error) => options.edit_matches(blob, &path, None, error),
        }
    }

    /// `jsonb_patch`: a copy of `blob` with `patch` merged in, by RFC 7396. The patch may be JSONB or
    /// JSON text. It checks the blob as [`set`] does.
    ///
    /// # Errors
    /// If the patch or a part of the blob that it touches is malformed or exceeds a limit.
    example {
        ["let blob = " SAMPLE "; // {\"id\":7}"]
        ["let edited = " CALL "(blob, br#\"{\"id\":null,\"size\":8}\"#)?;"]
        "assert!(sqlite_jsonb::View::new(&edited)?.get(\"id\")?.is_none());"
        "assert_eq!(sqlite_jsonb::View::new(&edited)?.get(\"size\")?.unwrap().as_i64()?, 8);"
    }
    #[cfg(all())]
    fn patch[](options, blob: &[u8], patch: &[u8]) -> Result<Vec<u8>> {
        options.merge(blob, patch)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Put {
    Always,
    IfAbsent,
    IfPresent,
}

impl Options {
    /// Runs `edit` on the blob, or on its repaired copy if it turns out to need one.
    fn with_walker(
        &self,
        blob: &[u8],
        edit: &dyn Fn(&Walker<'_>) -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>> {
        let limits = &self.settings.limits;
        let edit_repaired = || {
            let repaired = self.reader(blob).and_then(repaired).ok()?;
            Some(edit(&Walker::trusting(&repaired, limits)))
        };
        let is_jsonb = is_clearly_jsonb(blob);
        let edited = if is_jsonb && blob.len() > SMALL_BLOB {
            edit(&Walker::checking(blob, limits))
                .or_else(|error| edit_repaired().unwrap_or(Err(error)))
        } else if is_jsonb && surely_needs_no_repair(blob) {
            edit(&Walker::trusting(blob, limits))
        } else if let Some(edited) = edit_repaired() {
            edited
        } else if is_jsonb {
            edit(&Walker::checking(blob, limits))
        } else {
            // The blob cannot be read, and this says why.
            self.repair(blob).map(Into::into)
        };
        edited.map_err(Self::named)
    }

    fn put(&self, blob: &[u8], path: &Path, value: &[u8], when: Put) -> Result<Vec<u8>> {
        // SQLite does not take a blob of text as a value.
        let value = Reader::of_jsonb(value, &self.settings.limits).and_then(repaired);
        let value = &*value.map_err(Self::named)?;
        self.with_walker(blob, &|walker| {
            let blob = walker.blob();
            let (mut above, place) = walker.walk(path)?;
            match place {
                Place::Present { value: old, .. } if when != Put::IfAbsent => {
                    let new = Element::read(value, 0)?;
                    let width = overwriting_width(new, old.end - old.at);
                    let header = header(new.kind, new.len(), width);
                    splice(
                        blob,
                        &mut above,
                        old.at..old.end,
                        [&header[..width], &value[new.start..]],
                    )
                }
                Place::Appendable { step, at } if when != Put::IfPresent => {
                    walker.check_depth(path.steps().len() - 1)?;
                    match new_containers(path, step, value.len()) {
                        Some(start) => splice(blob, &mut above, at..at, [&start, value]),
                        None => Ok(blob.into()),
                    }
                }
                _ => Ok(blob.into()),
            }
        })
    }

    /// Replaces or removes every match of `query`, which is not a path for the reason in `_not_a_path`.
    #[cfg(feature = "json")]
    #[cold]
    fn edit_matches(
        &self,
        blob: &[u8],
        query: &dyn AsPath,
        value: Option<&[u8]>,
        _not_a_path: Error,
    ) -> Result<Vec<u8>> {
        let mut rule = crate::Rule::remove(query)?;
        if let Some(value) = value {
            let value = Reader::of_jsonb(value, &self.settings.limits)
                .and_then(repaired)
                .map_err(Self::named)?;
            rule.action =
                bjson_api::edit::Action::Replace(self.clone().lossy(true).decode(&value)?.into());
            rule.encoded_value = Some(value.into());
        }
        self.apply(blob, &rule).map(|edited| edited.bytes)
    }

    #[cfg(not(feature = "json"))]
    fn edit_matches(
        &self,
        _: &[u8],
        _: &dyn AsPath,
        _: Option<&[u8]>,
        not_a_path: Error,
    ) -> Result<Vec<u8>> {
        Err(not_a_path)
    }

    fn remove_at(&self, blob: &[u8], path: &Path) -> Result<Vec<u8>> {
        if path.steps().is_empty() {
            return Err(Error::new(ErrorKind::Path, "removing $ would leave no document"));
        }
        self.with_walker(blob, &|walker| match walker.walk(path)? {
            (mut above, Place::Present { from, value }) => {
                splice(walker.blob(), &mut above, from..value.end, [&[], &[]])
            }
            _ => Ok(walker.blob().into()),
        })
    }

    fn merge(&self, blob: &[u8], patch: &[u8]) -> Result<Vec<u8>> {
        let patch = self.repair(patch)?;
        let patch = Walker::trusting(&patch, &self.settings.limits);
        self.with_walker(blob, &|target| patch::merge(target, &patch))
    }
}
