//! The functions of the extensions that are built in. `calls` leads each to its work.

mod archive;
mod calls;
mod catalog;
mod files;
mod gettext;
mod json;
mod plural;

pub use gettext::Catalogs;
