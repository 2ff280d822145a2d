//! Files that exceed each limit.

use std::{
    io::{Cursor, Write},
    sync::Arc,
};

use arrow_array::{ArrayRef, Int64Array, RecordBatch, StringArray};
use parquet::{arrow::ArrowWriter, basic::Compression, file::properties::WriterProperties};
use zip::CompressionMethod;

use super::{Context, assert_refused, config, zipped};
use crate::{Silent, units::Units};

pub(super) fn ods(rows: &str) -> Vec<u8> {
    let header = "<table-row><table-cell>node</table-cell></table-row>";
    let content = format!("<document-content><table>{header}{rows}</table></document-content>");
    zipped(&[("content.xml".into(), content.into())], CompressionMethod::DEFLATE)
}

fn parquet(nodes: ArrayRef) -> Vec<u8> {
    let batch = RecordBatch::try_from_iter([("node", nodes)]).unwrap();
    let zstd = WriterProperties::builder().set_compression(Compression::ZSTD(Default::default()));
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), Some(zstd.build())).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

#[test]
fn a_file_is_refused_by_its_size() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(65 << 20).unwrap();
    let config = &config(&[&format!("terminals.path={}", file.path().display())]);
    let context =
        Context { config, units: Units::Metric, is_on_network: &|_| true, progress: &Silent };
    let outcome = super::super::read(&context);
    assert!(outcome.unwrap_err().to_string().contains("limit of 64 MiB"));
}

#[test]
fn text_is_refused_where_it_exceeds_a_limit() {
    let rows = format!("node\n{}\"", "1\n".repeat(100_001));
    assert_refused(rows, "line 100002: it exceeds the limit of 100000 terminals");
    assert_refused(format!("node\n{}", "1".repeat(2 << 20)), "line 2: it exceeds the limit");
    assert_refused(format!("node{}", ",a".repeat(1000)), "limit of 1000 columns");
    let sparse = format!("node{}\n{}", ",a".repeat(999), "1\n".repeat(2001));
    assert_refused(sparse, "line 2002: it exceeds the limit of 2000000 cells");
    assert_refused("[".repeat(65), "limit of 64 levels");
    assert_refused(format!("{{\"jobs\":[{}", "{},".repeat(100_001)), "limit of 100000 terminals");
}

#[test]
fn a_spreadsheet_is_refused_before_it_is_expanded() {
    let repeated = |rows: u32, columns: u32| {
        let cell = format!("<table-cell number-columns-repeated='{columns}'>1</table-cell>");
        ods(&format!("<table-row number-rows-repeated='{rows}'>{cell}</table-row>"))
    };
    assert_refused(repeated(4_000_000_000, 1), "limit of 100000 terminals");
    assert_refused(repeated(1, 4_000_000_000), "limit of 1000 columns");
    assert_refused(repeated(99_999, 999), "limit of 2000000 cells");
    assert_refused(ods(&"<a>".repeat(65)), "limit of 64 levels");
    assert_refused(ods(&"<a/>".repeat(3 << 20)), "limit of 200 times its size");
}

#[test]
fn a_parquet_file_is_refused_by_what_it_declares() {
    assert_refused(parquet(Arc::new(Int64Array::from(vec![1; 100_001]))), "100000 terminals");
    let long = StringArray::from(vec!["1".repeat(9 << 20)]);
    assert_refused(parquet(Arc::new(long)), "limit of 200 times its size");

    // A version, then a schema of 100 groups with one child each.
    let footer = [b"\x15\x02\x19\xfc\x64", &*b"\x48\x01a\x15\x02\x00".repeat(100)].concat();
    let length = (footer.len() as u32).to_le_bytes();
    assert_refused([b"PAR1", &*footer, &length, b"PAR1"].concat(), "limit of 64 levels");
}

#[test]
fn an_xls_file_is_refused_before_its_shared_strings_are_copied() {
    let record = |kind: u16, data: &[u8]| {
        [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat()
    };
    // One string of 16,000 characters in two records, and 5,000 cells that use it.
    let start = [&[0; 8][..], &16_000_u16.to_le_bytes(), &[0], &[b'a'; 8000]].concat();
    let rest = [&[0][..], &[b'a'; 8000]].concat();
    let stream = [record(0xfc, &start), record(0x3c, &rest), record(0xfd, &[0; 10]).repeat(5000)];
    let container = |name| {
        let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
        file.create_stream(name).unwrap().write_all(&stream.concat()).unwrap();
        file.into_inner().into_inner()
    };
    assert_refused(container("Workbook"), "bytes of text");
    assert_refused(container("EncryptedPackage"), "it has a password");
}
