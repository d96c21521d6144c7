//! What a context says of itself: its version, its extensions and its maker.

use crate::api::prelude::*;
use crate::identity;
use crate::settings::settings;
use gl::{Api, Extension, Profile, Version};
use once_cell::sync::OnceCell;
use std::ffi::{CStr, CString};

rows! { |c|
    value(MAJOR_VERSION, advertised(c).profile.version.major());
    value(MINOR_VERSION, advertised(c).profile.version.minor());
    value(NUM_EXTENSIONS, advertised(c).extensions.len());
    value(CONTEXT_FLAGS, flags(&c.config));
    value(CONTEXT_PROFILE_MASK, match c.config.profile.api {
        Api::Core => gl::CONTEXT_CORE_PROFILE_BIT,
        _ => gl::CONTEXT_COMPATIBILITY_PROFILE_BIT,
    });
}

/// The answers of every context of one API. They last as long as the process, because programs keep the pointers.
struct Advertised {
    profile: Profile,
    version: CString,
    glsl_version: CString,
    /// The oldest first, because old programs copy only the first few kilobytes of the string.
    extensions: Vec<Extension>,
    extension_string: CString,
}

fn advertised(ctx: &Context) -> &'static Advertised {
    static BY_API: [OnceCell<Advertised>; Api::ALL.len()] = [const { OnceCell::new() }; _];
    let working = &ctx.config.profile;
    BY_API[working.api as usize].get_or_init(|| Advertised::new(settings().advertised(working.api).unwrap_or(*working)))
}

impl Advertised {
    fn new(profile: Profile) -> Self {
        let c_string = |text: String| CString::new(text).unwrap_or_default();
        let glsl = profile.glsl_version();
        let extensions: Vec<Extension> = profile.extensions.iter().collect();
        // As in Mesa, the year shortens the string alone: a program that knows `glGetStringi` can take any length.
        let last_year = settings().last_extension_year.unwrap_or(u16::MAX);
        let in_string = extensions.iter().filter(|extension| extension.year() <= last_year);
        // A space follows the last name too, since many programs search for a name and a space.
        let extension_string = c_string(in_string.map(|extension| format!("{extension} ")).collect());
        Self {
            profile,
            version: c_string(version_string(&profile)),
            glsl_version: c_string(format!("{}.{:02}", glsl / 100, glsl % 100)),
            extensions,
            extension_string,
        }
    }
}

fn version_string(profile: &Profile) -> String {
    let profile_name = match profile.api {
        Api::Core => " (Core Profile)",
        Api::Compatibility if profile.version >= Version::new(3, 2) => " (Compatibility Profile)",
        _ => "",
    };
    format!("{}{profile_name} ferrogl {}", profile.version, env!("CARGO_PKG_VERSION"))
}

fn flags(config: &state::ContextConfig) -> GLbitfield {
    let bit = |set: bool, bit: GLbitfield| if set { bit } else { 0 };
    bit(config.forward_compatible, gl::CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT)
        | bit(config.debug, gl::CONTEXT_FLAG_DEBUG_BIT)
        | bit(config.robust, gl::CONTEXT_FLAG_ROBUST_ACCESS_BIT)
}

pub fn gl_get_string(ctx: &mut Context, name: GLenum) -> Result<*const GLchar> {
    let text: &CStr = match name {
        gl::VENDOR => identity::VENDOR,
        gl::RENDERER => identity::renderer(),
        gl::VERSION => &advertised(ctx).version,
        gl::SHADING_LANGUAGE_VERSION => &advertised(ctx).glsl_version,
        gl::EXTENSIONS if ctx.has(&Gate::OUTSIDE_CORE) => &advertised(ctx).extension_string,
        gl::PROGRAM_ERROR_STRING_ARB => &ctx.programs.assembly.error_string,
        _ => return Err(GlError::invalid_enum("name", name)),
    };
    Ok(text.as_ptr())
}

pub fn gl_get_stringi(ctx: &mut Context, name: GLenum, index: usize) -> Result<*const GLchar> {
    one_of(name, &[gl::EXTENSIONS], "name")?;
    let Some(extension) = advertised(ctx).extensions.get(index) else {
        bail!(InvalidValue, "index must be below GL_NUM_EXTENSIONS")
    };
    Ok(extension.c_name().as_ptr())
}
