//! The drives that a program sees: host folders and disk images behind DOS-style paths.

mod contents;
mod drive;
mod drives;
mod error;
mod file;
mod folder;
mod image;
mod mount;
mod path;
mod unicode;

pub use drive::{Entry, Mode};
pub use drives::Drives;
pub use error::DiskError;
pub use file::File;
pub use folder::{drive_name, host_name};
pub use image::{FORMATS, Format, Image, name_from_fields};
