//! The made-up payments of the MongoDB benchmarks. A third of them are paid.

/// The fields of payment `number` as relaxed Extended JSON, without the braces around them.
pub(crate) fn payment_fields(number: u32) -> String {
    let scrambled = number.wrapping_mul(2_654_435_761);
    let date = |day: u32| {
        let (minute, second, milli) = (scrambled % 60, scrambled / 60 % 60, scrambled % 999 + 1);
        format!(r#"{{"$date":"2024-03-{day:02}T09:{minute:02}:{second:02}.{milli:03}Z"}}"#)
    };
    format!(
        r#""_id":{{"$oid":"65a1b2c3d4e5f607{number:08x}"}},"customer":{{"$oid":"64f0a1b2c3d4e5f6{scrambled:08x}"}},"created":{},"settled":{},"amount":{{"$numberDecimal":"{}.{:02}"}},"state":"{}","attempts":{}"#,
        date(number % 27 + 1),
        date(number % 27 + 2),
        scrambled % 2000,
        scrambled % 97,
        ["paid", "pending", "refunded"][number as usize % 3],
        number % 4,
    )
}

/// A payment with a note and three order lines, as a line of output from `mongoexport`.
pub(crate) fn export_line(number: u32) -> String {
    let item = |index: u32| {
        let sku = (number * 7 + index * 131) % 10_000;
        format!(r#"{{"sku":"TEA-{sku:04}","count":{},"price":{}.25}}"#, index + 1, sku % 90)
    };
    format!(
        "{{{},\"note\":\"Leave parcel {number} at the door\",\"lines\":[{}]}}\n",
        payment_fields(number),
        [0, 1, 2].map(item).join(",")
    )
}
