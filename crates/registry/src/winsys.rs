//! Writes the Rust source of the GLX and EGL entry points and constants. `src/winsys` of the library has the bodies.

use crate::{CType, Command, Param, Registry, Result};
use std::collections::BTreeSet;

/// A window-system API, and what the library offers of it.
pub struct WindowSystem {
    /// The registry's name for it: the prefix of its commands, in lower case.
    pub name: &'static str,
    xml: &'static [u8],
    /// The name of each extension string's constant, and its extensions without their prefix.
    extension_strings: &'static [(&'static str, &'static str)],
    /// Commands that work although their extension is not offered.
    extra_commands: &'static [&'static str],
}

pub const GLX: WindowSystem = WindowSystem {
    name: "glx",
    xml: khronos_api::GLX_XML,
    extension_strings: &[(
        "EXTENSIONS",
        "ARB_create_context ARB_create_context_profile ARB_create_context_robustness ARB_framebuffer_sRGB
         ARB_get_proc_address ARB_multisample EXT_framebuffer_sRGB EXT_no_config_context EXT_swap_control
         EXT_visual_info EXT_visual_rating MESA_query_renderer MESA_swap_control SGIS_multisample SGIX_fbconfig
         SGIX_pbuffer SGI_make_current_read SGI_swap_control",
    )],
    extra_commands: &["glXGetCurrentDisplayEXT"],
};

pub const EGL: WindowSystem = WindowSystem {
    name: "egl",
    xml: khronos_api::EGL_XML,
    extension_strings: &[
        (
            "CLIENT_EXTENSIONS",
            "EXT_client_extensions EXT_device_base EXT_device_enumeration EXT_device_query EXT_platform_base
             EXT_platform_device EXT_platform_x11 KHR_client_get_all_proc_addresses KHR_platform_x11
             MESA_platform_surfaceless",
        ),
        (
            "EXTENSIONS",
            "KHR_config_attribs KHR_create_context KHR_fence_sync KHR_get_all_proc_addresses KHR_gl_colorspace
             KHR_no_config_context KHR_surfaceless_context KHR_wait_sync MESA_configless_context",
        ),
    ],
    extra_commands: &[],
};

/// The entry points that are written by hand, because the registry does not have them.
const HAND_WRITTEN: [(&str, &str); 3] = [
    ("crate::winsys::glx::unregistered", "glXAllocateMemoryNV glXFreeMemoryNV glXGetDriverConfig glXGetScreenDriver"),
    (
        "crate::winsys::osmesa",
        "OSMesaColorClamp OSMesaCreateContext OSMesaCreateContextAttribs OSMesaCreateContextExt OSMesaDestroyContext
         OSMesaGetColorBuffer OSMesaGetCurrentContext OSMesaGetDepthBuffer OSMesaGetIntegerv OSMesaGetProcAddress
         OSMesaMakeCurrent OSMesaPixelStore OSMesaPostprocess",
    ),
    ("crate::identity", "ferroglGetSimdLevel ferroglGetThreadCount ferroglGetVersion"),
];

/// Commands of extensions that need IRIX headers. No libGL has them.
const IRIX_ONLY: [&str; 3] =
    ["glXAssociateDMPbufferSGIX", "glXCreateGLXVideoSourceSGIX", "glXDestroyGLXVideoSourceSGIX"];

/// Each GLX command that can raise an X error, by the start of its name, with the minor opcode of its request.
const GLX_OPCODES: [(&str, u8); 21] = [
    ("CreateContextAttribs", 34),
    ("CreateContext", 3),
    ("DestroyContext", 4),
    ("MakeCurrent", 5),
    ("IsDirect", 6),
    ("CopyContext", 10),
    ("SwapBuffers", 11),
    ("UseXFont", 12),
    ("CreateGLXPixmap", 13),
    ("DestroyGLXPixmap", 15),
    ("CreatePixmap", 22),
    ("DestroyPixmap", 23),
    ("CreateNewContext", 24),
    ("MakeContextCurrent", 26),
    ("CreatePbuffer", 27),
    ("DestroyPbuffer", 28),
    ("QueryDrawable", 29),
    ("GetSelectedEvent", 29),
    ("SelectEvent", 30),
    ("CreateWindow", 31),
    ("DestroyWindow", 32),
];
/// The opcode of the requests of other extensions.
const GLX_VENDOR_PRIVATE: u8 = 16;

/// An entry point other than OpenGL's.
pub struct EntryPoint {
    pub name: String,
    /// Whether it is a symbol of the libraries, and not only known to GetProcAddress.
    pub exported: bool,
    module: String,
}

impl WindowSystem {
    fn text(&self) -> String {
        String::from_utf8_lossy(self.xml).into_owned()
    }

    fn registry(&self) -> Result<Registry> {
        let mut registry = Registry::default();
        registry.add(&self.text())?;
        Ok(registry)
    }

    fn extensions(&self, list: &str) -> Vec<String> {
        list.split_whitespace().map(|name| format!("{}_{name}", self.name.to_uppercase())).collect()
    }

    /// Each command that the library has, with whether it works and whether it is exported. As in the system's
    /// libraries, all of GLX is exported, but of EGL only the core.
    fn commands<'a>(&self, registry: &'a Registry) -> Vec<(&'a Command, bool, bool)> {
        let offered: Vec<_> = self.extension_strings.iter().flat_map(|(_, list)| self.extensions(list)).collect();
        let commands_of = |interface: &'a crate::Interface| interface.requirements.iter().flat_map(|it| &it.commands);
        let core: BTreeSet<_> = registry.features.iter().flat_map(commands_of).collect();
        let extensions = registry.extensions.iter().filter(|extension| offered.contains(&extension.name));
        let added: BTreeSet<_> = extensions.flat_map(commands_of).collect();
        let describe = |(name, command): (&String, &'a Command)| {
            let works = core.contains(name) || added.contains(name) || self.extra_commands.contains(&name.as_str());
            let exported = core.contains(name) || (self.name == "glx" && !IRIX_ONLY.contains(&name.as_str()));
            (works || exported).then_some((command, works, exported))
        };
        registry.commands.iter().filter_map(describe).collect()
    }

    /// The C functions. One that is exported but not offered does nothing and returns zero.
    pub fn exports(&self) -> Result<String> {
        let registry = self.registry()?;
        let mut source = String::new();
        for (command, works, exported) in self.commands(&registry) {
            source += if exported { "#[unsafe(no_mangle)] " } else { "" };
            source += &match works {
                true => self.function(command)?,
                false => format!("pub extern \"C\" fn {}() -> usize {{ 0 }}\n", command.name),
            };
        }
        Ok(source)
    }

    fn function(&self, command: &Command) -> Result<String> {
        let name = &command.name;
        let unprefixed = &command.name[self.name.len()..];
        let declare = |param: &Param| Ok(format!("{}: {}", param.identifier(), parameter_type(param)?));
        let parameters = command.params.iter().map(declare).collect::<Result<Vec<_>>>()?.join(", ");
        let arguments = command.params.iter().map(Param::identifier).collect::<Vec<_>>().join(", ");
        let body = format!("|| {}({arguments})", snake_case(unprefixed));
        let call = if self.name == "glx" {
            let display = command.params.iter().find(|param| param.ty.base() == "Display").map(Param::identifier);
            let opcode = GLX_OPCODES.iter().find(|(start, _)| unprefixed.starts_with(start)).map(|entry| entry.1);
            let display = display.map_or("None".to_owned(), |name| format!("Some({name})"));
            format!("enter({display}, {}, {body})", opcode.unwrap_or(GLX_VENDOR_PRIVATE))
        } else {
            format!("enter({body})")
        };
        let returns =
            if command.returns.is_void() { String::new() } else { format!("-> {}", result_type(&command.returns)?) };
        Ok(format!("pub extern \"C\" fn {name}({parameters}) {returns} {{ {call} }}\n"))
    }

    /// An `i32` constant for each enum that is a plain number, and the extension strings.
    pub fn names(&self) -> Result<String> {
        let text = self.text();
        let document = roxmltree::Document::parse(&text).map_err(|error| error.to_string())?;
        let mut source = String::new();
        for node in document.descendants().filter(|node| node.has_tag_name("enum")) {
            let (Some(name), Some(value)) = (node.attribute("name"), node.attribute("value")) else { continue };
            let value = value.strip_prefix("EGL_CAST(EGLint,").map_or(value, |cast| cast.trim_end_matches(')'));
            let number = value.strip_prefix("0x").map_or(value.parse(), |digits| i64::from_str_radix(digits, 16));
            if let Ok(number) = number {
                source += &format!("pub const {}: i32 = {};\n", name.to_uppercase(), number as i32);
            }
        }
        for (constant, list) in self.extension_strings {
            source += &format!("pub const {constant}: &std::ffi::CStr = c\"{}\";\n", self.extensions(list).join(" "));
        }
        Ok(source)
    }
}

/// The GLX, EGL, OSMesa and ferrogl entry points, in the order of their table.
pub fn entry_points() -> Result<Vec<EntryPoint>> {
    let mut entries = Vec::new();
    for system in [GLX, EGL] {
        let module = format!("crate::winsys::{}::exports", system.name);
        let entry = |(command, _, exported): (&Command, _, _)| EntryPoint {
            name: command.name.clone(),
            exported,
            module: module.clone(),
        };
        entries.extend(system.commands(&system.registry()?).into_iter().map(entry));
    }
    for (module, names) in HAND_WRITTEN {
        let entry = |name: &str| EntryPoint { name: name.to_owned(), exported: true, module: module.to_owned() };
        entries.extend(names.split_whitespace().map(entry));
    }
    Ok(entries)
}

/// `NAMES`, separated by spaces, and the exported table `ADDRESSES` in the same order.
pub fn entry_point_table() -> Result<String> {
    let entries = entry_points()?;
    let names: Vec<_> = entries.iter().map(|entry| entry.name.as_str()).collect();
    let addresses: String =
        entries.iter().map(|entry| format!("Address({}::{} as _), ", entry.module, entry.name)).collect();
    Ok(format!(
        "const NAMES: &str = \"{}\";\n#[unsafe(export_name = \"{}\")]\nstatic ADDRESSES: [Address; {}] = [{addresses}];\n",
        names.join(" "),
        table_symbol(&names),
        names.len(),
    ))
}

/// The symbol of the table of addresses with these names. It holds their FNV-1a hash, so that a front library from
/// another build fails to load where it would have jumped to the wrong function.
pub fn table_symbol(names: &[impl AsRef<str>]) -> String {
    let bytes = names.iter().flat_map(|name| name.as_ref().bytes());
    format!(
        "ferrogl_table_{:08x}",
        bytes.fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
    )
}

/// `GetFBConfigAttribSGIX` gives `get_fb_config_attrib_sgix`.
fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (index, letter) in letters.iter().enumerate() {
        let before_lower = letters.get(index + 1).is_some_and(char::is_ascii_lowercase);
        if index > 0 && letter.is_ascii_uppercase() && (letters[index - 1].is_ascii_lowercase() || before_lower) {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

/// The Rust type of what is left of a C type without `const` and `*`. Opaque handles become `usize`.
fn value_type(ty: &CType) -> Result<&'static str> {
    Ok(match ty.0.replace("const", "").replace('*', "").trim() {
        "int" | "Bool" | "EGLint" | "EGLenum" => "c_int",
        "unsigned int" | "EGLBoolean" => "c_uint",
        "unsigned long" | "EGLNativeWindowType" | "EGLNativePixmapType" => "c_ulong",
        "char" | "GLubyte" => "c_char",
        "EGLAttrib" => "isize",
        "EGLTime" | "EGLTimeKHR" => "u64",
        "EGLNativeDisplayType" => "*mut c_void",
        "XVisualInfo" => "VisualInfo",
        "Window" | "Pixmap" | "Font" | "GLXDrawable" | "GLXWindow" | "GLXPixmap" | "GLXPbuffer" | "GLXPbufferSGIX" => {
            "Xid"
        }
        "GLXContext"
        | "GLXFBConfig"
        | "GLXFBConfigSGIX"
        | "__GLXextFuncPtr"
        | "EGLDisplay"
        | "EGLConfig"
        | "EGLContext"
        | "EGLSurface"
        | "EGLSync"
        | "EGLSyncKHR"
        | "EGLImage"
        | "EGLClientBuffer"
        | "EGLDeviceEXT"
        | "__eglMustCastToProperFunctionPointerType" => "usize",
        other => return Err(format!("no Rust type is known for `{other}`")),
    })
}

fn result_type(ty: &CType) -> Result<String> {
    Ok(match ty.base() {
        "Display" => "Display".to_owned(),
        _ if ty.is_pointer() => format!("*{} {}", if ty.is_output() { "mut" } else { "const" }, value_type(ty)?),
        _ => value_type(ty)?.to_owned(),
    })
}

fn parameter_type(Param { name, ty, .. }: &Param) -> Result<String> {
    Ok(match ty.base() {
        "void" => "*mut c_void".to_owned(),
        "Display" => "Display".to_owned(),
        // GLX is older than `const`.
        base if ty.is_output() && base != "XVisualInfo" && !name.starts_with("attrib") => {
            format!("Out<{}>", value_type(ty)?)
        }
        _ if ty.is_pointer() => format!("In<{}>", value_type(ty)?),
        _ => value_type(ty)?.to_owned(),
    })
}
