//! Writes a constant for each enum of desktop OpenGL, and the table that names them in messages.

use gl_generator::{Api, Fallbacks, Profile};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let xml_folder = Path::new("../../khronos-xml");
    println!("cargo::rerun-if-changed={}", xml_folder.join("gl.xml").display());
    let known = registry::Registry::gl(xml_folder)?;
    let extensions: Vec<&str> = known.extensions.iter().filter(|it| it.is_for("gl")).map(|it| &*it.name).collect();
    let enums = gl_generator::Registry::new(Api::Gl, (4, 6), Profile::Compatibility, Fallbacks::None, extensions).enums;

    let mut source = String::new();
    let mut names = BTreeMap::<u32, &str>::new();
    // A few names have another value in OpenGL ES.
    let mut seen = BTreeSet::new();
    for item in enums.iter().filter(|item| seen.insert(&item.ident)) {
        let ty = if item.value.starts_with('-') { "GLint" } else { &item.ty };
        source += &format!("pub const {}: {ty} = {};\n", item.ident, item.value);
        let value = item.value.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
        // Small values and bits mean different things to different commands, so they get no name.
        if let Some(value) = value.filter(|value| (0x100..0x10000).contains(value) && !item.ident.contains("_BIT")) {
            let name = names.entry(value).or_insert(&item.ident);
            *name = std::cmp::min_by_key(*name, &item.ident, |name| (has_vendor(name), name.len()));
        }
    }
    let mut text = String::new();
    let mut rows = Vec::new();
    for (value, name) in names {
        rows.push((value, name.len(), text.len()));
        text += name;
    }
    source += &format!("static NAMES: &str = \"{text}\";\n");
    source += &format!("static NAME_ROWS: [(u16, u16, u32); {}] = {rows:?};\n", rows.len());
    Ok(std::fs::write(PathBuf::from(std::env::var("OUT_DIR")?).join("enums.rs"), source)?)
}

fn has_vendor(name: &str) -> bool {
    const VENDORS: [&str; 12] =
        ["AMD", "APPLE", "ARB", "ATI", "EXT", "IBM", "MESA", "NV", "OES", "SGI", "SGIS", "SGIX"];
    name.rsplit('_').next().is_some_and(|suffix| VENDORS.contains(&suffix))
}
