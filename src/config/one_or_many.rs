//! Stores no path as null, one path as a string, and only several paths as an array.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Paths {
    One(PathBuf),
    Many(Vec<PathBuf>),
}

pub(super) fn serialize<S: Serializer>(
    paths: &[PathBuf],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let paths = match paths {
        [] => None,
        [one] => Some(Paths::One(one.clone())),
        many => Some(Paths::Many(many.to_vec())),
    };
    paths.serialize(serializer)
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<PathBuf>, D::Error> {
    Ok(match Option::deserialize(deserializer)? {
        None => Vec::new(),
        Some(Paths::One(one)) => vec![one],
        Some(Paths::Many(many)) => many,
    })
}
