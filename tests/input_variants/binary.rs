//! Writes records as a Parquet file, with the `parquet` crate's writer, or as an xlsx workbook.

use super::records::Record;
use fastrand::Rng;
use parquet::data_type::{ByteArray, ByteArrayType, Int32Type};
use parquet::file::properties::{WriterProperties, WriterVersion};
use parquet::file::writer::SerializedFileWriter;
use std::fmt::Write as _;
use std::io::{Cursor, Write};
use std::sync::Arc;
use zip::write::SimpleFileOptions;

/// It has row groups and pages of random sizes, with or without dictionaries.
pub fn parquet_file(records: &[Record], rng: &mut Rng) -> Vec<u8> {
    let schema = "message m { required binary key (UTF8); required int32 number; optional binary text (UTF8); }";
    let schema = Arc::new(parquet::schema::parser::parse_message_type(schema).unwrap());
    let some_rows = |rng: &mut Rng| 1 + records.len() / rng.usize(1..9);
    let properties = WriterProperties::builder()
        .set_writer_version(if rng.bool() { WriterVersion::PARQUET_1_0 } else { WriterVersion::PARQUET_2_0 })
        .set_dictionary_enabled(rng.bool())
        .set_write_batch_size(1 + records.len() / 50)
        .set_data_page_row_count_limit(some_rows(rng));
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, properties.build().into()).unwrap();
    for records in records.chunks(some_rows(rng)) {
        let texts =
            |field: fn(&Record) -> &str| records.iter().map(|record| field(record).into()).collect::<Vec<ByteArray>>();
        let numbers: Vec<i32> = records.iter().map(|record| record.number as i32).collect();
        let mut group = writer.next_row_group().unwrap();
        for index in 0..3 {
            let mut column = group.next_column().unwrap().unwrap();
            let written = match index {
                0 => column.typed::<ByteArrayType>().write_batch(&texts(|record| &record.key), None, None),
                1 => column.typed::<Int32Type>().write_batch(&numbers, None, None),
                _ => column.typed::<ByteArrayType>().write_batch(
                    &texts(|record| &record.text),
                    Some(&vec![1; records.len()]),
                    None,
                ),
            };
            written.unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

/// Its keys are shared strings, and its other text is inline. Empty rows lie among the records.
pub fn xlsx_file(records: &[Record], title_rows: usize, rng: &mut Rng) -> Vec<u8> {
    let inline = |text: &str| format!(r#"<c t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>"#);
    let mut rows = format!("<row>{}</row>", inline("a\ntitle")).repeat(title_rows);
    write!(rows, "<row>{}</row>", ["key", "number", "text"].map(inline).concat()).unwrap();
    let mut keys: Vec<&str> = Vec::new();
    for Record { key, number, text } in records {
        if !keys.contains(&&key[..]) {
            keys.push(key);
        }
        let index = keys.iter().position(|known| known == key).unwrap();
        let filler = if rng.u8(..8) == 0 { "<row><c/></row>" } else { "" };
        write!(rows, r#"{filler}<row><c t="s"><v>{index}</v></c><c><v>{number}</v></c>{}</row>"#, inline(text))
            .unwrap();
    }
    let shared: String = keys.iter().map(|key| format!("<si><t>{key}</t></si>")).collect();
    let relationship = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="r1" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let mut members = [
        ("_rels/.rels", relationship("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", r#"<workbook><sheets><sheet name="S" r:id="r1"/></sheets></workbook>"#.into()),
        ("xl/_rels/workbook.xml.rels", relationship("worksheet", "worksheets/s.xml")),
        ("xl/worksheets/s.xml", format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
        ("xl/sharedStrings.xml", format!("<sst>{shared}</sst>")),
    ];
    rng.shuffle(&mut members);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        archive
            .start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
