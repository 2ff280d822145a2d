//! Damaged spreadsheets and Parquet files, on which their libraries panic or allocate gigabytes.

use std::{io::Write, sync::Arc};

use arrow_array::{ArrayRef, FixedSizeBinaryArray, Int64Array, RecordBatch, StringArray};
use flate2::write::GzEncoder;
use parquet::{
    arrow::ArrowWriter,
    basic::{Compression, Encoding},
    file::properties::{WriterProperties, WriterVersion},
};

use super::{assert_refused, limits::ods, read, try_read};
use crate::{ErrorKind, units::Units};

const ENCODINGS: [Encoding; 4] = [
    Encoding::PLAIN,
    Encoding::RLE_DICTIONARY,
    Encoding::DELTA_LENGTH_BYTE_ARRAY,
    Encoding::DELTA_BYTE_ARRAY,
];

fn parquet(notes: ArrayRef, encoding: Encoding, codec: Compression, version: u8) -> Vec<u8> {
    let nodes: ArrayRef = Arc::new(Int64Array::from(vec![1; notes.len()]));
    let batch = RecordBatch::try_from_iter([("note", notes), ("node", nodes)]).unwrap();
    let version =
        if version == 1 { WriterVersion::PARQUET_1_0 } else { WriterVersion::PARQUET_2_0 };
    let properties = WriterProperties::builder().set_compression(codec).set_writer_version(version);
    let properties = match encoding {
        Encoding::RLE_DICTIONARY => properties,
        _ => properties.set_dictionary_enabled(false).set_column_encoding("note".into(), encoding),
    };
    let properties = Some(properties.build());
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), properties).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

fn three_notes(encoding: Encoding) -> Vec<u8> {
    let notes = StringArray::from(vec![Some("north gate"), None, Some("north yard")]);
    parquet(Arc::new(notes), encoding, Compression::UNCOMPRESSED, 1)
}

/// Overwrites the bytes at the `nth` occurrence of `old`.
fn overwritten(mut file: Vec<u8>, old: &[u8], nth: usize, new: &[u8]) -> Vec<u8> {
    let start = (0..file.len()).filter(|&at| file[at..].starts_with(old)).nth(nth).unwrap();
    file[start..][..new.len()].copy_from_slice(new);
    file
}

#[test]
fn valid_pages_pass_the_checks() {
    let note = |row: usize| format!("a{}", "b".repeat(row * row % 17));
    let notes = |count, nulls| (0..count).map(move |row| (row % 3 >= nulls).then(|| note(row)));
    for (count, nulls) in [(1, 0), (2, 3), (33, 0), (129, 0), (300, 1)] {
        let expected: Vec<_> = notes(count, nulls).collect();
        for encoding in ENCODINGS {
            for codec in [Compression::GZIP(Default::default()), Compression::LZ4] {
                for version in [1, 2] {
                    let column = Arc::new(StringArray::from(expected.clone()));
                    let list = read(parquet(column, encoding, codec, version), &[]);
                    assert_eq!(list.each(|t| t.extras.first().cloned().flatten()), expected);
                }
            }
        }
    }
}

#[test]
fn any_damaged_byte_of_a_parquet_file_gives_a_list_or_an_error() {
    let file = three_notes(Encoding::DELTA_BYTE_ARRAY);
    let mut refused = 0;
    for (at, byte) in (0..file.len()).flat_map(|at| [(at, 0), (at, 0x7f)]) {
        let damaged = [&file[..at], &[byte], &file[at + 1..]].concat();
        if let Err(error) = try_read(damaged, &[], Units::Metric) {
            assert_eq!(error.kind(), ErrorKind::Input, "{error}");
            refused += 1;
        }
    }
    assert!(refused > 100);
}

#[test]
fn a_page_is_refused_if_it_declares_more_values_than_it_holds() {
    // A list starts with its block size of 128, its four miniblocks and its count.
    let (two, trillions) = (b"\x80\x01\x04\x02", b"\x80\x01\x04\xff\xff\xff\xff\xff\x7f");
    for (encoding, list) in [(ENCODINGS[2], 0), (ENCODINGS[3], 0), (ENCODINGS[3], 1)] {
        let file = overwritten(three_notes(encoding), two, list, trillions);
        assert_refused(file, "wrong number of values");
    }
    // The header of a dictionary with two values, which becomes one with 63.
    let file = overwritten(three_notes(ENCODINGS[1]), b"\x4c\x15\x04", 0, b"\x4c\x15\x7e");
    assert_refused(file, "wrong number of values");
}

#[test]
fn a_page_is_refused_if_it_is_larger_than_it_declares() {
    let notes = StringArray::from_iter_values((0..99).map(|row| (row * row).to_string()));
    let file = parquet(Arc::new(notes), ENCODINGS[0], Compression::GZIP(Default::default()), 1);
    let mut zeros = GzEncoder::new(Vec::new(), flate2::Compression::best());
    zeros.write_all(&[0; 50_000]).unwrap();
    let file = overwritten(file, b"\x1f\x8b\x08", 0, &zeros.finish().unwrap());
    assert_refused(file, "larger than it declares");
}

#[test]
fn a_column_is_refused_by_its_declared_width() {
    let nulls = Arc::new(FixedSizeBinaryArray::new_null(2 << 20, 1));
    let file = parquet(nulls, ENCODINGS[0], Compression::UNCOMPRESSED, 1);
    assert_refused(file, "bytes in one line or cell");
}

#[test]
fn the_text_of_skipped_rows_counts_towards_the_limit() {
    let comment = format!("<table-cell># {}</table-cell>", "a".repeat(100_000));
    let rows = format!("<table-row number-rows-repeated='99999'>{comment}</table-row>");
    assert_refused(ods(&rows), "bytes of text");
}
