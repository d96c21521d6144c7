//! Build-time code: reads the Khronos registry and `khronos-xml/`, and writes the `gl` crate's tables and the library's
//! entry points.

mod bodies;
pub mod enums;
mod exports;
mod gates;
mod metadata;
mod model;
mod offers;
mod pattern;
pub mod winsys;

pub use exports::gl_exports;
pub use model::{CType, Command, Interface, Param, Registry, Requirement};
pub use offers::Offers;

use std::path::{Path, PathBuf};

/// A fault in the XML or in the way that a body is declared, worded for the person who has to mend it.
pub type Result<T> = std::result::Result<T, String>;

fn read(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))
}

/// Every file with this extension under a folder, in a stable order.
fn files_under(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let path = entry.map_err(|error| error.to_string())?.path();
        if path.is_dir() {
            files.extend(files_under(&path, extension)?);
        } else if path.extension().is_some_and(|found| found == extension) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
