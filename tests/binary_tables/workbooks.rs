//! Workbooks that are zipped here from their XML, or from the records of xlsb.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::{Outcome, assert_refused, output_of, run_on};

pub fn zipped<'m>(members: impl IntoIterator<Item = (&'m str, &'m [u8])>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive
            .start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn relationship(kind: &str, target: &str) -> Vec<u8> {
    let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
    format!(r#"<Relationships><Relationship Id="r1" Type="{kind}" Target="{target}"/></Relationships>"#).into()
}

/// A workbook with the one sheet `S`, and the one shared string `shared`.
fn xlsx(rows: &str) -> Vec<u8> {
    zipped([
        ("_rels/.rels", &relationship("officeDocument", "xl/workbook.xml")[..]),
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="S" r:id="r1"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", &relationship("worksheet", "worksheets/s.xml")),
        ("xl/worksheets/s.xml", format!("<worksheet><sheetData>{rows}</sheetData></worksheet>").as_bytes()),
        ("xl/sharedStrings.xml", br#"<sst uniqueCount="4000000000"><si><t>shared</t></si></sst>"#),
    ])
}

fn ods_with(rows: &str, manifest: &str) -> Vec<u8> {
    zipped([
        ("mimetype", &b"application/vnd.oasis.opendocument.spreadsheet"[..]),
        ("META-INF/manifest.xml", manifest.as_bytes()),
        ("content.xml", format!(r#"<table:table table:name="S">{rows}</table:table>"#).as_bytes()),
    ])
}

/// A sheet of one text, repeated.
fn ods(rows: u64, columns: u64, text: &str) -> Vec<u8> {
    let cell = format!(r#"<table:table-cell table:number-columns-repeated="{columns}" office:value-type="string">"#);
    let row = format!(r#"<table:table-row table:number-rows-repeated="{rows}">"#);
    ods_with(&format!("{row}{cell}<text:p>{text}</text:p></table:table-cell></table:table-row>"), "")
}

#[test]
fn a_long_sheet_is_read_on_threads() {
    let rows: String = (0..20_000).map(|n| format!(r#"<row><c><v>{n}</v></c><c t="s"><v>0</v></c></row>"#)).collect();
    let program = r#"{ sum[@"shared"] += @"0" } END { print NR, sum["shared"] }"#;
    assert_eq!(output_of(&xlsx(&rows), &["-j2", "--from", "xlsx", program]), "19999 199990000\n");
}

#[test]
fn the_last_cell_of_a_sheet_costs_one_row() {
    let file = xlsx(r#"<row r="1048576"><c r="XFD1048576"><v>7</v></c></row>"#);
    let outcome = run_on(&file, "300000", &["--from", "xlsx", "END { print length(FIELDS), FIELDS[16384] }"]);
    assert_eq!((&outcome.stdout[..], outcome.status), ("16384 7\n", Some(0)));
}

#[test]
fn cells_are_sorted_within_a_row_but_rows_must_be_in_order() {
    let cell = |place: &str| format!(r#"<c r="{place}" t="str"><v>{place}</v></c>"#);
    let sheet = |places: &[&str]| xlsx(&places.iter().map(|place| cell(place)).collect::<String>());
    assert_eq!(output_of(&sheet(&["C1", "A1", "B2"]), &["--table", "1"]), "A1,,C1\n,B2,\n");
    assert_refused(&sheet(&["A5", "A2"]), "sheet \"S\", row 5: the data is damaged (row 2 comes after it)");
    assert_refused(&sheet(&["A5", "A5"]), "sheet \"S\", row 5: the data is damaged (a cell occurs twice)");
}

#[test]
fn a_header_never_declares_a_separator() {
    let file = xlsx(r#"<row><c t="str"><v>sep=;</v></c></row><row><c><v>1</v></c></row>"#);
    assert_eq!(output_of(&file, &["--from", "xlsx", r#"{ print @"sep=;" }"#]), "1\n");
}

#[test]
fn a_changed_digit_fails_the_checksum() {
    let mut file = xlsx("<row><c><v>12345</v></c></row>");
    let at = memchr::memmem::find(&file, b"12345").unwrap();
    file[at] = b'9';
    assert_refused(&file, "member \"xl/worksheets/s.xml\": the data is damaged (Invalid checksum)");
}

#[test]
fn shared_strings_cannot_claim_gigabytes() {
    let mut file = xlsx("");
    // The size of the last member is 24 bytes into its entry of the directory.
    let at = memchr::memmem::rfind(&file, b"PK\x01\x02").unwrap() + 24;
    file[at..at + 4].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    let reason = "the workbook would expand to more than its limit of 67108864 bytes";
    assert_refused(&file, &format!("member \"xl/sharedStrings.xml\": {reason}"));

    file[at..at + 4].copy_from_slice(&10_u32.to_le_bytes());
    let Outcome { stderr, status, .. } = run_on(&file, "300000", &["--table", "1"]);
    assert!(stderr.contains("member \"xl/sharedStrings.xml\": the data is damaged") && status == Some(2), "{stderr}");
}

#[test]
fn repeat_counts_have_limits() {
    assert_eq!(output_of(&ods(3, 2, "x"), &["--from", "xlsx", "{ print $2 }"]), "x\nx\n");
    assert_refused(&ods(1 << 20, 1 << 14, "x"), "sheet \"S\": the workbook is over the limit of 16777216 cells");
    assert_refused(&ods(u64::MAX, 1, "x"), "sheet \"S\": it is over the limit of 1048576 rows and 16384 columns");
    let spaces = r#"<text:s text:c="30000"/>"#;
    assert_refused(&ods(1 << 20, 1, spaces), "sheet \"S\": the workbook is over the limit of 1073741824 bytes of text");
}

#[test]
fn an_encrypted_workbook_is_refused() {
    let reason = "it is encrypted; save a copy without the password";
    assert_refused(&ods_with("", "<manifest:file-entry><manifest:encryption-data/></manifest:file-entry>"), reason);

    // Excel wraps an encrypted workbook in a compound file.
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("EncryptedPackage").unwrap();
    assert_refused(&file.into_inner().into_inner(), reason);
}

/// A record of xlsb: its type in groups of seven bits, and then a length under 128.
fn record(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    let kind = if kind < 0x80 { vec![kind as u8] } else { vec![kind as u8 | 0x80, (kind >> 7) as u8] };
    [kind, vec![parts.concat().len() as u8], parts.concat()].concat()
}

fn wide(text: &str) -> Vec<u8> {
    (text.len() as u32).to_le_bytes().into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect()
}

#[test]
fn xlsb_is_read() {
    let (sheet_entry, end_of_sheets, end_of_book) = (0x9c, 0x90, 0x84);
    let book = [
        record(sheet_entry, &[&[0; 8], &wide("r1"), &wide("S")]),
        record(end_of_sheets, &[]),
        record(end_of_book, &[]),
    ];
    let (dimensions, start_of_data, row, text, number, end_of_data) = (0x94, 0x91, 0, 6, 5, 0x92);
    let sheet = [
        record(dimensions, &[&[0; 16]]),
        record(start_of_data, &[]),
        record(row, &[&[0; 17]]),
        record(text, &[&[0; 8], &wide("price")]),
        record(row, &[&[1], &[0; 16]]),
        record(number, &[&[0; 8], &2.5_f64.to_le_bytes()]),
        record(end_of_data, &[]),
    ];
    let file = zipped([
        ("xl/workbook.bin", &book.concat()[..]),
        ("xl/_rels/workbook.bin.rels", &relationship("worksheet", "worksheets/s.bin")),
        ("xl/worksheets/s.bin", &sheet.concat()),
    ]);
    assert_eq!(output_of(&file, &["--table", "1"]), "price\n2.5\n");
}
