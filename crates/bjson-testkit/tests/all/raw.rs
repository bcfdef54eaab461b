//! A debug build detects out-of-order calls to the raw writer.
#![cfg(debug_assertions)]

use bjson::Result;
use bjson_core::{Encoder, Rare, Sink};
use std::panic::{AssertUnwindSafe, catch_unwind};

in_each_format! {
    type Writer = codec::raw::Writer;
    type Frame = <Writer as Sink>::Frame;

    /// Runs `calls` right after the first key of a document, and returns the message of the
    /// resulting panic.
    fn panic_of(calls: impl FnOnce(&mut Writer, Frame) -> Result<()>) -> String {
        let mut writer = codec::Options::new().writer(Vec::new());
        writer.begin_document();
        let mut root = writer.begin_object().unwrap();
        writer.key(&mut root, "a").unwrap();
        let panic = catch_unwind(AssertUnwindSafe(|| calls(&mut writer, root))).unwrap_err();
        *panic.downcast().unwrap()
    }

    #[test]
    fn a_call_out_of_order_panics() {
        let no_item = panic_of(|writer, _| {
            writer.begin_array(None)?;
            writer.i32(1)
        });
        assert!(no_item.starts_with("`i32` is out of order: expected `item`"), "{FORMAT}: {no_item}");

        let no_value = panic_of(|writer, root| writer.end_object(root));
        assert!(no_value.ends_with("expected a value"));

        let outer_frame = panic_of(|writer, mut root| {
            writer.begin_object()?;
            writer.key(&mut root, "b")
        });
        assert!(outer_frame.ends_with("with the innermost frame"));

        let left_open = panic_of(|writer, _| {
            writer.null()?;
            writer.end_document()
        });
        assert!(left_open.contains("expected `key` or `end_object`"));
    }

    #[test]
    fn another_value_may_follow_one_that_was_refused() -> Result<()> {
        let mut writer = codec::Options::new().writer(Vec::new());
        writer.begin_document();
        let mut root = writer.begin_object()?;
        writer.key(&mut root, "a")?;
        let foreign = if FORMAT == bjson::Format::Bson { Rare::Char(1) } else { Rare::MinKey };
        assert!(writer.rare(foreign).is_err());
        writer.null()?;
        writer.end_object(root)?;
        writer.end_document()?;
        writer.end_stream();
        assert_eq!(codec::to_json(writer.output())?, r#"{"a":null}"#);
        Ok(())
    }
}
