use bjson_testkit::mutate;
use bjson_testkit::properties::{self, Run};

fn holds(name: &str) {
    let property = properties::ALL.iter().find(|property| property.name == name).unwrap();
    let mut seeds = (property.seeds)().unwrap();
    seeds.retain(|seed| seed.len() <= 400);
    let mut random = fastrand::Rng::with_seed(1);
    random.shuffle(&mut seeds);
    assert!(seeds.len() > 100);
    let (mut of_all_cases, mut of_one_case) = (0, 0);
    for seed in seeds.iter().cycle().take(250) {
        of_all_cases += properties::assert(name, seed);
        of_all_cases += properties::assert(name, &mutate(seed, &mut random));
        // The fuzz target must reach a comparison too.
        if of_one_case < 10 {
            of_one_case += properties::assert_one_case(name, seed);
        }
    }
    assert!(of_all_cases >= 100, "{name} made only {of_all_cases} comparisons");
    assert!(of_one_case >= 10, "the fuzz target {name} made only {of_one_case} comparisons");
}

#[test]
fn each_bug_that_was_found_stays_fixed() {
    let cases = bjson_testkit::corpus::found().unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        properties::assert(&case.target, &case.hex);
        properties::assert_one_case(&case.target, &case.hex);
    }
}

#[test]
fn a_table_stores_every_value_of_the_corpus() {
    let mut count = 0;
    for format in bjson_testkit::FORMATS {
        let cases =
            bjson_testkit::corpus::cases(&bjson_testkit::corpus::folder(), format, "values")
                .unwrap();
        for case in cases.iter().filter(|case| case.hex.len() <= 2000) {
            let data = [&[0], &case.hex[..]].concat();
            count += properties::compare_tables(&data)
                .unwrap_or_else(|error| panic!("{}: {error:#}", hex::encode(data)));
        }
    }
    assert!(count > 1000, "{count}");
}

#[test]
fn most_pairs_of_rules_can_be_applied_in_every_format() {
    let property = properties::ALL.iter().find(|property| property.name == "rules").unwrap();
    let compare = |seed: Vec<u8>| properties::compare_rules(&String::from_utf8(seed).unwrap());
    let compared: usize =
        (property.seeds)().unwrap().into_iter().map(|seed| compare(seed).unwrap()).sum();
    assert!(compared > 500, "{compared}");
}

macro_rules! seeded {
    ($($name:ident)*) => {
        $(#[test]
        fn $name() {
            holds(stringify!($name));
        })*

        #[test]
        fn each_property_has_a_test_and_a_fuzz_target() {
            assert_eq!(properties::ALL.map(|property| property.name), [$(stringify!($name)),*]);
            $(assert!(bjson_testkit::corpus::folder().join(concat!("../fuzz/fuzz_targets/", stringify!($name), ".rs")).is_file());)*
        }
    };
}

seeded!(sqlite bson smile fj2 ydb values routes text wrappers edits detect streams layers salvage archive query operations rules tables dubbo utf8);

#[test]
fn keeping_going_gives_what_was_stored_and_nothing_else() {
    let mut counts = properties::damage::Comparisons::default();
    for seed in 0..300u32 {
        properties::damage::compare(&seed.to_le_bytes(), &Run::of_all_cases(), &mut counts)
            .unwrap();
    }
    assert!(counts.before > 4000 && counts.after > 1500, "{counts:?}");
    assert!(counts.before_cut > 5000 && counts.after_bad_start > 12_000, "{counts:?}");
}

#[test]
fn each_row_gives_one_line() {
    let run = Run::of_all_cases();
    for seed in 0..300u32 {
        properties::rows::compare(&seed.to_le_bytes(), &run).unwrap();
    }
    assert!(run.comparisons() > 5000, "{run:?}");
}
