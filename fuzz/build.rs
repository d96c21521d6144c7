//! Declares every offered GL command, and writes for each a function that calls it with arguments from `Arguments`.

use registry::{Command, Param, Registry};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

type Names = BTreeSet<String>;

fn main() {
    let (xml, api) = (Path::new("../khronos-xml"), Path::new("../src/api"));
    println!("cargo::rerun-if-changed={}", xml.display());
    let registry = Registry::gl(xml).unwrap();
    let exports = registry::gl_exports(xml, api).unwrap();
    let groups = parameter_groups();
    let known = &enums_named_under(api) | &enums_named_under(Path::new("../crates/state/src"));

    let (mut declarations, mut calls) = (String::new(), String::new());
    let mut tables = BTreeMap::from([(known.clone(), 0)]);
    let mut table = |names: Names| {
        let next = tables.len();
        format!("ENUMS_{}", tables.entry(names).or_insert(next))
    };
    for (name, definition) in exports.split("static ").filter_map(|item| item.split_once("_COMMAND: Command")) {
        let Some(command) = registry.commands.get(name) else { continue };
        let params: Vec<_> = command.params.iter().map(|p| format!("{}: {}", p.identifier(), p.ty.rust())).collect();
        writeln!(declarations, "pub fn {name}({}) -> {};", params.join(", "), command.returns.rust()).unwrap();

        let nearby = table(enums_near_body(api, definition));
        let argument = |param: &Param| {
            let group = groups.get(&(name.to_owned(), param.name.clone())).map(|group| group & &known);
            let enumeration = format!("a.enumeration([{}, {nearby}, ENUMS_0])", table(group.unwrap_or_default()));
            argument(command, param, &enumeration) + " as _"
        };
        let arguments: Vec<_> = command.params.iter().map(argument).collect();
        writeln!(calls, "({name:?}, |#[allow(unused)] a| unsafe {{ {name}({}); }}),", arguments.join(", ")).unwrap();
    }
    let mut source = format!("pub static COMMANDS: &[(&str, unsafe fn(&mut Arguments))] = &[{calls}];\n");
    for (names, index) in tables {
        let values: String = names.iter().map(|name| format!("gl::{name} as GLenum,")).collect();
        writeln!(source, "#[allow(unused)] static ENUMS_{index}: &[GLenum] = &[{values}];").unwrap();
    }
    let out = Path::new(&env::var_os("OUT_DIR").unwrap()).to_owned();
    fs::write(out.join("api.rs"), format!("unsafe extern \"C\" {{ {declarations} }}")).unwrap();
    fs::write(out.join("commands.rs"), source).unwrap();
}

/// An expression for one argument. Whatever sets the extent of client memory, or the amount of work, is small.
fn argument(command: &Command, param: &Param, enumeration: &str) -> String {
    let (name, ty) = (command.name.as_str(), &param.ty);
    let named = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    if ty.is_pointer() {
        return match (ty.base(), ty.0.matches('*').count()) {
            ("void", 1) if ty.is_output() && !named(&["BufferSubData", "ProgramString"]) => "a.pixel_output()",
            _ if ty.is_output() => "a.output()",
            ("GLchar", 2) => "a.strings()",
            ("void", 2) => "a.index_arrays()",
            ("GLchar", _) => "a.string()",
            ("GLsizei", _) => "a.array(Arguments::size)",
            _ if name == "glShaderSource" => "std::ptr::null::<GLint>()",
            ("void", _) if param.name == "pointer" => "a.source(gl::ARRAY_BUFFER_BINDING)",
            ("void", _) if param.name == "indices" => "a.source(gl::ELEMENT_ARRAY_BUFFER_BINDING)",
            ("void", _) if named(&["Buffer", "CallLists", "ClearTex", "ProgramString"]) => "a.bytes()",
            ("void", _) => "a.source(gl::PIXEL_UNPACK_BUFFER_BINDING)",
            _ if named(&["Bitmap", "Stipple", "PixelMap"]) => "a.source(gl::PIXEL_UNPACK_BUFFER_BINDING)",
            ("GLfloat" | "GLclampf", _) => "a.array(|a| a.float() as f32)",
            ("GLdouble", _) => "a.array(Arguments::float)",
            ("GLint" | "GLuint" | "GLenum", _) => return format!("a.array(|a| a.integer_or(|a| {enumeration}))"),
            _ => "a.bytes()",
        }
        .into();
    }
    let has_pointer = command.params.iter().any(|param| param.ty.is_pointer());
    let takes_enums = matches!(param.name.as_str(), "param" | "internalformat");
    match ty.base() {
        "GLenum" => enumeration,
        _ if named(&["PixelStore", "EvalMesh"]) => "a.size()",
        "GLsizei" | "GLsizeiptr" if has_pointer && param.name.to_lowercase().ends_with("size") => "a.byte_count()",
        "GLsizei" | "GLsizeiptr" if has_pointer || named(&["Draw"]) => "a.size()",
        "GLint" if takes_enums => return format!("a.integer_or(|a| {enumeration})"),
        "GLfloat" | "GLdouble" | "GLclampf" | "GLclampd" => "a.float()",
        "GLintptr" | "GLsizeiptr" => "a.offset()",
        "GLbitfield" => "a.bits()",
        "GLboolean" => "(a.input.byte() & 1)",
        "GLsync" => "a.sync()",
        "GLDEBUGPROC" => "std::ptr::null::<c_void>()",
        _ => "a.integer()",
    }
    .into()
}

/// The enums that the registry allows, by command and parameter.
fn parameter_groups() -> BTreeMap<(String, String), Names> {
    let text = String::from_utf8_lossy(khronos_api::GL_XML);
    let document = roxmltree::Document::parse(&text).unwrap();
    let tagged = |tag| document.descendants().filter(move |node| node.has_tag_name(tag));
    let name = |node: roxmltree::Node| Some(node.children().find(|n| n.has_tag_name("name"))?.text()?.to_owned());
    let members = |group: roxmltree::Node| -> Names {
        group.children().filter_map(|node| Some(node.attribute("name")?.strip_prefix("GL_")?.to_owned())).collect()
    };
    let groups: BTreeMap<_, _> = tagged("group").map(|group| (group.attribute("name"), members(group))).collect();
    let entry = |param: roxmltree::Node| {
        let command = name(param.parent()?.first_element_child()?)?;
        Some(((command, name(param)?), groups.get(&param.attribute("group"))?.clone()))
    };
    tagged("param").filter_map(entry).collect()
}

/// The registry's groups have gaps, which the enums in the file of a command's body fill.
fn enums_near_body(api: &Path, definition: &str) -> Names {
    let path = definition.rsplit_once("crate::api::").and_then(|(_, call)| call.split_once("::gl_"));
    path.map(|(module, _)| enums_named_under(&api.join(module.replace("::", "/") + ".rs"))).unwrap_or_default()
}

/// Every `gl::NAME` in a file or a folder.
fn enums_named_under(path: &Path) -> Names {
    if let Ok(entries) = fs::read_dir(path) {
        return entries.flat_map(|entry| enums_named_under(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap_or_default();
    let words =
        text.split("gl::").skip(1).filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next());
    words.filter(|word| word.len() > 2 && *word == word.to_uppercase()).map(String::from).collect()
}
