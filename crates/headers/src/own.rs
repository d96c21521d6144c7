//! The headers of the functions that are written in Rust by hand, through cbindgen.

use std::path::Path;

use crate::{Result, frame};

const OSMESA_TYPES: &str = "typedef struct osmesa_context *OSMesaContext;\ntypedef void (*OSMESAproc)(void);\n";

pub fn headers(root: &Path) -> Result<[(&'static str, String); 2]> {
    let osmesa = "src/winsys/osmesa/mod.rs";
    let identity = "src/identity.rs";
    let osmesa_body = OSMESA_TYPES.to_owned() + &declarations(&root.join(osmesa))?;
    Ok([
        ("GL/osmesa.h", frame(osmesa, "OSMESA_H", "#include <GL/gl.h>\n", &osmesa_body, "")),
        ("ferrogl.h", frame(identity, "FERROGL_H", "", &declarations(&root.join(identity))?, "")),
    ])
}

fn declarations(source: &Path) -> Result<String> {
    use cbindgen::{Config, DocumentationStyle, ExportConfig, ItemType, Language};
    // `In<T>` and `Out<T>` are plain pointers, which cbindgen would name after their Rust types.
    let pointers = [
        ("In<c_int>", "*const c_int"),
        ("In<c_char>", "*const c_char"),
        ("Out<GLint>", "*mut GLint"),
        ("Out<*mut c_void>", "*mut *mut c_void"),
    ];
    let text = std::fs::read_to_string(source)?;
    let text = pointers.into_iter().fold(text, |text, (wrapper, pointer)| text.replace(wrapper, pointer));
    let without_modules: String = text.split_inclusive('\n').filter(|line| !line.starts_with("mod ")).collect();
    let copy = std::env::temp_dir().join(format!("ferrogl-headers-{}.rs", std::process::id()));
    std::fs::write(&copy, without_modules)?;

    let config = Config {
        language: Language::C,
        no_includes: true,
        line_length: 120,
        documentation_style: DocumentationStyle::Doxy,
        export: ExportConfig { item_types: vec![ItemType::Constants, ItemType::Functions], ..ExportConfig::default() },
        ..Config::default()
    };
    let bindings = cbindgen::Builder::new().with_config(config).with_src(&copy).generate();
    std::fs::remove_file(copy)?;
    let mut header = Vec::new();
    bindings?.write(&mut header);
    Ok(String::from_utf8(header)?)
}
