//! Shaders have the versions and extensions of their context, and no others.

mod support;

use ferrogl_glsl as glsl;
use gl::{Api, Extension, Profile, Version};
use glsl::Options;
use ir::Stage::{self, Fragment, Vertex};

fn log(profile: Profile, stage: Stage, source: &str) -> String {
    support::compile(source, stage, &Options { profile, strict: false }).log
}

fn opengl(major: u8, minor: u8) -> Profile {
    Profile::offered(Api::Compatibility, Some(Version::new(major, minor))).unwrap()
}

#[test]
fn an_extension_can_be_required_exactly_if_it_is_advertised() {
    for profile in [Profile::compatibility(), Profile::core(), opengl(2, 1)] {
        for extension in Extension::all() {
            let log = log(profile, Vertex, &format!("#extension {extension} : require\n"));
            assert_eq!(log.is_empty(), profile.extensions.contains(extension), "{extension} in {profile}: {log}");
        }
    }
}

#[test]
fn an_extension_brings_its_macro_and_its_variables() {
    let source = "#extension GL_EXT_draw_instanced : enable\nint i = gl_InstanceID * GL_EXT_draw_instanced;";
    assert_eq!(log(Profile::compatibility(), Vertex, source), "");
    assert!(log(opengl(2, 0), Vertex, source).contains("`gl_InstanceID` needs GLSL 1.40, but"));
    let hidden = "#ifdef GL_ARB_shader_bit_encoding\n#error defined\n#endif";
    assert!(log(Profile::compatibility(), Vertex, hidden).contains("#error"));
    assert_eq!(log(opengl(2, 1), Vertex, hidden), "");
    assert!(log(opengl(2, 1), Vertex, "#extension all : warn\nint i = floatBitsToInt(1.0);").contains("needs"));
}

#[test]
fn a_lower_context_has_only_its_own_versions() {
    assert_eq!(log(opengl(2, 1), Vertex, "#version 120\n"), "");
    for version in [130, 100] {
        let expected = format!("0:1(2): error: version {version} is not supported; expected one of 110, 120\n");
        assert_eq!(log(opengl(2, 1), Vertex, &format!("#version {version}\n")), expected);
    }
    assert_eq!(log(opengl(3, 2), Vertex, "#version 150\n"), "");
    assert!(log(opengl(3, 2), Vertex, "#version 330\n").contains("not supported"));
}

#[test]
fn an_assembly_option_needs_its_extension() {
    let source = b"!!ARBfp1.0 OPTION ARB_fragment_coord_origin_upper_left; END";
    assert!(glsl::arb::compile(source, Fragment, &Profile::compatibility()).is_ok());
    assert!(glsl::arb::compile(source, Fragment, &opengl(2, 1)).is_err());
}
