//! Headers, rows and what is said about them.

use super::{assert_refused, read, try_read};
use crate::units::Units;

#[test]
fn rows_without_an_id_column_are_numbered() {
    assert_eq!(read("name,node\nx,7\n\nx,9", &[]).ids(), ["1", "2"]);
    assert_eq!(read("id,node\n,7\n,9", &[]).ids(), ["1", "2"]);
    assert_eq!(read(",node\n0,7\n1,9", &[]).ids(), ["1", "2"]);
    assert_eq!(read(",node\nnorth,7\nsouth,9", &[]).ids(), ["north", "south"]);
}

#[test]
fn depots_come_from_the_setting_the_list_or_the_first_row() {
    let depots = |list, settings| read(list, settings).each(|terminal| terminal.is_depot);
    assert_eq!(depots("node\n1\n2", &[]), [true, false]);
    assert_eq!(depots("node,Depot\n1,\n2,X", &[]), [false, true]);
    assert_eq!(depots("node,Type\n1,shop\n2,Depot", &[]), [false, true]);
    assert_eq!(depots("node,Depot\n1,North\n2,South", &[]), [true, false]);
    assert_eq!(depots("node,is_depot\n1,TRUE\n2,FALSE", &["terminals.depots=2"]), [false, true]);
    let unknown = try_read("id,node\nnorth,1", &["terminals.depots=nort"], Units::Metric);
    assert!(unknown.err().unwrap().to_string().contains("did you mean \"north\"?"));
}

#[test]
fn the_default_service_is_for_customers_that_give_none() {
    let list = read("node,service\n1,\n2,\n3,0", &["time_windows.service=60"]);
    assert_eq!(list.windows(), [[-1, -1, 0], [-1, -1, 60], [-1, -1, 0]]);
}

#[test]
fn windows_that_are_not_wanted_are_not_read() {
    let list = read("node,latest,service\n1,soon,300", &["time_windows.mode=none"]);
    assert_eq!((list.windows(), &*list.1), (vec![[-1, -1, 300]], ""));
}

#[test]
fn an_unknown_window_column_gets_a_warning_until_it_is_named() {
    let list = "node;Rampe ab;Rampe\n1;8:00;9:00-12:00";
    read(list, &[]).warns("\"Rampe ab\"").warns("\"Rampe\"");
    let named = read(list, &["terminals.columns.earliest=rampe AB"]);
    assert_eq!(named.windows(), [[28800, -1, 0]]);
    let range = read(list, &["terminals.columns.earliest=Rampe", "terminals.columns.latest=Rampe"]);
    assert_eq!((range.windows(), &*range.1), (vec![[32400, 43200, 0]], ""));
}

#[test]
fn a_header_with_other_meanings_counts_only_if_its_values_fit() {
    let list = read("node,From,To,Service,Amount\n1,Espoo,17:00,Express,$4", &[]);
    assert_eq!(list.windows(), [[-1, 61200, 0]]);
    assert_eq!(list.0.extra_columns, ["From", "Service_2", "Amount"]);
}

#[test]
fn other_columns_stay_text_under_names_of_their_own() {
    let list = read("node,Index,note,Note,\n1,007,\"a,\r\n\"\"b\"\"\",\"Joe's\" Diner,", &[]);
    assert_eq!(list.0.extra_columns, ["Index_2", "note", "Note_2"]);
    let extras = ["007", "a,\n\"b\"", "\"Joe's\" Diner"].map(|text| Some(text.to_owned()));
    assert_eq!(list.0.terminals[0].extras, extras);
}

#[test]
fn all_bad_rows_are_reported_at_once() {
    let list =
        "Title\nid,lat,lon,earliest,latest\n\"a\nb\",1,1\nc,1,1\nc,1,1\n\nd,,\ne,1,1,9:00,8:00\n,1";
    let message = "4 rows to correct:
  line 6, id c: the id repeats line 5
  line 8, id d: the coordinates are missing
  line 9, id e: the window closes at 8:00, before it opens at 9:00 (after midnight, write 26:00 for 2:00)
  line 10: the id is missing; lon is missing";
    assert_refused(list, message);
    assert_refused(list.replace('\n', "\r"), message);
    let many = format!("node\n{}", "x\n".repeat(25));
    assert_refused(many, "line 21: node \"x\" is not a number\n  and 5 more");
}

#[test]
fn a_total_is_skipped_but_a_customer_called_total_is_not() {
    let list = read("id,lat,lon\na,60,24\nTotal,61,25\nGrand total:,121,49", &[]);
    assert_eq!(list.warns("skipped line 4").ids(), ["a", "Total"]);
}

#[test]
fn text_that_would_be_misread_is_refused() {
    assert_refused("node,name\n1,\"Joe\n2,Ann", "line 2: a quote (\") is opened and never closed");
    assert_refused("node,name\n1,\"Joe\n2,\"Ann\"", "line 2: a quote");
    assert_refused("lat,lon\n60,17,24,94", "it has 4 cells, but the header has 2");
    assert_refused("node,Ready Time,tw_start\n1,2,3", "choose with terminals.columns.earliest");
    assert_refused("60.17;24.94\n60.18;24.95", "has \"60.17\", \"24.94\". Add a header row");
    assert_refused("Kunde;B;L\na;60,17;24,94", "has \"Kunde\", \"B\", \"L\"");
    assert_refused("id,lat,lon\n", "it lists no terminals");
    assert_refused("id,Site lat,Site lon\n", "it lists no terminals");
    assert_refused("", "it is empty");
    assert_refused("<!DOCTYPE html><html>", "a web page");
    assert_refused(std::fs::read("data/helsinki.osm.pbf").unwrap(), "a binary file");
    read(b"id,node\n\xcf\xee\xf2\xee,1", &[]).warns("looks like another encoding");
}

#[test]
fn vroom_stops_get_ids_of_their_own() {
    let problem = r#"{
        "vehicles": [{"start": [1, 2], "end": [3, 4], "time_window": [5, 60]}, {"end": [3.0, 4]}],
        "jobs": [{"id": 1, "location": [1, 2]}],
        "shipments": [{"pickup": {"id": 1, "location": [1, 2]}, "delivery": {"id": 2, "location": [1, 2]}}]
    }"#;
    let list = read(problem, &[]);
    assert_eq!(list.ids(), ["depot", "depot-2", "1", "pickup-1", "2"]);
    assert_eq!(list.each(|terminal| terminal.is_depot), [true, true, false, false, false]);
    assert_eq!(list.windows()[..2], [[5, 60, 0], [-1, -1, 0]]);
    assert_refused(r#"{"jobs": [{"id": 1, "location_index": 0}]}"#, "id 1: it has no [lon, lat]");
}

#[test]
fn geojson_features_are_points() {
    let collection = |geometry| format!(r#"{{"features": [{{"id": 7, "geometry": {geometry}}}]}}"#);
    let point = read(collection(r#"{"type": "MultiPoint", "coordinates": [[24, 60, 5]]}"#), &[]);
    assert_eq!(point.each(|t| (t.id.clone(), t.point)), [("7".into(), Some((24., 60.).into()))]);
    let line = collection(r#"{"type": "LineString", "coordinates": [[1, 2], [3, 4]]}"#);
    assert_refused(line, "feature 1, id 7: its geometry is not one point");
}

#[test]
fn subtotals_and_footers_are_skipped_but_a_customer_without_coordinates_is_not() {
    let list =
        "id,lat,lon,demand\nD,45,9,0\na,46,9,5\nNorth total,,,5\nb,47,9,7\nZwischensumme Süd,,,7\n";
    for footer in
        ["Total,,,12", ",,,12", "Printed on 3 May", "Page 1 of 1", "All weights are in kilograms."]
    {
        let list =
            read(format!("{list}{footer}"), &[]).warns("line 4 (North total 5)").warns("line 7");
        assert_eq!(list.ids(), ["D", "a", "b"]);
    }
    for customer in ["c", "Bar del Corso,,,3", "c,,,12"] {
        assert_refused(format!("{list}{customer}"), "the coordinates are missing");
    }
}

#[test]
fn a_misspelt_vroom_key_gets_a_warning() {
    let problem = r#"{"vehicles": [{"start": [1, 2], "time_windows": [[0, 9]]}],
        "jobs": [{"id": 1, "location": [1, 2], "time_window": [0, 9], "service": 5}]}"#;
    read(problem, &[])
        .warns("\"time_window\" of 1 job is not part of VROOM's format and was ignored; did you mean \"time_windows\"?")
        .warns("\"time_windows\" of 1 vehicle");
}
