//! Generates the library's entry points from the Khronos registry and `khronos-xml/`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

fn main() -> ExitCode {
    generate().map_or_else(
        |message| {
            println!("cargo::error={message}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn generate() -> registry::Result<()> {
    let (xml, api) = (Path::new("khronos-xml"), Path::new("src/api"));
    println!("cargo::rerun-if-changed={}", xml.display());
    println!("cargo::rerun-if-changed={}", api.display());
    let out = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let write = |name: &str, source: String| std::fs::write(out.join(name), source).map_err(|error| error.to_string());
    // Our own calls and tables must never be interposed, and threads and handlers must never lose their code.
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libferrogl.so,-Bsymbolic,-z,nodelete");
    for system in [registry::winsys::GLX, registry::winsys::EGL] {
        write(&format!("{}_exports.rs", system.name), system.exports()?)?;
        write(&format!("{}_names.rs", system.name), system.names()?)?;
    }
    write("entry_points.rs", registry::winsys::entry_point_table()?)?;
    write("gl_exports.rs", registry::gl_exports(xml, api)?)
}
