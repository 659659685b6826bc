//! Large Parquet files from the `parquet` crate's writer, and dishonest ones that are encoded by hand.

use std::sync::Arc;

use parquet::data_type::{ByteArray, ByteArrayType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;

use crate::{assert_refused, output_of, run_on};

const GROUPS: i64 = 7;
const GROUP_ROWS: i64 = 9000;

/// The text of row `id`, which is null in every fifth row. The later ones overflow the dictionary.
fn label(id: i64) -> Option<String> {
    (id % 5 != 0).then(|| format!("line\n{}", if id % GROUP_ROWS < 5000 { id % 3 } else { id }))
}

/// The columns are `id`, `label`, and `ids`, a list in the oldest form that holds `id % 3` copies of `id`.
fn large_file() -> Vec<u8> {
    let schema = "message m { required int64 id; optional binary label (UTF8); repeated int64 ids; }";
    let schema = Arc::new(parquet::schema::parser::parse_message_type(schema).unwrap());
    let properties =
        WriterProperties::builder().set_dictionary_page_size_limit(4000).set_data_page_row_count_limit(2000);
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, properties.build().into()).unwrap();
    for group in 0..GROUPS {
        let ids: Vec<i64> = (group * GROUP_ROWS..(group + 1) * GROUP_ROWS).collect();
        let mut group = writer.next_row_group().unwrap();

        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<Int64Type>().write_batch(&ids, None, None).unwrap();
        column.close().unwrap();

        let labels: Vec<ByteArray> = ids.iter().filter_map(|&id| Some(label(id)?.into_bytes().into())).collect();
        let definitions: Vec<i16> = ids.iter().map(|&id| label(id).is_some().into()).collect();
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<ByteArrayType>().write_batch(&labels, Some(&definitions), None).unwrap();
        column.close().unwrap();

        let (mut values, mut definitions, mut repetitions) = (Vec::new(), Vec::new(), Vec::new());
        for &id in &ids {
            values.extend((0..id % 3).map(|_| id));
            for index in 0..(id % 3).max(1) {
                definitions.push(i16::from(id % 3 > 0));
                repetitions.push(i16::from(index > 0));
            }
        }
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<Int64Type>().write_batch(&values, Some(&definitions), Some(&repetitions)).unwrap();
        column.close().unwrap();
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

#[test]
fn row_groups_arrive_in_order_on_any_number_of_threads() {
    let row = |id: i64| {
        let list = vec![id.to_string(); id as usize % 3].join(",");
        format!("{}|{id}|{}|[{list}]\n", id + 1, label(id).unwrap_or_default())
    };
    let (file, expected) = (large_file(), (0..GROUPS * GROUP_ROWS).map(row).collect::<String>());
    for jobs in ["-j1", "-j2", "-j3"] {
        let program = r#"{ print NR "|" @"id" "|" @"label" "|" @"ids" }"#;
        assert!(output_of(&file, &[jobs, "--from", "parquet", program]) == expected, "{jobs}");
    }
}

#[test]
fn a_warning_counts_records_and_not_lines() {
    let program = r#"@"id" == 50001 { sum += @"label" }"#;
    for jobs in ["-j1", "-j2"] {
        let outcome = run_on(&large_file(), "unlimited", &[jobs, "--table", program]);
        assert!(outcome.stderr.starts_with("rawk: f: record 50002: warning: "), "{outcome:?}");
    }
}

#[test]
fn a_column_that_the_program_does_not_name_is_not_read() {
    let mut file = large_file();
    // The first page of `id` starts after the magic number.
    file[5..20].fill(0xff);
    assert_eq!(
        output_of(&file, &["--from", "parquet", r#"END { print NR, NF, $3, @"ids.0" }"#]),
        "63000 3 [62999,62999] 62999\n"
    );
    assert_refused(&file, "row group 1, column \"id\": the data is damaged (there is no page header at byte 4)");
}

/// A value in Thrift's compact protocol.
#[derive(Clone)]
enum Thrift {
    I32(u64),
    I64(u64),
    Text(&'static str),
    List(Vec<Thrift>),
    Struct(Vec<(u8, Thrift)>),
}
use Thrift::{I32, I64, List, Struct, Text};

fn varint(number: u64) -> Vec<u8> {
    if number < 0x80 { vec![number as u8] } else { [vec![number as u8 | 0x80], varint(number >> 7)].concat() }
}

impl Thrift {
    fn code(&self) -> u8 {
        match self {
            I32(_) => 5,
            I64(_) => 6,
            Text(_) => 8,
            List(_) => 9,
            Struct(_) => 12,
        }
    }

    fn encode(&self) -> Vec<u8> {
        match self {
            I32(number) | I64(number) => varint(number * 2),
            Text(text) => [varint(text.len() as u64), text.as_bytes().to_vec()].concat(),
            List(items) => {
                let header = [vec![0xf0 | items.first().map_or(12, Thrift::code)], varint(items.len() as u64)];
                header.into_iter().chain(items.iter().map(Thrift::encode)).flatten().collect()
            }
            Struct(fields) => {
                let (mut bytes, mut previous) = (Vec::new(), 0);
                for (id, value) in fields {
                    bytes.push((id - previous) << 4 | value.code());
                    bytes.extend(value.encode());
                    previous = *id;
                }
                bytes.push(0);
                bytes
            }
        }
    }
}

const REQUIRED: u64 = 0;
const OPTIONAL: u64 = 1;
const REPEATED: u64 = 2;

const RLE: u64 = 3;
const BIT_PACKED: u64 = 4;

const UNCOMPRESSED: u64 = 0;
const GZIP: u64 = 2;
const LZO: u64 = 3;

/// A file with one page of the 32-bit integer column `c`, and what its metadata claim.
struct OnePage {
    bytes: Vec<u8>,
    size: u64,
    codec: u64,
    rows: u64,
    values: u64,
    repetition: u64,
    level_encoding: u64,
    /// The number of groups around the column.
    depth: usize,
}

impl Default for OnePage {
    fn default() -> OnePage {
        OnePage {
            bytes: vec![7, 0, 0, 0],
            size: 4,
            codec: UNCOMPRESSED,
            rows: 1,
            values: 1,
            repetition: REQUIRED,
            level_encoding: RLE,
            depth: 0,
        }
    }
}

impl OnePage {
    fn file(self) -> Vec<u8> {
        let (int32, plain, levels) = (I32(1), I32(0), I32(self.level_encoding));
        let data_header = Struct(vec![(1, I32(self.values)), (2, plain.clone()), (3, levels.clone()), (4, levels)]);
        let header =
            Struct(vec![(1, I32(0)), (2, I32(self.size)), (3, I32(self.bytes.len() as u64)), (5, data_header)]);
        let page = [header.encode(), self.bytes].concat();
        let len = I64(page.len() as u64);

        let mut schema = vec![Struct(vec![(3, I32(0)), (4, Text("g")), (5, I32(1))]); 1 + self.depth];
        schema.push(Struct(vec![(1, int32.clone()), (3, I32(self.repetition)), (4, Text("c"))]));
        let column = Struct(vec![
            (1, int32),
            (2, List(vec![plain])),
            (3, List(vec![Text("c")])),
            (4, I32(self.codec)),
            (5, I64(self.values)),
            (6, len.clone()),
            (7, len.clone()),
            (9, I64(4)),
        ]);
        let group =
            Struct(vec![(1, List(vec![Struct(vec![(2, I64(4)), (3, column)])])), (2, len), (3, I64(self.rows))]);
        let footer = Struct(vec![(1, I32(1)), (2, List(schema)), (3, I64(self.rows)), (4, List(vec![group]))]).encode();
        [b"PAR1", &page[..], &footer, &(footer.len() as u32).to_le_bytes(), b"PAR1"].concat()
    }
}

#[test]
fn a_lone_null_is_a_row() {
    // The levels are 2 bytes long: one run of one 0.
    let file = OnePage { bytes: vec![2, 0, 0, 0, 2, 0], repetition: OPTIONAL, ..OnePage::default() }.file();
    assert_eq!(output_of(&file, &["--table", "1"]), "c\n\"\"\n");
    assert_eq!(output_of(&file, &["--table", "--to", "jsonl", "1"]), "{\"c\":null}\n");
    assert_eq!(output_of(&file, &["--from", "parquet", r#"@"c" == "" { print NR, NF }"#]), "1 1\n");
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth| OnePage { depth, ..OnePage::default() }.file();
    let program = format!("{{ print @\"{}c\" }}", "g.".repeat(99));
    assert_eq!(output_of(&nested(99), &["--from", "parquet", &program]), "7\n");
    for depth in [100, 200_000] {
        assert_refused(&nested(depth), "footer: the schema is nested deeper than the limit of 100 levels");
    }
}

#[test]
fn a_page_cannot_claim_gigabytes() {
    let claiming = |size| OnePage { size, codec: GZIP, ..OnePage::default() }.file();
    let place = "row group 1, column \"c\"";
    assert_refused(
        &claiming(2_000_000_000),
        &format!("{place}: a page of 2000000000 bytes is over the limit of 1073741824"),
    );
    assert_refused(&claiming(1_000_000_000), "out of memory");

    let levels = OnePage { values: 2_000_000_000, repetition: REPEATED, ..OnePage::default() }.file();
    assert_refused(&levels, &format!("{place}: a page of 2000000000 list elements is over the limit of 67108864"));
}

#[test]
fn a_page_cannot_expand_beyond_its_stated_size() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut member, &vec![0; 1 << 20]).unwrap();
    let file = OnePage { bytes: member.finish().unwrap().repeat(1000), codec: GZIP, ..OnePage::default() }.file();
    assert_refused(
        &file,
        "row group 1, column \"c\": the data is damaged (a page does not decompress to its stated size)",
    );
}

#[test]
fn a_row_count_must_match_the_columns() {
    let file = OnePage { rows: 1 << 60, ..OnePage::default() }.file();
    assert_refused(
        &file,
        "footer: the data is damaged (row group 1 has 1152921504606846976 rows, but 1 values of \"c\")",
    );
}

/// The `parquet` crate slices bit-packed levels from a page without checking its length.
#[test]
fn a_panic_in_the_decoder_is_an_error_that_keeps_earlier_output() {
    let page =
        OnePage { rows: 1000, values: 1000, repetition: OPTIONAL, level_encoding: BIT_PACKED, ..OnePage::default() };
    let outcome = run_on(&page.file(), "unlimited", &["--from", "parquet", r#"BEGIN { print "kept" } 1"#]);
    assert_eq!((&outcome.stdout[..], outcome.status), ("kept\n", Some(2)));
    assert_eq!(outcome.stderr, "rawk: error: cannot read \"f\": row group 1, column \"c\": the data is damaged\n");
}

#[test]
fn lzo_is_refused_by_name() {
    let file = OnePage { codec: LZO, ..OnePage::default() }.file();
    assert_refused(&file, "row group 1, column \"c\": it is compressed with LZO, which rawk does not read");
}
