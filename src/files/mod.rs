//! The reading and writing of files. Nothing here knows of graphs or searches.

#[cfg(feature = "python")]
pub(crate) mod batch_csv;
pub mod text;
pub mod workbook;
