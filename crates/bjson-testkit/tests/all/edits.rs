use crate::bytes;
use bjson::{ErrorKind, Limit, Limits, Loss, Path, Step, Value};
use bson_spec::Edit;
use fastrand::Rng;

/// Picks from only a few keys, so that paths often match and objects often have
/// duplicates.
fn key(random: &mut Rng) -> String {
    ["a", "b", "é", ""][random.usize(..4)].into()
}

fn value(random: &mut Rng, depth: usize) -> Value {
    match random.u8(if depth == 0 { 0..4 } else { 0..10 }) {
        0 => Value::Null,
        1 => random.i32(..).into(),
        2 => key(random).into(),
        3 => random.bool().into(),
        4 | 5 => Value::Array((0..random.usize(..4)).map(|_| value(random, depth - 1)).collect()),
        _ => object(random, depth),
    }
}

fn object(random: &mut Rng, depth: usize) -> Value {
    Value::Object((0..random.usize(..5)).map(|_| (key(random), value(random, depth - 1))).collect())
}

#[test]
fn every_format_edits_as_sqlite_does() {
    let mut random = Rng::with_seed(7);
    let mut compared = 0;
    for _ in 0..1500 {
        let document =
            if random.u8(..4) > 0 { object(&mut random, 3) } else { value(&mut random, 3) };
        let path: Path = (0..random.usize(..4))
            .map(|_| match random.u8(..5) {
                0 => Step::Index(random.usize(..3)),
                1 => Step::FromEnd(random.usize(..3)),
                _ => Step::Key(key(&mut random)),
            })
            .collect();
        let new = value(&mut random, 3);
        compared += bjson_testkit::check_edits_agree(&document, &path, &new).unwrap();
    }
    assert!(compared > 25_000, "{compared}");
}

in_each_format! {
    #[test]
    fn an_edit_refuses_bad_input() {
        let document = codec::from_json(r#"{"a":{"b":1}}"#).unwrap();
        let cut = &document[..document.len() - 1];
        assert!(codec::remove(cut, "$.a").is_err(), "{FORMAT}");
        assert!(codec::set(&document, "$.a", cut).is_err());
        assert!(codec::patch(&document, cut).is_err());
        assert_eq!(codec::remove(&document, "a").unwrap_err().kind(), ErrorKind::Path);
        assert_eq!(codec::remove(&document, "$").unwrap_err().kind(), ErrorKind::Path);
    }

    #[test]
    fn a_new_key_with_half_a_surrogate_pair_is_kept_or_refused() {
        let document = codec::from_json("{}").unwrap();
        let edited = codec::set(&document, r#"$.a."\ude00""#, &document);
        match edited.and_then(|edited| codec::to_json(&edited)) {
            Ok(json) => assert_eq!(json, r#"{"a":{"\ude00":{}}}"#),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Loss(Loss::LoneSurrogate)),
        }
        let whole = codec::set(&document, r#"$."\ud83d\ude00""#, &document).unwrap();
        assert!(codec::decode(&whole).unwrap().get("😀").is_some());
    }

    #[test]
    fn an_edit_cannot_nest_beyond_the_limit() {
        let document = codec::from_json("{}").unwrap();
        let set = |levels: usize| Edit::set(format!("${}", ".a".repeat(levels)), 1).unwrap();
        let options = codec::Options::new().limits(Limits::new().with_depth(10));
        options.validate(&options.edit(&document, &set(9)).unwrap()).unwrap();
        for levels in [11, 100_000] {
            let error = options.edit(&document, &set(levels)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth));
        }
    }

    #[test]
    fn the_deepest_patch_fits_the_stack() {
        let deep = format!("{}1{}", r#"{"a":"#.repeat(999), "}".repeat(999));
        let patch = codec::from_json(&deep).unwrap();
        let patched = codec::patch(&codec::from_json("{}").unwrap(), &patch).unwrap();
        assert_eq!(codec::to_json(&patched).unwrap(), deep);
    }
}

#[test]
fn bson_keeps_the_bytes_of_all_that_is_not_edited() {
    // A signalling NaN, a regular expression with unsorted options, and a repeated key.
    let odd = "01 6e00 0100000000 00f07f  0b 7200 6100 786900  0a 6400  0a 6400";
    // The array has the keys "x", "1" and "2".
    let before = bytes(&format!(
        "38000000 {odd} 04 6100 17000000 10 7800 01000000 10 3100 02000000 08 3200 01 00 00"
    ));
    let edit =
        |edit: bjson::Result<Edit>| hex::encode(bson_spec::edit(&before, &edit.unwrap()).unwrap());
    let expect =
        |len: &str, array: &str| hex::encode(bytes(&format!("{len} {odd} 04 6100 {array} 00 00")));

    assert_eq!(
        edit(Edit::set("$.a[1]", 9)),
        expect("38000000", "17000000 10 7800 01000000 10 3100 09000000 08 3200 01")
    );
    assert_eq!(
        edit(Edit::set("$.a[#]", Value::Null)),
        expect("3b000000", "1a000000 10 7800 01000000 10 3100 02000000 08 3200 01 0a 3300")
    );
    assert_eq!(
        edit(Edit::remove("$.a[1]")),
        expect("31000000", "10000000 10 7800 01000000 08 3100 01")
    );
    assert_eq!(edit(Ok(Edit::Patch(r#"{"gone":null}"#.parse().unwrap()))), hex::encode(&before));
    assert_eq!(edit(Edit::replace("$.absent", 1)), hex::encode(&before));
}

#[test]
fn a_value_that_the_format_cannot_store_is_a_loss_at_its_path() {
    let document = bson_spec::from_json(r#"{"a":[{}]}"#).unwrap();
    let error = bson_spec::edit(&document, &Edit::set("$.a[0].n", u64::MAX).unwrap()).unwrap_err();
    assert_eq!((error.kind(), &*error.path()), (ErrorKind::Loss(Loss::Integer), "$.a[0].n"));
    let error = bson_spec::edit(&document, &Edit::set("$", 1).unwrap()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Loss(Loss::Root));
}

/// Returns a fastjson2 document's value after an edit, or the error message.
fn edit_fj2(json: &str, edit: bjson::Result<Edit>) -> Result<Value, String> {
    let edited = fj2_jsonb::edit(&fj2_jsonb::from_typed_json(json).unwrap(), &edit.unwrap());
    edited.map(|bytes| fj2_jsonb::decode(&bytes).unwrap()).map_err(|error| error.message().into())
}

fn typed(json: &str) -> Result<Value, String> {
    Ok(Value::from_typed_json(json).unwrap())
}

#[test]
fn fastjson2_keeps_class_names_widths_and_the_types_of_keys() {
    let order = |state: &str, more: &str| {
        format!(
            r#"{{"$typed":{{"name":"shop.Order","value":{{"state":"{state}","n":{{"$numberByte":"1"}},
                "byId":{{"$map":[[{{"$numberLong":"1"}},{{"$char":97}}]{more}]}}}}}}}}"#
        )
    };
    let open = order("open", "");
    assert_eq!(edit_fj2(&open, Edit::set("$.state", "paid")), typed(&order("paid", "")));
    let patch = Edit::Patch(r#"{"state":"paid"}"#.parse().unwrap());
    assert_eq!(edit_fj2(&open, Ok(patch)), typed(&order("paid", "")));
    let with_two = order("open", r#",[{"$numberLong":"2"},true]"#);
    assert_eq!(edit_fj2(&open, Edit::insert("$.byId.2", true)), typed(&with_two));
    assert_eq!(edit_fj2(&with_two, Edit::remove("$.byId.2")), typed(&open));
}

#[test]
fn a_key_that_is_a_reference_is_not_mistaken_for_a_number() {
    let with =
        |pairs: &str| format!(r#"{{"a":[1],"m":{{"$map":[[{{"$reference":"$.a"}},1]{pairs}]}}}}"#);
    let bytes = fj2_jsonb::from_typed_json(&with(r#",["0",2]"#)).unwrap();
    let edited = fj2_jsonb::remove(&bytes, "$.m.0").unwrap();
    assert_eq!(edited, fj2_jsonb::from_typed_json(&with("")).unwrap());
}

#[test]
fn a_fastjson2_reference_keeps_its_meaning_or_the_edit_is_refused() {
    let shared = r#"{"n":0,"list":[{"x":1},{"x":2}],"best":{"$reference":"$.list[1]"}}"#;
    for harmless in [Edit::set("$.n", 1), Edit::set("$.list[0].x", 5), Edit::set("$.list[#]", 3)] {
        let edited = edit_fj2(shared, harmless).unwrap();
        let bytes = fj2_jsonb::encode(&edited).unwrap();
        let best = fj2_jsonb::View::new(&bytes).unwrap().path("$.best.x").unwrap().unwrap();
        assert_eq!(best.as_i64().unwrap(), 2);
    }
    for harmful in [
        Edit::remove("$.list[0]"),
        Edit::remove("$.list"),
        Edit::set("$.list[1]", 3),
        Edit::set("$.list[1].x", 3),
    ] {
        assert!(edit_fj2(shared, harmful).unwrap_err().contains("the reference $.list[1] means"));
    }
    let into_reference = Edit::Patch(r#"{"best":{"x":3}}"#.parse().unwrap());
    for through in [Edit::set("$.best.x", 3), Ok(into_reference)] {
        assert!(edit_fj2(shared, through).unwrap_err().contains("into a reference"));
    }
    let reference = Value::from_typed_json(r#"[{"$reference":"$"}]"#).unwrap();
    assert!(edit_fj2(shared, Edit::set("$.n", reference)).unwrap_err().contains("has a reference"));
    assert_eq!(
        edit_fj2(shared, Edit::remove("$.best")),
        typed(r#"{"n":0,"list":[{"x":1},{"x":2}]}"#)
    );

    // A dangling reference must not gain a target.
    assert!(edit_fj2(r#"{"a":{"$reference":"$.b"}}"#, Edit::set("$.b", 1)).is_err());
}

#[test]
fn a_repeated_path_is_written_in_full_when_the_previous_reference_is_removed() {
    let list = r##"[{"x":1},{"$reference":"$[0]"},{"$reference":"#-1"},{"$reference":"#-1"}]"##;
    assert_eq!(
        edit_fj2(list, Edit::remove("$[1]")),
        typed(r##"[{"x":1},{"$reference":"$[0]"},{"$reference":"#-1"}]"##)
    );
}

#[test]
fn a_reference_to_a_parent_still_means_that_parent() {
    let family = |name: &str| {
        format!(
            r#"[0,{{"name":"{name}","child":{{"parent":{{"$reference":"$[1]"}}}},"me":{{"$reference":".."}}}},2]"#
        )
    };
    assert_eq!(edit_fj2(&family("a"), Edit::set("$[1].name", "b")), typed(&family("b")));
    assert!(edit_fj2(&family("a"), Edit::remove("$[0]")).is_err());
}

#[test]
fn text_that_an_edit_repairs_is_counted_as_a_loss() {
    use bjson_api::Editable;
    let mut document = smile_codec::from_json(r#"{"bad":"é","n":1}"#).unwrap();
    let at = document.iter().position(|&byte| byte == "é".as_bytes()[1]).unwrap();
    document[at] = b'x';
    let edit = Edit::set("$.n", 2).unwrap();
    assert_eq!(smile_codec::edit(&document, &edit).unwrap_err().kind(), ErrorKind::Invalid);

    let lossy = smile_codec::Options::new().lossy(true);
    let mut out = bjson_api::ops::adapter(&lossy, Vec::new());
    assert!(
        lossy.edit_document(lossy.reader(&document).unwrap(), &document, &edit, &mut out).unwrap()
    );
    let losses: Vec<Loss> = out.losses().iter().map(|lost| lost.loss()).collect();
    assert_eq!(losses, [Loss::InvalidText]);
}
