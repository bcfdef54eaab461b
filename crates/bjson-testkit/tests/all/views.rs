use bjson::{ErrorKind, Format, Kind, Path};
use std::borrow::Cow;

const JSON: &str =
    r#"{"a":{"b c":[10,2.5,"x",[true,null]]},"big":9007199254740992,"n":-1,"q":"\"名\""}"#;

in_each_format!(
    #[test]
    fn lookups_find_values_and_accessors_read_them() {
        let stored = codec::from_json(JSON).unwrap();
        let root = codec::View::new(&stored).unwrap();
        let list = root.get("a").unwrap().unwrap().get("b c").unwrap().unwrap();
        let at = |index| list.at(index).unwrap().unwrap();
        assert_eq!((root.kind().unwrap(), list.kind().unwrap()), (Kind::Object, Kind::Array));
        assert_eq!(
            (at(0).as_i64().unwrap(), at(0).as_f64().unwrap(), at(1).as_f64().unwrap()),
            (10, 10.0, 2.5)
        );
        assert!(matches!(at(2).as_str().unwrap(), Cow::Borrowed("x")));
        assert_eq!(at(3).deserialize::<(bool, ())>().unwrap(), (true, ()));
        assert_eq!(at(3).to_json().unwrap(), "[true,null]");
        assert_eq!(root.get("q").unwrap().unwrap().as_str().unwrap(), "\"名\"");
        assert_eq!(root.get("big").unwrap().unwrap().as_u64().unwrap(), 1 << 53);
    }

    #[test]
    fn a_path_is_text_or_parsed_once() {
        let (stored, parsed) =
            (codec::from_json(JSON).unwrap(), Path::parse(r#"$.a."b c"[3][#-2]"#).unwrap());
        let root = codec::View::new(&stored).unwrap();
        assert!(root.path(&parsed).unwrap().unwrap().as_bool().unwrap());
        assert!(root.path("$.a.b c[#-1][1]").unwrap().unwrap().is_null().unwrap());
        for absent in [
            "$.z",
            "$.A",
            "$[0]",
            "$.n.x",
            "$.a.b c[4]",
            "$.a.b c[#]",
            "$.a.b c[#-5]",
            "$.a.b c[99999999999999999999]",
        ] {
            assert!(root.path(absent).unwrap().is_none(), "{absent}");
        }
        for malformed in
            ["", "a", "$.", "$..a", "$[", "$[--1]", "$[x]", "$.\"a", "$.\"a\"b", "$ .a"]
        {
            assert_eq!(root.path(malformed).unwrap_err().kind(), ErrorKind::Path, "{malformed}");
        }
    }

    #[test]
    fn iterators_give_members_and_items_in_order() {
        let stored = codec::from_json(JSON).unwrap();
        let root = codec::View::new(&stored).unwrap();
        assert_eq!(
            root.members().unwrap().map(|member| member.unwrap().0).collect::<Vec<_>>(),
            ["a", "big", "n", "q"]
        );
        let items: Vec<_> =
            root.path("$.a.b c").unwrap().unwrap().items().unwrap().map(Result::unwrap).collect();
        assert_eq!(
            items.iter().rev().map(|item| item.to_json().unwrap()).collect::<Vec<_>>(),
            ["[true,null]", "\"x\"", "2.5", "10"]
        );
    }

    #[test]
    fn the_wrong_accessor_says_what_is_there() {
        let stored = codec::from_json(JSON).unwrap();
        let root = codec::View::new(&stored).unwrap();
        assert!(
            root.as_str().unwrap_err().to_string().contains("found an object, expected a string")
        );
        assert_eq!(root.items().unwrap_err().kind(), ErrorKind::Mismatch);
        assert!(root.get("n").unwrap().unwrap().as_u64().is_err());
        assert!(root.path("$.a.b c[1]").unwrap().unwrap().as_i64().is_err());
    }

    #[test]
    fn the_first_duplicate_key_is_found_except_in_ydb_which_finds_the_middle_one() {
        let stored = codec::from_json(r#"{"k":0,"k":1,"k":2,"k":3}"#).unwrap();
        let found = codec::View::new(&stored).unwrap().get("k").unwrap().unwrap().as_i64().unwrap();
        assert_eq!(found, i64::from(FORMAT == Format::Ydb));
    }

    #[test]
    fn a_lookup_does_not_read_past_its_value() {
        let mut stored = codec::from_json(r#"{"a":1,"z":"damaged"}"#).unwrap();
        let at = stored.windows(7).position(|window| window == b"damaged").unwrap();
        stored[if FORMAT == Format::Fj2 { at - 1 } else { at }] = 0x8f;
        let root = codec::View::new(&stored).unwrap();
        assert_eq!(root.get("a").unwrap().unwrap().as_i64().unwrap(), 1);
        assert_eq!(
            root.get("z").unwrap().unwrap().as_str().unwrap_err().kind(),
            ErrorKind::Invalid
        );
        assert!(codec::validate(&stored).is_err());
    }

    #[test]
    fn the_public_types_can_cross_threads() {
        fn shared<T: Send + Sync + Clone + std::fmt::Debug>() {}
        shared::<(
            codec::View<'static>,
            codec::Options,
            codec::Error,
            codec::Value,
            codec::Path,
            codec::Losses,
        )>();
        assert_eq!(size_of::<codec::Error>(), size_of::<usize>());
    }
);
