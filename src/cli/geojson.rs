//! Arcs as a GeoJSON FeatureCollection, for `path` and `plan`.

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::{
    Dataset, Progress, Result,
    dataset::ArcKey,
    pipeline::{self, ArcPath},
};

/// Writes one feature per line. Its properties are the arc's ids, its rank and the given values.
pub(super) fn of_arcs(
    dataset: &Dataset,
    network: &[PathBuf],
    arcs: impl IntoIterator<Item = (ArcKey, Value)>,
    progress: &dyn Progress,
) -> Result<String> {
    let (keys, properties): (Vec<_>, Vec<_>) = arcs.into_iter().unzip();
    let paths = pipeline::arc_paths(dataset, network, &keys, progress)?;
    Ok(of_paths(dataset, keys.into_iter().zip(properties), &paths))
}

/// The same for arcs whose paths are already known.
pub(super) fn of_paths(
    dataset: &Dataset,
    arcs: impl IntoIterator<Item = (ArcKey, Value)>,
    paths: &[ArcPath],
) -> String {
    let features = arcs.into_iter().zip(paths);
    let features: Vec<_> = features
        .map(|((key, properties), path)| format!("\n{}", feature(dataset, key, properties, path)))
        .collect();
    let attribution = dataset.manifest().network.attribution.as_deref();
    let attribution =
        attribution.map_or(String::new(), |text| format!(r#""attribution":{},"#, json!(text)));
    format!(
        "{{\"type\":\"FeatureCollection\",{attribution}\"features\":[{}\n]}}",
        features.join(",")
    )
}

/// An arc's costs under the names of the dataset's columns.
pub(super) fn costs(dataset: &Dataset, ticks: &[u32]) -> Value {
    let units = dataset.units();
    let costs = dataset.criteria().iter().zip(ticks).enumerate();
    costs
        .map(|(k, (name, &ticks))| (units.cost_column(name), units.json(k, ticks.into())))
        .collect()
}

fn feature(dataset: &Dataset, arc: ArcKey, more: Value, path: &ArcPath) -> Value {
    let [from, to] = [arc.from, arc.to].map(|terminal| &dataset.terminals()[terminal].id);
    let mut properties = json!({ "from_id": from, "to_id": to, "rank": arc.rank });
    for (name, value) in more.as_object().into_iter().flatten() {
        properties[name] = value.clone();
    }
    if let Some(edges) = &path.edges {
        properties["edges"] = json!(edges);
    }
    let geometry = path.line.as_ref().map(|line| {
        let points: Vec<_> = line.coords().map(|point| [point.x, point.y]).collect();
        json!({ "type": "LineString", "coordinates": points })
    });
    json!({ "type": "Feature", "properties": properties, "geometry": geometry })
}
