//! The wording of errors about a damaged Parquet file.

use parquet::errors::ParquetError;
use std::fmt::Display;

pub fn damaged(detail: impl Display) -> String {
    format!("the data is damaged ({detail})")
}

/// The message for an error of the `parquet` crate.
pub fn describe(error: ParquetError) -> String {
    match error {
        ParquetError::NYI(feature) => format!("it uses a feature that rawk does not read ({feature})"),
        ParquetError::General(detail) | ParquetError::EOF(detail) => damaged(detail),
        ParquetError::External(cause) => damaged(cause),
        other => damaged(other),
    }
}
