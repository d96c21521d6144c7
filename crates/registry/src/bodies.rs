//! Finds the bodies of commands: the top-level `pub fn gl_*` functions under `src/api`.

use crate::Result;
use std::collections::BTreeMap;
use std::path::Path;

/// What a command's name and its body's name have in common: `glTexImage1D` and `gl_tex_image_1d` have one key.
pub fn key(name: &str) -> String {
    name.replace('_', "").to_ascii_lowercase()
}

/// Maps each body's key to its Rust path.
pub fn find(api_folder: &Path) -> Result<BTreeMap<String, String>> {
    let mut bodies = BTreeMap::new();
    for file in crate::files_under(api_folder, "rs")? {
        let relative = file.strip_prefix(api_folder).unwrap_or(&file).with_extension("");
        let parts = relative.iter().map(|part| part.to_string_lossy()).filter(|part| part != "mod");
        let module = parts.fold("crate::api".to_owned(), |path, part| format!("{path}::{part}"));
        for name in crate::read(&file)?.lines().filter_map(body_name) {
            if let Some(other) = bodies.insert(key(name), format!("{module}::{name}")) {
                return Err(format!("{module}::{name} and {other} are bodies of the same command"));
            }
        }
    }
    Ok(bodies)
}

fn body_name(line: &str) -> Option<&str> {
    let rest = line.strip_prefix("pub fn ").or(line.strip_prefix("pub unsafe fn "))?;
    rest.split(['(', '<']).next().filter(|name| name.starts_with("gl_"))
}
