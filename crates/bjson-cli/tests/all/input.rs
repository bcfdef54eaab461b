use crate::{FORMATS, JSON, bjson, case, gzip, on_case, stored};

#[test]
fn json_in_any_form_of_unicode_reads_the_same() {
    for text in [
        JSON.to_string(),
        format!("\u{feff}{JSON}"),
        format!("\r\n{}\r\n\r\n", JSON.replace(',', ",\r\n")),
    ] {
        let utf16 =
            |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let utf32 = |order: fn(u32) -> [u8; 4]| {
            text.chars().map(u32::from).flat_map(order).collect::<Vec<u8>>()
        };
        for bytes in [
            text.clone().into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            utf32(u32::to_le_bytes),
            utf32(u32::to_be_bytes),
        ] {
            assert_eq!(bjson("convert", &bytes).text(), JSON);
            assert_eq!(bjson("convert --from json --single", gzip(&bytes)).text(), JSON);
        }
    }
    assert_eq!(bjson("convert", "{}\r\n\r\n  \r\n[1]\n\n").text(), "{}\n[1]");
    bjson("convert", b"\xff\xfe[\0\"\0\0\xd8\"\0]\0").fails(1, &["UTF-16LE", "--encoding"]);
}

#[test]
fn other_text_needs_its_encoding_named() {
    for (label, bytes, text) in [
        ("windows-1252", &b"caf\xe9 \x80"[..], "café €"),
        ("gbk", b"\xd6\xd0\xce\xc4", "中文"),
        ("shift_jis", b"\x95\x5c\x8e\xa6", "表示"),
    ] {
        let json = [b"{\"name\":\"", bytes, b"\"}"].concat();
        bjson("convert", &json).fails(1, &["not UTF-8", "--encoding"]);
        bjson("convert --from json", &json).fails(1, &["not UTF-8", "--encoding"]);
        assert_eq!(
            bjson(&format!("get $.name --encoding {label}"), &json).text(),
            format!("\"{text}\"")
        );
    }
    bjson("convert --encoding klingon", "{}").fails(2, &["windows-1252"]);
}

#[test]
fn gzip_and_files_joined_with_cat_read_the_same() {
    for format in ["json", "bson", "smile"] {
        let [first, second] = [r#"{"a":1}"#, r#"{"b":{"b":2}}"#].map(|json| stored(format, json));
        for joined in [
            [&*first, &*second].concat(),
            gzip(&[&*first, &*second].concat()),
            [gzip(&first), gzip(&second)].concat(),
        ] {
            assert_eq!(bjson("convert", joined).text(), "{\"a\":1}\n{\"b\":{\"b\":2}}");
        }
    }
    let zipped = gzip(JSON.as_bytes());
    bjson("convert", &zipped[..zipped.len() - 5]).fails(1, &["gzip"]);
}

#[test]
fn a_bson_document_that_starts_like_gzip_is_bson() {
    let document = stored("bson", &format!("{{\"a\":\"{}\"}}", "x".repeat(559_903 - 13)));
    assert_eq!(
        (&document[..3], bjson("detect", &document).text()),
        (&[0x1f, 0x8b, 8][..], "bson".into())
    );
}

#[test]
fn pasted_bytes_read_the_same_in_every_spelling() {
    for hex in [
        "0d0000001061000aff0000 00".replace("0d", "0c"),
        "0C 00 00 00 10 61\r\n00 0A FF 00 00 00\n".into(),
        "X'0C0000001061000AFF000000'".into(),
        "0x0c0000001061000aff000000".into(),
        "0x0c, 0x0, 0x00, 0x00, 0x10, 0x61, 0x00, 0xa, 0xff, 0x00, 0x00, 0x00".into(),
        " \\x0c0000001061000aff000000\n".into(),
        "\"\\x0c\\x00\\x00\\x00\\x10a\\x00\\n\\xff\\x00\\x00\\x00\"\n".into(),
    ] {
        assert_eq!(bjson("convert --hex", &hex).text(), r#"{"a":65290}"#, "{hex}");
        bjson("convert", &hex).fails(1, &["--hex"]);
    }
    for base64 in
        ["DQAAAAJ+fwABAAAAAAA=", "DQAAAAJ-fwABAAAAAAA", "DQAAAAJ+\r\nfwABAAAA\r\nAAA=\r\n"]
            .map(|text| text.replace("DQ", "Dg"))
    {
        assert_eq!(bjson("convert --base64", &base64).text(), "{\"~\x7f\":\"\"}");
        bjson("convert", &base64).fails(1, &["--base64"]);
    }
    bjson("convert --hex", "0c0").fails(1, &["odd"]);
    bjson("convert --hex", "0c0g").fails(1, &["'g'", "at byte 3"]);
    bjson("convert --base64", "AA*A").fails(1, &["'*'", "at byte 2"]);
}

#[test]
fn a_json_container_is_json_even_if_it_is_a_fastjson2_string_too() {
    let both = "[1,2,3,4,5,6,7,8,9]";
    assert_eq!(
        (bjson("detect", both).text(), bjson("validate --from fj2", both).status),
        ("json".into(), 0)
    );
    assert_eq!(bjson("detect", "// note\n{a:1,}").text(), "json5");
}

#[test]
fn detection_never_guesses() {
    bjson("convert", "3456").fails(1, &["json, sqlite", "--from"]);
    bjson("convert", [0]).fails(1, &["sqlite, fj2", "--from"]);
    bjson("detect", "").fails(1, &["empty"]);
    let headerless = stored("smile --smile-no-header", JSON);
    bjson("detect", &headerless).fails(1, &["no format"]);
    assert_eq!(bjson("detect --smile-no-header", &headerless).text(), "smile");
}

#[test]
fn a_missing_smile_header_is_named_whatever_follows() {
    for input in [&b"hello world"[..], &[0xfa, 0x80], &[0x21, 0x21]] {
        bjson("validate --from smile", input).fails(1, &["header", "--smile-no-header"]);
    }
}

#[test]
fn bytes_after_a_nul_never_pass_as_json5() {
    bjson("detect", vec![0; 2 << 20]).fails(1, &["no format"]);
    bjson("detect", "{a:1}\0more").fails(1, &["no format"]);
    // A document length of 65,536 starts with a NUL, and a length of 32,123 starts with `{}`.
    for len in [65_536, 32_123] {
        let document = stored("bson", &format!(r#"{{"a":"{}"}}"#, "x".repeat(len - 13)));
        assert_eq!(document.len(), len);
        for copies in [1, 70] {
            assert_eq!(bjson("detect", document.repeat(copies)).text(), "bson");
        }
    }
}

#[test]
fn a_huge_number_is_named_before_another_format_that_reads_further() {
    let huge = [&[0xbb, 0x48, 0, 1, 0, 0][..], &[7; 1 << 16]].concat();
    bjson("detect", huge).fails(1, &["fastjson2", "--max-digits"]);
}

#[test]
fn broken_input_is_named_by_its_likeliest_format() {
    for (format, title) in FORMATS
        .into_iter()
        .zip(["SQLite", "BSON", "Smile", "fastjson2", "YDB"])
        .chain([("json", "JSON")])
    {
        let bytes = stored(format, JSON);
        // Smile has a signature, and JSON's first character is as good as one.
        let named = match format {
            "smile" | "json" => format!("error: {title}"),
            _ => format!("the likeliest is {title}"),
        };
        bjson("convert", &bytes[..bytes.len() - 3]).fails(1, &[&named, "at byte"]);
    }
}

#[test]
fn input_longer_than_the_sample_is_detected_too() {
    let line = format!("{{\"text\":\"{}\"}}\n", "é".repeat(5000));
    let (lines, one) =
        (line.repeat(120), format!("{{\"all\":[{}]}}", [line.trim(); 120].join(",")));
    for (format, json) in [
        ("json", &lines),
        ("bson", &lines),
        ("smile", &lines),
        ("json", &one),
        ("bson", &one),
        ("sqlite", &one),
    ] {
        assert_eq!(bjson("detect", stored(format, json)).text(), format);
    }
}

#[test]
fn hex_dumps_and_lists_of_bytes_are_read() {
    let json = r#"{"name":"de ad  be ef","n":1}"#;
    let xxd = "00000000: cc17 476e 616d 65c7 0c64 6520 6164 2020  ..Gname..de ad  \n\
               00000010: 6265 2065 6617 6e13 31                   be ef.n.1\n";
    let hexdump = "00000000  cc 17 47 6e 61 6d 65 c7  0c 64 65 20 61 64 20 20  |..Gname..de ad  |\n\
                   00000010  62 65 20 65 66 17 6e 13  31                       |be ef.n.1|\n00000019\n";
    for text in [xxd, &xxd.replace('\n', "\r\n"), hexdump] {
        assert_eq!(bjson("convert --hex", text).text(), json);
    }
    bjson("convert --hex", xxd.replace("00000010", "00000020")).fails(1, &["offset"]);
    assert_eq!(bjson("convert --hex", "[-90, 74, 97, 1, -91]\n").text(), r#"{"a":1}"#);
    bjson("convert --hex", "[-90, 300]").fails(1, &["-128 to 255", "at byte 6"]);
}

#[test]
fn a_line_break_from_a_shell_is_ignored_only_where_it_is_not_valid() {
    assert_eq!(on_case("smile/trailing-newline.smile").text(), r#"{"a":1}"#);
    for format in ["sqlite", "bson", "smile", "fj2", "fj2 --dubbo", "ydb"] {
        for line_break in ["\n", "\r\n", "\n\n\n", "\r\n\r\n"] {
            let bytes = [stored(format, JSON), line_break.into()].concat();
            assert_eq!(bjson("convert", &bytes).text(), JSON, "{format}");
            assert_eq!(bjson(&format!("convert --from {format}"), &bytes).text(), JSON, "{format}");
        }
    }
    // In fastjson2 the byte of a line break is the number ten, and in Smile it is the tenth shared
    // value.
    assert_eq!(bjson("convert --from fj2", b"\x96\x01\n").text(), "[1,10]");
    let shared =
        stored("smile --smile-shared-values", r#"["a","b","c","d","e","f","g","h","i","j"] "j""#);
    assert!(bjson("convert", &shared).fails(0, &["line break was ignored"]).lines().ends_with(']'));
    let named = bjson("convert --from smile", &shared).fails(0, &["may be a line break"]);
    assert!(named.lines().ends_with("\n\"j\""));
}

#[test]
fn blobs_of_other_writers_are_read_but_not_valid() {
    for (name, json) in [
        ("float-without-point", r#"{"name":"tea","price":3}"#),
        ("int5-decimal", r#"{"x":5}"#),
        ("text-with-quote", r#"{"a":"say \"hi\""}"#),
    ] {
        let hex = case(&format!("sqlite/{name}.hex"));
        assert_eq!(bjson("convert --hex", &hex).text(), json);
        bjson("validate --hex", &hex).fails(1, &["SQLite"]);
        let converted = bjson("convert --hex --to sqlite", &hex).bytes();
        let edited = bjson("edit remove $.none --hex", &hex).fails(0, &["changed nothing"]).out;
        for rewritten in [converted, edited] {
            assert_eq!(bjson("validate", rewritten).text(), "valid sqlite, 1 document");
        }
    }
    assert_eq!(on_case("--from sqlite sqlite/text-blob-2024.bin").text(), "2024");
    assert_eq!(on_case("--from sqlite sqlite/text-blob-object.bin").text(), r#"{"name":"di"}"#);
}

#[test]
fn a_nul_does_not_end_a_file_of_json5() {
    for arguments in ["--from json5", "convert"] {
        let outcome =
            on_case(&format!("{arguments} sqlite/nul-between.json5")).fails(1, &["NUL", "line 2"]);
        assert_eq!(outcome.lines(), r#"{"a":1}"#);
    }
}

#[test]
fn size_does_not_change_what_is_detected() {
    let folder = tempfile::TempDir::new().unwrap();
    for len in [100, (1 << 20) + 24] {
        let text = "x".repeat(len);
        let numbers = "1234567,".repeat(len / 8);
        for json in [format!(r#"{{"a":"{text}"}}"#), format!(r#"{{"a":[{numbers}0]}}"#)] {
            for (format, extension) in FORMATS
                .into_iter()
                .zip(["jsonb", "bson", "smile", "fj2", "ydb"])
                .chain([("fj2", "jsonb")])
            {
                let bytes = stored(format, &json);
                std::fs::write(folder.path().join(format!("a.{extension}")), &bytes).unwrap();
                assert_eq!(
                    crate::within(&folder, &format!("detect a.{extension}"), "").text(),
                    format
                );
                assert_eq!(bjson("detect", &bytes).text(), format);
            }
        }
    }
}

#[test]
fn a_long_document_is_not_taken_for_the_stream_that_it_holds() {
    let lines = format!("{{\\\"a\\\":\\\"{}\\\"}}\\n", "x".repeat(100)).repeat(11_000);
    for format in ["sqlite", "fj2", "ydb"] {
        assert_eq!(bjson("detect", stored(format, &format!("[\"{lines}\"]"))).text(), format);
    }
}

#[test]
fn printable_input_is_text_or_gets_a_warning() {
    // Each of these is also a fastjson2 string.
    bjson("convert", "[1, 2, 3, 4, 5, 6, ").fails(1, &["JSON"]);
    assert_eq!(bjson("convert", "['abcdefghijklmno']").text(), r#"["abcdefghijklmno"]"#);
    for command in ["convert", "detect", "validate", "inspect"] {
        bjson(command, "Not ok").fails(0, &["warning", "printable text"]);
        bjson(&format!("{command} --from fj2"), "Not ok").bytes();
    }
    // A real SQLite array can be printable.
    assert_eq!(
        bjson("convert", stored("sqlite", "[1234]")).fails(0, &["printable"]).lines(),
        "[1234]"
    );
}

#[test]
fn bytes_are_read_as_programs_print_them() {
    for text in [
        r"b'\xa6Ja\n\xa5'",
        r#"bytearray(b"\xa6Ja\n\xa5")"#,
        "(b'\\xa6Ja'\n b'\\n\\xa5')",
        "bytes([166, 74, 97, 10, 165])",
        "byte[] data = new byte[] { (byte) 0xa6, 74, 97, 10, -91 };",
        "byte[5] { -90, 74, 97, 10, -91 }",
        "$1 ==> byte[5] { -90, 74, 97, 10, -91 }",
        "[166 74 97 10 165]",
        "[]byte{0xa6, 0x4a, 0x61, 0xa, 0xa5}",
        "[5]uint8{0xa6, 0x4a, 0x61, 0xa, 0xa5}",
        "vec![\n    166,\n    74,\n    97,\n    10,\n    165,\n]",
        "[a6, 4a, 61, a, a5]",
        r#"b"\xa6Ja\n\xa5""#,
        "<Buffer a6 4a 61 0a a5>",
        "Uint8Array(5) [ 166, 74, 97, 10, 165 ]",
        r#"{"type":"Buffer","data":[166,74,97,10,165]}"#,
        "166,74,97,10,165",
        "```text\na64a610aa5\n```\n",
    ] {
        assert_eq!(bjson("convert --hex", text).text(), r#"{"a":10}"#, "{text}");
    }
    assert_eq!(bjson("convert --hex", r#"b"\x96\0\t""#).text(), "[0,9]");
    bjson("convert --hex", "<Buffer a6 4a ... 3 more bytes>").fails(1, &["left out"]);
    bjson("convert --hex", r#"{"a":[1,2]}"#).fails(1, &["-128 to 255"]);
    assert_eq!(bjson("convert --hex", "96,10,20").fails(0, &["read as hex"]).lines(), "[16,32]");
}

#[test]
fn a_markdown_fence_is_skipped() {
    for text in ["```json\n[1]\n```\n", "\n~~~~\r\n[1]\r\n~~~~", "```\n[1]\n"] {
        for arguments in ["convert", "convert --from json", "convert --rows"] {
            assert_eq!(bjson(arguments, text).bytes(), b"[1]\n", "{text}");
        }
    }
    bjson("convert", "```json\n[1,,]\n```").fails(1, &["line 2, column 4"]);
    for (arguments, inside) in [("convert", "[1]"), ("--rows", "[1]"), ("--hex --rows", "2B1331")] {
        let outcome = bjson(arguments, format!("```\n{inside}\n```\nthanks\n"));
        assert_eq!(outcome.fails(1, &["text follows the closing"]).lines(), "[1]", "{arguments}");
    }
    bjson("--hex", "```\n2B1331\n```\nthanks\n").fails(1, &["text follows the closing"]);
}

#[test]
fn a_malformed_call_is_named_whatever_comes_before_it() {
    for before in ["", "{\"a\":1}\n", "{a:1}\n", "{a:Long(1)}\n"] {
        for call in ["{_id:ObjectId('65a1')}", r#"{"at":new Date("x")}"#] {
            bjson("convert", format!("{before}{call}\n")).fails(1, &["call is malformed"]);
        }
    }
}

#[test]
fn a_more_lenient_kind_of_json_after_the_sample_is_named() {
    let start = format!("[\"{}\"]\n", "x".repeat(1000)).repeat(1500);
    for (late, format) in [("{a:1}", "json5"), ("// note\n[1]", "json5"), ("[Long(1)]", "shell")] {
        let text = format!("{start}{late}\n");
        for threads in [1, 3] {
            bjson(&format!("convert --threads {threads}"), &text)
                .fails(1, &[&format!("needs the format {format}"), "line 1501", "--from"]);
        }
        assert_eq!(bjson(&format!("convert --from {format}"), text).text().lines().count(), 1501);
    }
}
