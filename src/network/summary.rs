//! What the manifest says about a network.

use serde::{Deserialize, Serialize};

/// A network's size, and how its tags were read.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct NetworkSummary {
    /// Junctions and ends of roads, or a DIMACS graph's nodes.
    pub nodes: usize,
    /// One for each direction driven.
    pub edges: usize,
    /// The credit that the map's licence asks for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attribution: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub road_length_km: Option<f64>,
    /// The share of that length whose speed limit is mapped, from 0 to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mapped_speed_share: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skipped: Option<Skipped>,
    /// One for each file of `travel_time.speeds`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub speed_files: Vec<SpeedFile>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SpeedFile {
    pub rows: usize,
    /// The rows that gave a speed to a road.
    pub matched: usize,
}

/// Counts of the tags and relations that were not applied.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Skipped {
    /// Values of speed, size, access, direction and duration that could not be read.
    pub unreadable_values: usize,
    pub commonest_unreadable: Vec<TagCount>,
    /// Rules on roads and barriers that apply only at some times or to some vehicles.
    pub conditional_tags: usize,
    pub conditional_restrictions: usize,
    /// Turn restrictions whose members are missing or do not connect.
    pub malformed_restrictions: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct TagCount {
    /// `key=value`.
    pub tag: String,
    pub count: usize,
}
