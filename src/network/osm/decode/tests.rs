//! Other projects' test files for the formats.

use std::{fs, path::Path};

use super::{Element, Files, Kind, Node, Way};
use crate::{Result, shared_data::shared_data};

/// Each element in words, and apart from those a node's longitude and latitude.
fn elements(path: &Path) -> Result<Vec<(String, [i32; 2])>> {
    let describe = |batch: &mut Vec<_>, element: Element| {
        batch.push(match element {
            Element::Node(Node { id, location, tags }) => {
                (format!("node {id} {tags:?}"), [location.lon, location.lat])
            }
            Element::Way(Way { id, nodes, tags, .. }) => {
                (format!("way {id} {nodes:?} {tags:?}"), [0; 2])
            }
            Element::Relation(relation) => (format!("{relation:?}"), [0; 2]),
        });
    };
    let mut all = Vec::new();
    let kinds = [Kind::Node, Kind::Way, Kind::Relation];
    Files::open(&[path])?.scan(&kinds, describe, |batch| all.extend(batch))?;
    Ok(all)
}

#[test]
#[ignore = "needs the test data"]
fn twins_in_other_encodings_hold_the_same_elements() {
    let formats = shared_data("formats");
    let families = [
        ("libosmium/data-n5w1r3", ".osm .osm.pbf"),
        ("libosmium/data.osm", ".gz .bz2"),
        ("libosmium/data_pbf_version-1", ".osm.pbf -densenodes.osm.pbf"),
        ("osmium-tool/formats-f1", ".osm .osm.pbf -nocompression.osm.pbf -nometadata.osm.pbf"),
        ("osmium-tool/formats-f1", ".osm -nodensenodes.osm.pbf -nodensenodes-nometadata.osm.pbf"),
        ("osmpbf/test", ".osm .osm.pbf _nozlib.osm.pbf _nozlib_nodense.osm.pbf"),
        ("planetiler/monaco-latest", ".osm.pbf .lz4.osm.pbf"),
    ];
    for (stem, endings) in families {
        let read = |ending| elements(&formats.join(format!("{stem}{ending}"))).unwrap();
        let twins: Vec<_> = endings.split(' ').map(read).collect();
        assert!(!twins[0].is_empty(), "{stem}");
        for twin in &twins {
            assert_eq!(twin.len(), twins[0].len(), "{stem}");
            for ((words, at), (first_words, first_at)) in twin.iter().zip(&twins[0]) {
                assert_eq!(words, first_words, "{stem}");
                assert!(
                    (0..2).all(|axis| at[axis].abs_diff(first_at[axis]) <= 1),
                    "{stem}: {words}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs the test data"]
fn every_file_is_decoded_or_refused_as_history() {
    let formats = shared_data("formats");
    let list = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    for path in list(&formats).flat_map(|project| list(&project)) {
        let name = path.file_name().unwrap().to_string_lossy();
        match (&*name, elements(&path)) {
            (_, outcome) if name.contains(".osh") => {
                assert!(outcome.unwrap_err().to_string().contains("history file"), "{name}");
            }
            ("100-correct_but_no_data.osm" | "formats-empty-nocompression.osm.pbf", outcome) => {
                assert!(outcome.unwrap().is_empty(), "{name}");
            }
            (_, outcome) => assert!(!outcome.unwrap().is_empty(), "{name}"),
        }
    }
}

#[test]
#[ignore = "needs the test data"]
fn entities_and_locations_on_ways_are_read() {
    let formats = shared_data("formats");
    let entities = elements(&formats.join("osm-testdata/141-entities.osm")).unwrap();
    assert!(entities[0].0.contains(r#"("less-than", "<"), ("greater-than", ">")"#));
    let count = |known: &mut usize, element: Element| {
        if let Element::Way(way) = element {
            *known += way.locations.iter().filter(|location| location.is_known()).count();
        }
    };
    let mut known = 0;
    let mut files = Files::open(&[formats.join("osmpbf/loc_on_ways.osm.pbf")]).unwrap();
    files.scan(&[Kind::Way], count, |more| known += more).unwrap();
    assert_eq!(known, 4);
}
