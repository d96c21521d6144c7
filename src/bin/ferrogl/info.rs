//! `ferrogl info`: what the library reports on this machine.

use crate::Result;
use crate::library::{Library, text};

pub fn describe(library: &Library) -> Result<String> {
    // SAFETY: each of these functions returns a C string or null.
    let (report, _) = library.draw(1, 1, || unsafe {
        let string = |name| text((library.glGetString)(name));
        let extensions: Vec<_> = string(gl::EXTENSIONS).split_whitespace().map(|name| format!("\n  {name}")).collect();
        let rows = [
            ("ferrogl", text((library.ferroglGetVersion)())),
            ("renderer", string(gl::RENDERER)),
            ("OpenGL", string(gl::VERSION)),
            ("GLSL", string(gl::SHADING_LANGUAGE_VERSION)),
            ("SIMD level", text((library.ferroglGetSimdLevel)())),
            ("threads", (library.ferroglGetThreadCount)().to_string()),
            ("extensions", extensions.len().to_string() + &extensions.concat()),
        ];
        rows.map(|(label, value)| format!("{label:<12}{value}\n")).concat()
    })?;
    Ok(report)
}
