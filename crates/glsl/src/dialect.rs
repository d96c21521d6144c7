//! Versions, profiles and extensions, and the gates that tables use to say which of them have a feature.

use std::fmt;

use ir::Stage;

use crate::log::{Location, Result, fail, require};

/// The profile of the context that compiles a shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    Core,
    Compatibility,
}

const DESKTOP_VERSIONS: [u16; 6] = [110, 120, 130, 140, 150, 330];
const ES_VERSIONS: [u16; 1] = [100];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    Compatibility,
    DrawBuffers,
    DrawInstanced,
    ExplicitAttribLocation,
    FragmentCoordConventions,
    ShaderBitEncoding,
    ShaderTextureLod,
    TextureMultisample,
    TextureRectangle,
    UniformBufferObject,
    TextureArray,
}

const EXTENSIONS: [(Extension, &str); 11] = [
    (Extension::Compatibility, "GL_ARB_compatibility"),
    (Extension::DrawBuffers, "GL_ARB_draw_buffers"),
    (Extension::DrawInstanced, "GL_ARB_draw_instanced"),
    (Extension::ExplicitAttribLocation, "GL_ARB_explicit_attrib_location"),
    (Extension::FragmentCoordConventions, "GL_ARB_fragment_coord_conventions"),
    (Extension::ShaderBitEncoding, "GL_ARB_shader_bit_encoding"),
    (Extension::ShaderTextureLod, "GL_ARB_shader_texture_lod"),
    (Extension::TextureMultisample, "GL_ARB_texture_multisample"),
    (Extension::TextureRectangle, "GL_ARB_texture_rectangle"),
    (Extension::UniformBufferObject, "GL_ARB_uniform_buffer_object"),
    (Extension::TextureArray, "GL_EXT_texture_array"),
];

impl Extension {
    const fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// Stands for the first version of a feature that a language never got.
pub const NEVER: u16 = u16::MAX;

/// Says which dialects have a feature.
#[derive(Clone, Copy, Debug)]
pub struct Gate {
    desktop: u16,
    es: u16,
    extensions: u32,
    legacy: bool,
    stages: u8,
}

impl Gate {
    pub const ALWAYS: Gate = Gate::since(110, 100);
    pub const DESKTOP: Gate = Gate::since(110, NEVER);
    /// What the core profile removed.
    pub const LEGACY: Gate = Gate { legacy: true, ..Gate::DESKTOP };
    pub const V120: Gate = Gate::since(120, 300);
    pub const V130: Gate = Gate::since(130, 300);
    pub const V140: Gate = Gate::since(140, 300);
    pub const V150: Gate = Gate::since(150, 320);

    /// From these versions of GLSL and of GLSL ES on.
    pub const fn since(desktop: u16, es: u16) -> Gate {
        Gate { desktop, es, extensions: 0, legacy: false, stages: u8::MAX }
    }

    pub const fn extension(extension: Extension) -> Gate {
        Gate::since(NEVER, NEVER).or(extension)
    }

    pub const fn or(self, extension: Extension) -> Gate {
        Gate { extensions: self.extensions | extension.bit(), ..self }
    }

    pub const fn only(self, stage: Stage) -> Gate {
        Gate { stages: 1 << stage as u8, ..self }
    }

    pub const fn except(self, stage: Stage) -> Gate {
        Gate { stages: self.stages & !(1 << stage as u8), ..self }
    }
}

/// The language that one shader is written in.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub stage: Stage,
    pub version: u16,
    pub es: bool,
    /// Whether the version and its profile have the fixed-function variables.
    pub compatibility: bool,
    /// `#pragma STDGL invariant(all)`.
    pub all_invariant: bool,
    context: Profile,
    extensions: u32,
}

impl Dialect {
    /// The language of a shader with no `#version`.
    pub fn new(stage: Stage, context: Profile) -> Dialect {
        // Rectangle textures need no directive, as their specification says.
        let extensions = Extension::TextureRectangle.bit();
        Dialect { stage, version: 110, es: false, compatibility: true, all_invariant: false, context, extensions }
    }

    pub fn set_version(&mut self, number: i64, profile: Option<&str>, at: Location) -> Result<()> {
        self.es = number == 100 || profile == Some("es");
        let known: &[u16] = if self.es { &ES_VERSIONS } else { &DESKTOP_VERSIONS };
        let Some(&version) = known.iter().find(|&&known| i64::from(known) == number) else {
            let es = if self.es { " es" } else { "" };
            fail!(at, "version {number}{es} is not supported; expected 110, 120, 130, 140, 150, 330 or 100");
        };
        self.version = version;
        let in_compatibility_context = self.context == Profile::Compatibility;
        self.compatibility = match profile {
            None => !self.es && (version < 140 || version == 140 && in_compatibility_context),
            Some(profile) if version < 150 => fail!(at, "`{profile}` follows the version, but {self} has no profiles"),
            Some("core" | "es") => false,
            Some("compatibility") => {
                require!(in_compatibility_context, at, "the compatibility profile needs a compatibility context");
                true
            }
            Some(profile) => fail!(at, "`{profile}` is not a profile; expected `core` or `compatibility`"),
        };
        if self.es {
            self.extensions = 0;
        }
        Ok(())
    }

    /// The extension of this name, if a shader may enable it.
    pub fn offers(&self, name: &str) -> Option<Extension> {
        let (extension, _) = *EXTENSIONS.iter().find(|(_, known)| *known == name)?;
        let missing = self.es || extension == Extension::Compatibility && self.context == Profile::Core;
        (!missing).then_some(extension)
    }

    pub fn set_extension(&mut self, extension: Extension, enabled: bool) {
        self.extensions = self.extensions & !extension.bit() | if enabled { extension.bit() } else { 0 };
    }

    pub fn set_all_extensions(&mut self, enabled: bool) {
        for (_, name) in EXTENSIONS {
            if let Some(extension) = self.offers(name) {
                self.set_extension(extension, enabled);
            }
        }
    }

    pub fn has(&self, gate: Gate) -> bool {
        let first = if self.es { gate.es } else { gate.desktop };
        gate.stages >> self.stage as u8 & 1 == 1
            && (!gate.legacy || self.compatibility || self.extensions & Extension::Compatibility.bit() != 0)
            && (self.version >= first || self.extensions & gate.extensions != 0)
    }

    /// Fails with a message that says what would provide `feature`.
    pub fn require(&self, gate: Gate, at: Location, feature: impl fmt::Display) -> Result<()> {
        if self.has(gate) { Ok(()) } else { self.refuse(gate, at, &feature) }
    }

    #[cold]
    pub fn refuse<T>(&self, gate: Gate, at: Location, feature: &dyn fmt::Display) -> Result<T> {
        require!(gate.stages >> self.stage as u8 & 1 == 1, at, "a {} cannot use {feature}", stage_name(self.stage));
        require!(!gate.legacy || self.es, at, "{feature} needs the compatibility profile");
        let first = if self.es { gate.es } else { gate.desktop };
        let version = (first != NEVER).then(|| Dialect { version: first, ..*self }.to_string());
        let extensions = EXTENSIONS.iter().filter(|(extension, _)| gate.extensions & extension.bit() != 0 && !self.es);
        let ways: Vec<_> = version.into_iter().chain(extensions.map(|(_, name)| name.to_string())).collect();
        require!(!ways.is_empty(), at, "{self} does not have {feature}");
        fail!(at, "{feature} needs {}, but the shader is {self}", ways.join(" or "))
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "GLSL {}{}.{:02}", if self.es { "ES " } else { "" }, self.version / 100, self.version % 100)
    }
}

pub fn stage_name(stage: Stage) -> &'static str {
    match stage {
        Stage::Vertex => "vertex shader",
        Stage::Geometry => "geometry shader",
        Stage::Fragment => "fragment shader",
    }
}
