//! ARB assembly programs.

mod support;

use ferrogl_glsl as glsl;
use ir::Stage::{Fragment, Vertex};

#[test]
fn masks_swizzles_and_relative_addresses() {
    let source = b"!!ARBvp1.0 # a comment
        PARAM table[] = { {1, 2}, 3, {4, 5, 6, 7} }; TEMP t; ADDRESS a;
        ARL a.x, {1.9}.x; MOV t, table[a.x + 1].wzyx; MAD t.xz, -t, 2, table[0].y;
        SWZ result.position, t, x, -z, 1, w;
        END and then anything \xff";
    let program = glsl::arb::compile(source, Vertex, &gl::Profile::compatibility()).unwrap();
    assert_eq!(support::outputs(&program.code), [-12.0, 8.0, 1.0, 4.0]);
    assert_eq!((program.usage.instructions, program.usage.temporaries), (4, 1));
}

#[test]
fn lighting_and_saturation() {
    let source = b"!!ARBfp1.0 TEMP t; LIT t, {2, 0.5, 0, 2}; MOV_SAT result.color, t.gbar; END";
    assert_eq!(
        support::outputs(&glsl::arb::compile(source, Fragment, &gl::Profile::compatibility()).unwrap().code),
        [1.0, 0.25, 1.0, 1.0]
    );
}

#[test]
fn an_error_has_its_position() {
    for (source, stage, culprit) in [
        ("!!ARBfp1.0 END", Vertex, "!!"),
        ("!!ARBvp1.0 TEMP t; MOV t.yx, t; END", Vertex, "yx"),
        ("!!ARBvp1.0 TEMP t; SIN t, t.x; END", Vertex, "SIN"),
        ("!!ARBvp1.0 TEMP t; ADD t, vertex.normal, vertex.attrib[2]; END", Vertex, "vertex.attrib"),
        ("!!ARBfp1.0 TEMP t; TEX t, t, texture, 2D; TEX t, t, texture[0], CUBE; END", Fragment, "CUBE"),
        ("!!ARBfp1.0 OPTION ARB_fog_exp; OPTION ARB_fog_linear; END", Fragment, "ARB_fog_linear"),
    ] {
        let error = glsl::arb::compile(source.as_bytes(), stage, &gl::Profile::compatibility()).unwrap_err();
        assert_eq!(Some(error.position), source.find(culprit), "{}", error.message);
    }
}
