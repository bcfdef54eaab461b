//! `jsonb_set` and related functions, which produce the same bytes as SQLite.

#[cfg(feature = "json")]
mod editable;
mod patch;
mod route;
mod screen;
mod splice;
mod walk;

use crate::repair::repaired;
use crate::{Options, about::about, read::Reader, text::is_clearly_jsonb, wire::*};
use alloc::{borrow::Cow, vec::Vec};
use bjson_core::{Error, ErrorKind, Result};
use bjson_text::AsPath;
use route::Route;
use screen::{SMALL_BLOB, is_surely_valid, surely_needs_no_repair};
use splice::{new_containers, overwriting_width, splice};
use walk::{Place, Walker};

bjson_api::both_ways! {
    /// Returns a copy of `blob` with the JSONB `value` at `path`, like `jsonb_set`. Missing values
    /// and containers are created, unless the path leads through a scalar or more than one position
    /// past the end of an array. With the `query` feature, `path` may be a JSONPath query like
    /// `$..email`, and every match is replaced.
    ///
    /// As in SQLite, an edit checks only the elements that it walks over, and copies the rest
    /// without reading them. If the blob is text or is at most 512 bytes long, or if the walk finds
    /// an invalid element, the whole blob is [repaired](crate::repair()) first. To be sure of a
    /// valid result when a larger blob comes from another writer, call `repair` yourself.
    ///
    /// # Errors
    /// If the path, the value or a part of the blob along the path is malformed or exceeds a limit.
    example {
        ["let blob = " SAMPLE "; // {\"id\":7}"]
        "let eight = b\"\\x138\";"
        ["let edited = " CALL "(blob, \"$.id\", eight)?;"]
        "assert_eq!(sqlite_jsonb::View::new(&edited)?.get(\"id\")?.unwrap().as_i64()?, 8);"
    }
    #[cfg(all())]
    fn set[](options, blob: &[u8], path: impl AsPath, value: &[u8]) -> Result<Vec<u8>> {
        options
            .put(blob, &path, value, Put::Always)
            .unwrap_or_else(|error| options.edit_matches(blob, &path, Some(value), error))
    }

    /// Works like [`set`], but only if nothing exists at `path`. This matches `jsonb_insert`.
    ///
    /// # Errors
    /// If the path, the value or a part of the blob along the path is malformed or exceeds a limit.
    example {
        ["let blob = " SAMPLE "; // {\"id\":7}"]
        "let eight = b\"\\x138\";"
        ["assert_eq!(" CALL "(blob, \"$.id\", eight)?, blob);"]
        ["let edited = " CALL "(blob, \"$.size\", eight)?;"]
        "assert_eq!(sqlite_jsonb::View::new(&edited)?.get(\"size\")?.unwrap().as_i64()?, 8);"
    }
    #[cfg(all())]
    fn insert[](options, blob: &[u8], path: impl AsPath, value: &[u8]) -> Result<Vec<u8>> {
        options.put(blob, &path, value, Put::IfAbsent)?
    }

    /// Works like [`set`], but only if a value exists at `path`. This matches `jsonb_replace`.
    ///
    /// # Errors
    /// If the path, the value or a part of the blob along the path is malformed or exceeds a limit.
    example {
        ["let blob = " SAMPLE "; // {\"id\":7}"]
        "let eight = b\"\\x138\";"
        ["assert_eq!(" CALL "(blob, \"$.size\", eight)?, blob);"]
        ["let edited = " CALL "(blob, \"$.id\", eight)?;"]
        "assert_eq!(sqlite_jsonb::View::new(&edited)?.get(\"id\")?.unwrap().as_i64()?, 8);"
    }
    #[cfg(all())]
    fn replace[](options, blob: &[u8], path: impl AsPath, value: &[u8]) -> Result<Vec<u8>> {
        options
            .put(blob, &path, value, Put::IfPresent)
            .unwrap_or_else(|error| options.edit_matches(blob, &path, Some(value), error))
    }

    /// Returns a copy of `blob` without the value at `path`, like `jsonb_remove`. It checks the
    /// blob in the same way as [`set`].
    ///
    /// # Errors
    /// If the path or a part of the blob along the path is malformed or exceeds a limit, or if the
    /// path is `$`, for which SQLite returns NULL.
    example {
        ["let blob = " SAMPLE "; // {\"id\":7}"]
        ["let edited = " CALL "(blob, \"$.id\")?;"]
        "assert!(sqlite_jsonb::View::new(&edited)?.get(\"id\")?.is_none());"
    }
    #[cfg(all())]
    fn remove[](options, blob: &[u8], path: impl AsPath) -> Result<Vec<u8>> {
        Route::with(&path, &|route| options.remove_at(blob, route))
            .unwrap_or_else(|error| options.edit_matches(blob, &path, None, error))
    }

    /// Returns a copy of `blob` with `patch` merged in according to RFC 7396, like `jsonb_patch`.
    /// The patch may be JSONB or JSON text. It checks the blob in the same way as [`set`].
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
    /// Runs `edit` on the blob, or on a repaired copy if the blob turns out to need repair.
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
            // The blob cannot be read, so this returns the error that explains why.
            self.repair(blob).map(Into::into)
        };
        edited.map_err(Self::named)
    }

    /// Returns the outer error if the path is malformed, and otherwise the result of the edit.
    fn put(
        &self,
        blob: &[u8],
        path: &dyn AsPath,
        value: &[u8],
        when: Put,
    ) -> Result<Result<Vec<u8>>> {
        Route::with(path, &|route| self.put_at(blob, route, &self.valid_value(value)?, when))
    }

    /// Checks a new value, and repairs it if necessary. SQLite does not accept a blob of JSON text here.
    fn valid_value<'a>(&self, value: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        if is_surely_valid(value, &self.settings.limits) {
            return Ok(value.into());
        }
        Reader::of_jsonb(value, &self.settings.limits).and_then(repaired).map_err(Self::named)
    }

    fn put_at(&self, blob: &[u8], route: Route<'_>, value: &[u8], when: Put) -> Result<Vec<u8>> {
        self.with_walker(blob, &|walker| {
            let blob = walker.blob();
            walker.walk(route.steps, |above, place| match place {
                Place::Present { value: old, .. } if when != Put::IfAbsent => {
                    let new = Element::read(value, 0)?;
                    let width = overwriting_width(new, old.end - old.at);
                    let header = header(new.kind, new.len(), width);
                    splice(blob, above, old.at..old.end, [&header[..width], &value[new.start..]])
                }
                Place::Appendable { step, at } if when != Put::IfPresent => {
                    walker.check_depth(route.steps.len() - 1)?;
                    match new_containers(route, step, value.len()) {
                        Some(start) => splice(blob, above, at..at, [&start, value]),
                        None => Ok(blob.into()),
                    }
                }
                _ => Ok(blob.into()),
            })
        })
    }

    /// Replaces or removes every match of `query`. `_not_a_path` is the error from parsing it as a
    /// plain path. It is inline so that only a program that edits has to compile it.
    #[cfg(feature = "json")]
    #[cold]
    #[inline]
    fn edit_matches(
        &self,
        blob: &[u8],
        query: &dyn AsPath,
        value: Option<&[u8]>,
        _not_a_path: Error,
    ) -> Result<Vec<u8>> {
        let mut rule = crate::Rule::remove(query)?;
        if let Some(value) = value {
            let value = self.valid_value(value)?;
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

    fn remove_at(&self, blob: &[u8], route: Route<'_>) -> Result<Vec<u8>> {
        if route.steps.is_empty() {
            return Err(Error::new(ErrorKind::Path, "removing $ would leave no document"));
        }
        self.with_walker(blob, &|walker| {
            walker.walk(route.steps, |above, place| match place {
                Place::Present { from, value } => {
                    splice(walker.blob(), above, from..value.end, [&[], &[]])
                }
                _ => Ok(walker.blob().into()),
            })
        })
    }

    fn merge(&self, blob: &[u8], patch: &[u8]) -> Result<Vec<u8>> {
        let is_valid = is_clearly_jsonb(patch) && is_surely_valid(patch, &self.settings.limits);
        let patch = if is_valid { patch.into() } else { self.repair(patch)? };
        let patch = Walker::trusting(&patch, &self.settings.limits);
        self.with_walker(blob, &|target| patch::merge(target, &patch))
    }
}
