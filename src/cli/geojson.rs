//! Arcs as a GeoJSON FeatureCollection, for `path` and `plan`.

use serde_json::{Value, json};

use crate::{Dataset, pipeline::ArcPath};

/// Writes one feature per line, each with its properties and its path.
pub(super) fn of_paths(dataset: &Dataset, properties: Vec<Value>, paths: &[ArcPath]) -> String {
    let features = properties.into_iter().zip(paths);
    let features: Vec<_> =
        features.map(|(properties, path)| format!("\n{}", feature(properties, path))).collect();
    let attribution = dataset.manifest().network.attribution.as_deref();
    let attribution =
        attribution.map_or(String::new(), |text| format!(r#""attribution":{},"#, json!(text)));
    format!(
        "{{\"type\":\"FeatureCollection\",{attribution}\"features\":[{}\n]}}",
        features.join(",")
    )
}

/// An arc's ids, its rank, and its costs under the names of the dataset's columns.
pub(super) fn properties(
    dataset: &Dataset,
    pair: [usize; 2],
    rank: Option<usize>,
    ticks: &[u32],
) -> Value {
    let ([from, to], units) = (pair.map(|end| &dataset.terminals()[end].id), dataset.units());
    let mut properties = json!({ "from_id": from, "to_id": to, "rank": rank });
    for (k, (name, &ticks)) in dataset.criteria().iter().zip(ticks).enumerate() {
        properties[units.cost_column(name)] = units.json(k, ticks.into());
    }
    properties
}

fn feature(mut properties: Value, path: &ArcPath) -> Value {
    if let Some(edges) = &path.edges {
        properties["edges"] = json!(edges);
    }
    let geometry = path.line.as_ref().map(|line| {
        let points: Vec<_> = line.coords().map(|point| [point.x, point.y]).collect();
        json!({ "type": "LineString", "coordinates": points })
    });
    json!({ "type": "Feature", "properties": properties, "geometry": geometry })
}
