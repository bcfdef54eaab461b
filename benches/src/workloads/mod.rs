//! Work that plain JSON documents do not cover. Each workload is reported in its own table.

pub(crate) mod dubbo;
pub(crate) mod dump;
pub(crate) mod edits;
pub(crate) mod mongodb;
