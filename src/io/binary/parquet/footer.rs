//! Reads and checks the footer of a Parquet file, which holds the schema and the place of each column chunk.

use super::error::{damaged, describe};
use super::thrift::summarize_footer;
use crate::io::binary::decoder_thread::{Decoded, set_place};
use crate::io::binary::source::Source;
use crate::sys::error::reason;
use parquet::file::metadata::{
    ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy,
};

const MAGIC: &[u8] = b"PAR1";
const ENCRYPTED_MAGIC: &[u8] = b"PARE";
/// The footer's length and the magic number, which end the file.
const TAIL_LEN: u64 = 8;
const MAX_FOOTER_LEN: u64 = 256 << 20;
const MAX_SCHEMA_DEPTH: usize = 100;
const ENCRYPTED: &str = "it is encrypted, and rawk does not decrypt Parquet";

pub fn read_footer(source: &Source) -> Decoded<ParquetMetaData> {
    let footer = footer_bytes(source)?;
    let summary = summarize_footer(&footer);
    if summary.as_ref().is_some_and(|summary| summary.has_encrypted_columns) {
        return Err(ENCRYPTED.into());
    }
    set_place(format_args!("footer"));
    if summary.ok_or_else(|| damaged("it is not valid Thrift"))?.schema_depth > MAX_SCHEMA_DEPTH {
        return Err(format!("the schema is nested deeper than the limit of {MAX_SCHEMA_DEPTH} levels"));
    }
    let options = ParquetMetaDataOptions::new()
        .with_column_stats_policy(ParquetStatisticsPolicy::SkipAll)
        .with_encoding_stats_policy(ParquetStatisticsPolicy::SkipAll)
        .with_size_stats_policy(ParquetStatisticsPolicy::SkipAll);
    let metadata = ParquetMetaDataReader::decode_metadata_with_options(&footer, Some(&options)).map_err(describe)?;
    check_row_groups(&metadata)?;
    Ok(metadata)
}

fn footer_bytes(source: &Source) -> Decoded<Vec<u8>> {
    let read = |position, len| source.bytes_at(position, len as usize).map_err(|error| reason(&error));
    match &read(0, MAGIC.len() as u64)?[..] {
        MAGIC => {}
        ENCRYPTED_MAGIC => return Err(ENCRYPTED.into()),
        [] => return Err("it is empty, so it is not a Parquet file".into()),
        _ => return Err("it is not a Parquet file".into()),
    }
    let tail_start = source.len().saturating_sub(TAIL_LEN);
    let tail = read(tail_start, TAIL_LEN)?;
    let Some((&len, MAGIC)) = tail.split_first_chunk() else {
        return Err(format!("it ends at byte {} without a Parquet footer, so it is truncated", source.len()));
    };
    let len = u64::from(u32::from_le_bytes(len));
    if len > tail_start {
        return Err(format!(
            "footer: {}",
            damaged(format_args!("it claims {len} bytes, which is more than the file has"))
        ));
    } else if len > MAX_FOOTER_LEN {
        return Err(format!("footer: its {len} bytes are over the limit of {MAX_FOOTER_LEN}"));
    }
    read(tail_start - len, len)
}

/// Checks each row count against the counts of values, because a program that names no column relies on it alone.
fn check_row_groups(metadata: &ParquetMetaData) -> Decoded {
    for (group, number) in metadata.row_groups().iter().zip(1..) {
        let rows = group.num_rows();
        for chunk in group.columns() {
            if let Some(path) = chunk.file_path().filter(|path| !path.is_empty()) {
                return Err(format!("row group {number} is stored in another file, {path:?}"));
            }
            let values = chunk.num_values();
            let is_repeated = chunk.column_descr().max_rep_level() > 0;
            if rows < 0 || values < rows || (values > rows && !is_repeated) {
                let column = chunk.column_path().string();
                return Err(damaged(format_args!(
                    "row group {number} has {rows} rows, but {values} values of {column:?}"
                )));
            }
        }
    }
    Ok(())
}
