//! The versions and extensions of the language, and the gates by which tables say which of them have a feature.
//!
//! A shader's language is itself a [`Profile`]: `#version 120` is the compatibility profile of OpenGL 2.1, with the
//! extensions that `#extension` has enabled. So [`gl::Gate`] decides for a shader as it does for a context.

use std::fmt;

use gl::{Api, Extension, Extensions, Profile, Version};
use ir::Stage;

use crate::Options;
use crate::log::{Location, Result, STRICT_NOTE, fail, require};

/// Every published version, as `#version` spells it. The context's version decides which are offered.
const DESKTOP_VERSIONS: &[u16] = &[110, 120, 130, 140, 150, 330, 400, 410, 420, 430, 440, 450, 460];
const ES_VERSIONS: &[u16] = &[100, 300, 310, 320];

/// Stands for the first version of a feature that a language never got.
pub const NEVER: u16 = u16::MAX;

/// The extensions that have a part in the language, and so a macro of their name. `#extension` takes every extension
/// of the context, but a macro for the others would send shaders down `#ifdef` branches that no other driver takes.
const LANGUAGE_EXTENSIONS: Extensions = Extensions::NONE
    .with(Extension::ARB_compatibility)
    .with(Extension::ARB_draw_buffers)
    .with(Extension::ARB_draw_instanced)
    .with(Extension::ARB_explicit_attrib_location)
    .with(Extension::ARB_fragment_coord_conventions)
    .with(Extension::ARB_shader_bit_encoding)
    .with(Extension::ARB_shader_texture_lod)
    .with(Extension::ARB_texture_multisample)
    .with(Extension::ARB_texture_rectangle)
    .with(Extension::ARB_uniform_buffer_object)
    .with(Extension::EXT_draw_instanced)
    .with(Extension::EXT_texture_array);

/// The version of OpenGL, or of OpenGL ES, that brought a version of the language.
const fn api_version(language_version: u16) -> Version {
    match language_version {
        ..=110 => Version::new(2, 0),
        120 => Version::new(2, 1),
        130 => Version::new(3, 0),
        140 => Version::new(3, 1),
        150 => Version::new(3, 2),
        number => Version::new((number / 100) as u8, (number / 10 % 10) as u8),
    }
}

/// Says which dialects have a feature.
#[derive(Clone, Copy, Debug)]
pub struct Gate {
    /// The languages whose specifications have it.
    specified: gl::Gate,
    /// The further ones in which it is accepted, unless the compiler is strict.
    tolerated: gl::Gate,
    /// One [`stage_bit`] for each stage that has it.
    stages: u8,
}

const fn stage_bit(stage: Stage) -> u8 {
    1 << stage as u8
}

impl Gate {
    pub const NOWHERE: Gate = Gate::new(gl::Gate::NEVER);
    pub const ALWAYS: Gate = Gate::since(110, 100);
    pub const DESKTOP: Gate = Gate::since(110, NEVER);
    /// The built-in variables and functions of fixed function, which the core profile removed.
    pub const LEGACY: Gate = Gate::new(gl::Gate::COMPATIBILITY).or(Extension::ARB_compatibility);
    /// `attribute`, `varying`, `gl_FragColor` and `texture2D`, which some drivers refuse in the core profile.
    pub const DEPRECATED: Gate = Gate::LEGACY.or_es(100).tolerated_in(Gate::DESKTOP);
    pub const V120: Gate = Gate::since(120, 300);
    pub const V130: Gate = Gate::since(130, 300);
    pub const V140: Gate = Gate::since(140, 300);
    pub const V150: Gate = Gate::since(150, 320);

    const fn new(specified: gl::Gate) -> Gate {
        Gate { specified, tolerated: gl::Gate::NEVER, stages: u8::MAX }
    }

    /// From these versions of GLSL and of GLSL ES on. Either may be [`NEVER`].
    pub const fn since(desktop: u16, es: u16) -> Gate {
        let first = api_version(desktop);
        let specified =
            if desktop == NEVER { gl::Gate::NEVER } else { gl::Gate::desktop(first.major(), first.minor()) };
        if es == NEVER { Gate::new(specified) } else { Gate::new(specified).or_es(es) }
    }

    const fn or_es(self, version: u16) -> Gate {
        let first = api_version(version);
        Gate { specified: self.specified.since(Api::Es2, first.major(), first.minor()), ..self }
    }

    pub const fn extension(extension: Extension) -> Gate {
        Gate::NOWHERE.or(extension)
    }

    pub const fn or(self, extension: Extension) -> Gate {
        debug_assert!(LANGUAGE_EXTENSIONS.contains(extension), "add the extension to LANGUAGE_EXTENSIONS");
        Gate { specified: self.specified.or(extension), ..self }
    }

    /// Makes the feature a leniency in the languages of `wider` that lack it.
    pub const fn tolerated_in(self, wider: Gate) -> Gate {
        Gate { tolerated: wider.specified, ..self }
    }

    pub const fn only(self, stage: Stage) -> Gate {
        Gate { stages: stage_bit(stage), ..self }
    }

    pub const fn except(self, stage: Stage) -> Gate {
        Gate { stages: self.stages & !stage_bit(stage), ..self }
    }

    fn has_stage(&self, stage: Stage) -> bool {
        self.stages & stage_bit(stage) != 0
    }
}

/// The language that one shader is written in.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub stage: Stage,
    /// As `#version` spells it, such as 330.
    pub version: u16,
    /// `#pragma STDGL invariant(all)`.
    pub all_invariant: bool,
    /// As [`Options::strict`].
    pub strict: bool,
    /// What the shader has chosen with `#version` and `#extension`.
    language: Profile,
    /// What it may choose from.
    context: Profile,
}

impl Dialect {
    /// The language of a shader with no `#version`.
    pub fn new(stage: Stage, options: &Options) -> Dialect {
        let context = options.profile;
        let (api, version) = if context.api.is_es() { (Api::Es2, 100) } else { (Api::Compatibility, 110) };
        let mut language = Profile { api, version: api_version(version), extensions: Extensions::NONE };
        // Rectangle textures need no directive, as their specification says.
        if context.extensions.contains(Extension::ARB_texture_rectangle) {
            language.extensions = language.extensions.with(Extension::ARB_texture_rectangle);
        }
        Dialect { stage, version, all_invariant: false, strict: options.strict, language, context }
    }

    pub fn is_es(&self) -> bool {
        self.language.api.is_es()
    }

    /// Whether the version and its profile have the fixed-function variables.
    pub fn is_compatibility(&self) -> bool {
        self.language.api == Api::Compatibility
    }

    /// The versions of GLSL, or of GLSL ES, that the context takes.
    fn offered_versions(&self, es: bool) -> impl Iterator<Item = u16> {
        let newest = match (es, self.context.api.is_es()) {
            (false, false) | (true, true) => self.context.glsl_version(),
            (true, false) if self.context.extensions.contains(Extension::ARB_ES2_compatibility) => 100,
            _ => 0,
        };
        published_versions(es).filter(move |&version| version <= newest)
    }

    /// Obeys `#version NUMBER PROFILE` (section 3.3 of GLSL 3.30).
    pub fn set_version(&mut self, number: i64, profile: Option<&str>, at: Location) -> Result<()> {
        let es = number == 100 || profile == Some("es");
        let Some(version) = self.offered_versions(es).find(|&version| i64::from(version) == number) else {
            let offered = self.offered_versions(false).chain(self.offered_versions(true));
            let offered: Vec<String> = offered.map(|version| version.to_string()).collect();
            let suffix = if es && number != 100 { " es" } else { "" };
            fail!(at, "version {number}{suffix} is not supported; expected one of {}", offered.join(", "));
        };
        let in_compatibility_context = self.context.api == Api::Compatibility;
        let api = match profile {
            Some(profile) if version < 150 => {
                fail!(at, "`{profile}` follows the version, but {} has no profiles", version_name(version, es))
            }
            _ if es => Api::Es2,
            // GLSL 1.40 has fixed function only through `ARB_compatibility`, and no word to ask for it.
            None if version < 140 || version == 140 && in_compatibility_context => Api::Compatibility,
            None | Some("core") => Api::Core,
            Some("compatibility") => {
                require!(in_compatibility_context, at, "the compatibility profile needs a compatibility context");
                Api::Compatibility
            }
            Some(profile) => fail!(at, "`{profile}` is not a profile; expected `core` or `compatibility`"),
        };
        let extensions = if es { Extensions::NONE } else { self.language.extensions };
        self.version = version;
        self.language = Profile { api, version: api_version(version), extensions };
        Ok(())
    }

    /// The extensions that `#extension` may name. Those of desktop OpenGL are not for GLSL ES.
    fn offered_extensions(&self) -> Extensions {
        if self.is_es() == self.context.api.is_es() { self.context.extensions } else { Extensions::NONE }
    }

    /// The extension of this name, if a shader may enable it.
    pub fn offers(&self, name: &str) -> Option<Extension> {
        Extension::from_name(name).filter(|&extension| self.offered_extensions().contains(extension))
    }

    pub fn has_extension_macro(&self, name: &str) -> bool {
        self.offers(name).is_some_and(|extension| LANGUAGE_EXTENSIONS.contains(extension))
    }

    pub fn set_extension(&mut self, extension: Extension, enabled: bool) {
        let others = self.language.extensions.without(extension);
        self.language.extensions = if enabled { others.with(extension) } else { others };
    }

    pub fn set_all_extensions(&mut self, enabled: bool) {
        self.language.extensions = if enabled { self.offered_extensions() } else { Extensions::NONE };
    }

    pub fn has(&self, gate: Gate) -> bool {
        gate.has_stage(self.stage)
            && (self.language.has(&gate.specified) || !self.strict && self.language.has(&gate.tolerated))
    }

    /// Fails with a message that says what would provide `feature`.
    pub fn require(&self, gate: Gate, at: Location, feature: impl fmt::Display) -> Result<()> {
        if self.has(gate) { Ok(()) } else { self.refuse(gate, at, &feature) }
    }

    /// The error for a feature that this dialect lacks. It tries each change to the shader's directives in turn.
    #[cold]
    pub fn refuse<T>(&self, gate: Gate, at: Location, feature: &dyn fmt::Display) -> Result<T> {
        require!(gate.has_stage(self.stage), at, "a {} cannot use {feature}", stage_name(self.stage));
        let note = if self.language.has(&gate.tolerated) { STRICT_NOTE } else { "" };
        let admits = |changed: Profile| changed.has(&gate.specified);
        let language = self.language;
        if language.api == Api::Core && admits(Profile { api: Api::Compatibility, ..language }) {
            fail!(at, "{feature} needs the compatibility profile{note}");
        }
        let first_version = published_versions(self.is_es())
            .find(|&version| admits(Profile { version: api_version(version), ..language }))
            .map(|version| version_name(version, self.is_es()));
        let extensions = (self.offered_extensions().iter())
            .filter(|&extension| admits(Profile { extensions: Extensions::NONE.with(extension), ..language }))
            .map(|extension| extension.to_string());
        let ways: Vec<String> = first_version.into_iter().chain(extensions).collect();
        require!(!ways.is_empty(), at, "{self} does not have {feature}{note}");
        fail!(at, "{feature} needs {}, but the shader is {self}{note}", ways.join(" or "))
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&version_name(self.version, self.is_es()))
    }
}

fn published_versions(es: bool) -> impl Iterator<Item = u16> {
    if es { ES_VERSIONS } else { DESKTOP_VERSIONS }.iter().copied()
}

/// Such as "GLSL 3.30" or "GLSL ES 1.00".
fn version_name(version: u16, es: bool) -> String {
    let language = if es { "GLSL ES" } else { "GLSL" };
    format!("{language} {}.{:02}", version / 100, version % 100)
}

pub fn stage_name(stage: Stage) -> &'static str {
    match stage {
        Stage::Vertex => "vertex shader",
        Stage::Geometry => "geometry shader",
        Stage::Fragment => "fragment shader",
    }
}
