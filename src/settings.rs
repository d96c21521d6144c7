//! The environment variables that change what the library offers and accepts. `docs/settings.md` describes them.

use std::ffi::CString;
use std::os::unix::ffi::OsStringExt;

use gl::{Api, Profile, Version};
use once_cell::sync::Lazy;

/// The version of the first release. A lower ceiling hides features, but they go on working: programs use what they
/// never checked for, and Mesa lets them.
const ALWAYS_WORKS: Version = Version::new(3, 3);

pub struct Settings {
    /// The highest version of OpenGL to admit to.
    ceiling: Option<Version>,
    /// The ceiling comes from our own variable, and not from Mesa's.
    ceiling_is_ours: bool,
    /// The extension string leaves out what is newer than this.
    pub last_extension_year: Option<u16>,
    pub renderer: Option<CString>,
    /// `GL_CLAMP` samples as `GL_CLAMP_TO_EDGE` does.
    pub clamp_to_edge: bool,
    /// As [`glsl::Options::strict`].
    strict: bool,
}

pub fn settings() -> &'static Settings {
    static SETTINGS: Lazy<Settings> = Lazy::new(Settings::read);
    &SETTINGS
}

impl Settings {
    fn read() -> Self {
        let mesa_ceiling = || parse_mesa_version(&text("MESA_GL_VERSION_OVERRIDE")?);
        let renderer = std::env::var_os("FERROGL_RENDERER").filter(|name| !name.is_empty());
        let own_ceiling = own("FERROGL_GL_VERSION", "a version of OpenGL, such as 2.1", parse_version);
        Self {
            ceiling: own_ceiling.or_else(mesa_ceiling),
            ceiling_is_ours: own_ceiling.is_some(),
            last_extension_year: text("MESA_EXTENSION_MAX_YEAR").and_then(|year| year.parse().ok()),
            renderer: renderer.and_then(|name| CString::new(name.into_vec()).ok()),
            clamp_to_edge: own("FERROGL_CLAMP_TO_EDGE", "0 or 1", parse_switch).unwrap_or(false),
            strict: own("FERROGL_STRICT", "0 or 1", parse_switch).unwrap_or(false),
        }
    }

    /// What contexts of an API say that they have, or `None` if there are no such contexts.
    pub fn advertised(&self, api: Api) -> Option<Profile> {
        Profile::offered(api, self.ceiling)
    }

    /// What works in contexts of an API, which includes all that they advertise.
    pub fn working(&self, api: Api) -> Option<Profile> {
        Profile::offered(api, self.ceiling.map(|ceiling| ceiling.max(ALWAYS_WORKS)))
    }

    /// What the shaders of an API's contexts may use. Mesa's variable takes nothing from Mesa's compiler, so scripts
    /// that set it have later shaders, and those must still compile.
    pub fn compiler(&self, api: Api) -> Option<glsl::Options> {
        let profile = if self.ceiling_is_ours { self.advertised(api) } else { self.working(api) };
        Some(glsl::Options { profile: profile?, strict: self.strict })
    }
}

/// A variable that is set and not empty.
fn text(name: &str) -> Option<String> {
    let value = std::env::var_os(name)?;
    Some(value.to_string_lossy().trim().to_owned()).filter(|text| !text.is_empty())
}

/// One of our own variables. Whoever set it meant us, so a wrong value gets a line on stderr.
fn own<T>(name: &str, expected: &str, parse: fn(&str) -> Option<T>) -> Option<T> {
    let text = text(name)?;
    let value = parse(&text);
    if value.is_none() {
        state::debug::print(format_args!("{name}={text:?} is not {expected}; it is ignored"));
    }
    value
}

fn parse_version(text: &str) -> Option<Version> {
    let (major, minor) = text.split_once('.')?;
    let version = Version::new(major.parse().ok()?, minor.parse().ok()?);
    version.exists_in(Api::Compatibility).then_some(version)
}

/// Mesa's suffixes force a profile on the program. We give it the one that it asks for.
fn parse_mesa_version(text: &str) -> Option<Version> {
    parse_version(text.trim_end_matches("COMPAT").trim_end_matches("FC"))
}

fn parse_switch(text: &str) -> Option<bool> {
    match text {
        "0" => Some(false),
        "1" => Some(true),
        _ => None,
    }
}
