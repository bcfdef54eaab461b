use crate::Doc;
use bjson::{ErrorKind, Limit, Limits};
use std::io::{self, Read, Write};

/// Reads or writes the given number of bytes, and then fails.
struct Failing<'a>(&'a [u8]);

impl Read for Failing<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() {
            Err(io::Error::other("the line is cut"))
        } else {
            self.0.read(buffer)
        }
    }
}

impl Write for Failing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.read(&mut bytes.to_vec())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn row(number: i32) -> Doc<(i32, String)> {
    Doc { v: (number, format!("row {}", number % 1100)) }
}

macro_rules! streams {
    ($($module:ident: $options:expr;)*) => {$(
        mod $module {
            use super::*;

            fn stream(rows: i32) -> Vec<u8> {
                let mut writer = $options.stream_writer(Vec::new());
                (0..rows).for_each(|number| writer.serialize(&row(number)).unwrap());
                writer.finish().unwrap()
            }

            #[test]
            fn many_documents_come_back_in_bounded_memory() {
                let stored = stream(30_000);
                let used = allocation_counter::measure(|| {
                    assert!($options.documents(&*stored).deserialize().map(Result::<Doc<(i32, String)>, _>::unwrap).eq((0..30_000).map(row)));
                });
                assert!(used.bytes_max < 400_000, "{used:?}");
            }

            #[test]
            fn the_splitter_gives_each_document_as_soon_as_its_last_byte_comes() {
                let (stored, mut splitter, mut numbers) = (stream(3), $options.splitter(), Vec::new());
                for (at, byte) in stored.iter().enumerate() {
                    splitter.push(&[*byte]);
                    while let Some(document) = splitter.next_document().unwrap() {
                        assert_eq!(document.offset() as usize + document.bytes().len(), at + 1);
                        let (number, text): (i32, &str) = document.deserialize::<Doc<_>>().unwrap().v;
                        assert_eq!(document.view().unwrap().path("$.v[1]").unwrap().unwrap().as_str().unwrap(), text);
                        numbers.push((document.number(), number));
                    }
                }
                splitter.end();
                assert!(splitter.next_document().unwrap().is_none());
                assert_eq!(numbers, [(1, 0), (2, 1), (3, 2)]);
            }

            #[test]
            fn a_truncated_last_document_is_an_error_after_the_good_ones() {
                let (stored, good) = (stream(3), stream(2).len() as u64);
                let read: Vec<_> = $options.documents(&stored[..stored.len() - 3]).decode().collect();
                let [Ok(_), Ok(_), Err(error)] = &read[..] else { panic!("{read:?}") };
                assert_eq!((error.kind(), error.document()), (ErrorKind::Truncated, Some(3)));
                assert!(error.offset() >= Some(good), "{error}");
            }

            #[test]
            fn a_failure_of_the_reader_or_writer_at_any_byte_is_an_error() {
                let stored = stream(3);
                for len in 0..stored.len() {
                    let last = $options.documents(Failing(&stored[..len])).decode().last().unwrap();
                    assert_eq!(last.unwrap_err().kind(), ErrorKind::Io);
                    let mut writer = $options.stream_writer(Failing(&stored[..len]));
                    let failures = (0..3).filter_map(|number| writer.serialize(&row(number)).err()).count();
                    assert!(failures > 0 && writer.finish().is_err());
                }
            }

            #[test]
            fn a_document_that_fails_to_encode_leaves_the_stream_valid() {
                let (cell, mut writer) = (std::cell::RefCell::new(1), $options.stream_writer(Vec::new()));
                let _borrowed = cell.borrow_mut();
                for number in 0..3 {
                    assert!(writer.serialize(&Doc { v: (serde_json::json!({ "lost": "row 1" }), &cell) }).is_err());
                    writer.write_json(&format!(r#"{{"lost":"row 1","v":"row {number}"}}"#)).unwrap();
                }
                let read = $options.documents(io::Cursor::new(writer.finish().unwrap())).map(|document| document.to_json());
                assert!(read.map(Result::unwrap).eq((0..3).map(|number| format!(r#"{{"lost":"row 1","v":"row {number}"}}"#))));
            }

            #[test]
            fn a_document_beyond_the_limit_is_refused() {
                let stored = stream(2);
                let error = $options.limits(Limits::new().with_document(8)).documents(&*stored).decode().next().unwrap().unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Limit(Limit::Document));
                assert_eq!($options.documents(io::empty()).decode().count(), 0);
            }
        }
    )*};
}

streams! {
    dump: bson_spec::Options::new();
    smile_stream: smile_codec::Options::new().shared_values(true);
    smile_bulk: smile_codec::Options::new().separate(true);
    dubbo: fj2_jsonb::Options::new().names_as_symbols(true);
}

in_each_format!(
    #[test]
    fn one_document_from_a_failing_or_endless_reader_is_an_error() {
        let stored = codec::to_vec(&row(1)).unwrap();
        for len in 0..stored.len() {
            assert_eq!(
                codec::from_reader::<_, codec::Value>(Failing(&stored[..len])).unwrap_err().kind(),
                ErrorKind::Io
            );
            assert_eq!(
                codec::to_writer(Failing(&stored[..len]), &row(1)).unwrap_err().kind(),
                ErrorKind::Io
            );
            assert!(
                bjson::Options::new()
                    .open(Failing(&stored[..len]), Some(FORMAT))
                    .and_then(|input| input.validate())
                    .is_err()
            );
        }
        let endless = codec::Options::new()
            .limits(Limits::new().with_document(1000))
            .from_reader::<_, codec::Value>(io::repeat(0));
        assert_eq!(endless.unwrap_err().kind(), ErrorKind::Limit(Limit::Document));
    }
);
