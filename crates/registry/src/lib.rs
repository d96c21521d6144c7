//! Build-time code: reads the Khronos registry and `khronos-xml/`, and writes the library's `gl*` entry points.

mod bodies;
mod exports;
mod metadata;
mod model;
mod pattern;
pub mod winsys;

pub use exports::{gl_exports, gl_extension_table};
pub use model::{CType, Command, Interface, Param, Registry, Requirement};

use std::path::{Path, PathBuf};

/// A fault in the XML or in the way that a body is declared, worded for the person who has to mend it.
pub type Result<T> = std::result::Result<T, String>;

/// An extension that the library advertises.
pub struct Offer {
    pub name: String,
    /// Whether core contexts have it too.
    pub core: bool,
}

/// Reads `offered.xml` in the `khronos-xml` folder.
pub fn offered_extensions(xml_folder: &Path) -> Result<Vec<Offer>> {
    let text = read(&xml_folder.join("offered.xml"))?;
    let document = roxmltree::Document::parse(&text).map_err(|error| format!("offered.xml: {error}"))?;
    let mut offers = Vec::new();
    for group in document.descendants().filter(|node| node.has_tag_name("offer")) {
        let core = group.attribute("profile") != Some("compatibility");
        let names = group.text().unwrap_or_default().split_whitespace();
        offers.extend(names.map(|name| Offer { name: format!("GL_{name}"), core }));
    }
    Ok(offers)
}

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
