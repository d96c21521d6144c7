//! Writes the enum values, the extensions and the gates that the registry and `khronos-xml/` describe.

use registry::{Offers, Registry, enums};
use std::path::{Path, PathBuf};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let xml_folder = Path::new("../../khronos-xml");
    for file in ["gl.xml", "offered.xml"] {
        println!("cargo::rerun-if-changed={}", xml_folder.join(file).display());
    }
    let registry = Registry::gl(xml_folder)?;
    let offers = Offers::load(xml_folder)?;
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("enums.rs"), enums::constants(&registry, &offers))?;
    std::fs::write(out.join("offers.rs"), enums::offers(&offers))?;
    std::fs::write(out.join("enum_gates.rs"), enums::enum_gates(&registry, &offers)?)?;
    Ok(())
}
