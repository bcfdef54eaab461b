//! The work that plain JSON documents do not show. Each workload has a table of its own.

pub(crate) mod dubbo;
pub(crate) mod dump;
pub(crate) mod edits;
pub(crate) mod mongodb;
