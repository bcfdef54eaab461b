use crate::{open, read};
use bjson::{Operation, Options};
use bjson_arrow::{infer_schema, parquet_output};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::{Compression, LogicalType};
use std::fs::File;

fn written(json: &str) -> ParquetRecordBatchReaderBuilder<File> {
    let (schema, file) = (infer_schema(open(json)).unwrap().schema, tempfile::tempfile().unwrap());
    let mut output = parquet_output(schema, &Options::new(), &file).unwrap();
    open(json).run(&Operation::convert(), &mut output).unwrap();
    output.finish().unwrap();
    ParquetRecordBatchReaderBuilder::try_new(file).unwrap()
}

#[test]
fn a_file_has_the_rows_of_the_reader_and_marks_json_and_uuids() {
    let json = r#"{"j":1,"u":{"$uuid":"73ffd264-44b3-4c69-90e8-e7d1dfc035d4"},"l":[{"d":{"$numberDecimal":"1.50"}},null]}
                  {"j":"x","l":[],"t":{"$date":"2020-01-02T03:04:05Z"}}"#;
    let file = written(json);
    let logical_type = |column| file.parquet_schema().column(column).logical_type_ref().cloned();
    assert_eq!(
        [logical_type(0), logical_type(1)],
        [Some(LogicalType::Json), Some(LogicalType::Uuid)]
    );
    assert!(matches!(file.metadata().row_group(0).column(0).compression(), Compression::ZSTD(_)));
    let batches: Vec<_> = file.build().unwrap().map(Result::unwrap).collect();
    assert_eq!(
        batches[0].columns(),
        read(infer_schema(open(json)).unwrap().schema, json).unwrap()[0].columns()
    );
}

#[test]
fn no_documents_make_a_file_with_no_rows() {
    assert_eq!(written("").metadata().file_metadata().num_rows(), 0);
}

#[test]
fn a_long_input_has_several_row_groups() {
    let file = written(&"1 ".repeat((1 << 20) + 5));
    assert_eq!(
        (file.metadata().num_row_groups(), file.metadata().file_metadata().num_rows()),
        (2, (1 << 20) + 5)
    );
}

#[test]
fn a_huge_row_is_written_a_leaf_at_a_time_with_the_same_values() {
    let entries: Vec<_> = (0..1001).map(|n| format!(r#""k{n}":{{"a":{n},"b":[null]}}"#)).collect();
    let (entries, text) = (entries.join(","), "x".repeat(16 << 20));
    let json = format!(
        r#"{{"l":null}} {{"l":[],"m":{{}}}} {{"l":[{{"a":1,"s":{{"b":[2]}}}},null,{{}}],"m":{{{entries}}},"t":"{text}"}}"#
    );
    let batches: Vec<_> = written(&json).build().unwrap().map(Result::unwrap).collect();
    let expected = read(infer_schema(open(&json)).unwrap().schema, &json).unwrap();
    assert!(batches[0].columns() == expected[0].columns());
}
