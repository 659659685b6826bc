//! The functions of the extensions that are built in. `calls` dispatches each call to the module that implements it.

mod archive;
mod calls;
mod catalog;
mod files;
mod gettext;
mod json;
mod plural;

pub use gettext::Catalogs;
