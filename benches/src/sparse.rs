//! The path that each lookup reads. A peer without lookups decodes a struct that has only the fields
//! along that path.

use crate::model::{Canada, Citm, Order, Twitter};
use serde::{Deserialize, de::DeserializeOwned, de::IgnoredAny};

pub(crate) trait Sparse {
    const PATH: &str;

    type Fields: DeserializeOwned;

    /// Returns the number at the path, given the array indexes in it.
    fn pick(fields: &Self::Fields, indexes: &[usize]) -> f64;
}

macro_rules! one_field {
    ($($name:ident { $field:ident: $type:ty })*) => {$(
        #[derive(Deserialize)]
        #[allow(non_snake_case, reason = "the documents have these names")]
        pub(crate) struct $name {
            $field: $type,
        }
    )*};
}

one_field! {
    Statuses { statuses: Vec<Status> }
    Status { user: User }
    User { followers_count: i32 }
    Performances { performances: Vec<Performance> }
    Performance { seatCategories: Vec<Category> }
    Category { areas: Vec<Area> }
    Area { areaId: i32 }
    Features { features: Vec<Feature> }
    Feature { geometry: Geometry }
    Geometry { coordinates: Vec<Vec<(IgnoredAny, f64)>> }
    Lines { lines: Vec<Line> }
    Line { price: f64 }
}

impl Sparse for Twitter {
    const PATH: &str = "$.statuses[99].user.followers_count";

    type Fields = Statuses;

    fn pick(fields: &Statuses, at: &[usize]) -> f64 {
        fields.statuses[at[0]].user.followers_count.into()
    }
}

impl Sparse for Citm {
    const PATH: &str = "$.performances[242].seatCategories[0].areas[0].areaId";

    type Fields = Performances;

    fn pick(fields: &Performances, at: &[usize]) -> f64 {
        fields.performances[at[0]].seatCategories[at[1]].areas[at[2]].areaId.into()
    }
}

impl Sparse for Canada {
    const PATH: &str = "$.features[0].geometry.coordinates[479][5275][1]";

    type Fields = Features;

    fn pick(fields: &Features, at: &[usize]) -> f64 {
        fields.features[at[0]].geometry.coordinates[at[1]][at[2]].1
    }
}

impl Sparse for Order {
    const PATH: &str = "$.lines[1].price";

    type Fields = Lines;

    fn pick(fields: &Lines, at: &[usize]) -> f64 {
        fields.lines[at[0]].price
    }
}
