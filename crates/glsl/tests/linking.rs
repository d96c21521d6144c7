//! What the linker accepts, where it puts things, and what it reports of them.

mod support;

use ferrogl_glsl as glsl;
use glsl::LinkOptions;
use ir::Stage::{Fragment, Geometry, Vertex};
use support::{assert_fails, build, build_with, fragment, outputs};

#[test]
fn shaders_of_one_stage_share_functions_and_globals() {
    let program = build(&[
        (
            Fragment,
            "float a[]; float g = 2.0; void fill(); void main() { fill(); gl_FragColor = vec4(a[0], g, 0, 0); }",
        ),
        (Fragment, "float a[]; float g; void fill() { a[3] = g; a[0] = a[3] + 1.0; }"),
    ]);
    assert_eq!(outputs(program.unwrap().stages[Fragment].as_ref().unwrap()), [3.0, 2.0, 0.0, 0.0]);
}

#[test]
fn stages_must_agree() {
    for (vertex, fragment, message) in [
        ("out vec3 v;", "in vec4 v;", "output as `vec3`"),
        ("flat out vec4 v;", "in vec4 v;", "interpolation"),
        ("", "in B { vec4 v; }; vec4 copy = v;", "not an output"),
        ("uniform int u;", "uniform float u;", "both as `int` and as `float`"),
        ("uniform B { int a; };", "uniform B { int b; };", "uniform block `B`"),
        ("out float v[129];", "in float v[129]; float copy = v[0];", "limit of 128 components"),
    ] {
        let [vertex, fragment] = [vertex, fragment].map(|text| format!("#version 150\n{text} void main() {{}}"));
        assert_fails(build(&[(Vertex, &vertex), (Fragment, &fragment)]), message);
    }
    let geometry = "#version 150\nlayout(lines) in; layout(points, max_vertices = 1) out; void main() {}";
    assert_fails(build(&[(Geometry, geometry)]), "needs a vertex shader");
}

#[test]
fn an_old_vertex_shader_may_leave_the_position_to_a_geometry_shader() {
    let vertex = (Vertex, "#version 130\nvoid main() {}");
    let geometry = "#version 150\nlayout(points) in; layout(points, max_vertices = 1) out; void main() {}";
    assert!(build(&[vertex, (Geometry, geometry)]).is_ok());
    assert_fails(build(&[vertex]), "must write `gl_Position`");
}

#[test]
fn a_varying_with_no_value_is_an_error_only_if_it_matters() {
    for (version, declaration, message) in [
        ("#version 120", "varying vec4 v;", "never writes"),
        ("#version 120", "", "not an output"),
        ("#version 100\nprecision highp float;", "", "not an output"),
    ] {
        let link = |body: &str| {
            let vertex = format!("{version}\n{declaration} void main() {{ gl_Position = vec4(0); }}");
            let fragment = format!(
                "{version}\nvarying vec4 v, wide[200]; const bool DEBUG = false; vec4 get() {{ return v; }}
                 void main() {{ gl_FragColor = vec4(1); {body} }}"
            );
            build(&[(Vertex, &vertex), (Fragment, &fragment)])
        };
        for dead in [
            "if (false) gl_FragColor = v;",
            "vec4 unused = v + wide[199];",
            "bool off = DEBUG; gl_FragColor = off ? get() : gl_FragColor;",
            "gl_FragColor = v; gl_FragColor = vec4(1);",
            "return; gl_FragColor = v;",
        ] {
            assert_eq!(outputs(link(dead).unwrap().stages[Fragment].as_ref().unwrap()), [1.0; 4], "{dead}");
        }
        for live in ["gl_FragColor.a = get().y;", "if (v.x > 0.0) discard;"] {
            assert_fails(link(live), message);
        }
    }
}

#[test]
fn from_version_130_an_undeclared_varying_reads_as_zero() {
    let fragment = "#version 130\nin vec4 v; void main() { gl_FragColor = v + 2.0; }";
    let program = build(&[(Vertex, "void main() { gl_Position = vec4(0); }"), (Fragment, fragment)]).unwrap();
    assert_eq!(outputs(program.stages[Fragment].as_ref().unwrap()), [2.0; 4]);
}

#[test]
fn the_log_lists_every_mismatch() {
    for storage in ["varying", "uniform"] {
        let vertex = format!("{storage} vec2 a, b; void main() {{ gl_Position = vec4(0); }}");
        let fragment = format!("{storage} vec3 a, b; void main() {{}}");
        let log = build(&[(Vertex, &vertex), (Fragment, &fragment)]).unwrap_err();
        assert!(log.contains("`a`") && log.contains("`b`") && log.lines().count() == 2, "{log}");
    }
}

#[test]
fn uniforms_are_listed_by_leaf_up_to_their_last_use() {
    let source = "#version 120\nstruct S { float f; vec2 v[2]; }; uniform S s[2];
                  uniform vec4 a[9], unused; uniform int kept = 7;
                  void main() { gl_FragColor = a[2] * s[1].f; }";
    let program = fragment(source).unwrap();
    let listed: Vec<_> =
        program.uniforms.iter().map(|uniform| (&*uniform.resource.name, uniform.resource.length)).collect();
    assert_eq!(
        listed,
        [("s[0].f", None), ("s[0].v", Some(2)), ("s[1].f", None), ("s[1].v", Some(2)), ("a", Some(3)), ("kept", None)]
    );
    let locations =
        ["s[1].v", "s[1].v[1]", "a[2]", "a[3]", "a[02]", "s", "kept[0]"].map(|name| program.uniform_location(name));
    assert_eq!(locations, [Some(4), Some(5), Some(8), None, None, None, None]);
    assert_eq!(program.words[program.locations[9].word as usize], 7);
}

#[test]
fn blocks_follow_std140() {
    let source = "#version 140\nstruct S { vec2 a; bool b; };
        layout(std140) uniform B { float f; vec3 v; float after; float array[2];
                                   layout(row_major) mat2x3 m; S s; ivec2 last; };
        void main() {}";
    let program = fragment(source).unwrap();
    let offsets: Vec<_> = program.uniforms.iter().map(|uniform| uniform.member.unwrap().offset).collect();
    assert_eq!((offsets, program.blocks[0].bytes), (vec![0, 16, 28, 32, 64, 112, 120, 128], 144));
}

#[test]
fn attributes_go_where_they_are_told_and_the_rest_fill_the_gaps() {
    let source = b"#version 330\nin vec4 any; in mat3 wide; in vec4 bound; layout(location = 1) in vec4 placed;
                   void main() { gl_Position = any * wide[0].x + bound + placed; }";
    let attribute_locations = [("bound".into(), 3), ("placed".into(), 9)].into_iter().collect();
    let program = build_with(&[(Vertex, source)], &LinkOptions { attribute_locations, ..Default::default() }).unwrap();
    assert_eq!(
        program.attributes.iter().map(|attribute| attribute.location.unwrap()).collect::<Vec<_>>(),
        [0, 4, 3, 1]
    );
}

#[test]
fn transform_feedback_names_elements_and_members() {
    let source = b"#version 150\nstruct S { float f; vec2 v[2]; }; out S s; out B { int i; } b;
                   void main() { gl_PointSize = 1.0; }";
    let link = |names: &[&str]| {
        let captured = names.iter().map(|name| name.to_string()).collect();
        build_with(&[(Vertex, source)], &LinkOptions { captured, ..Default::default() })
    };
    let program = link(&["s.v[1]", "gl_PointSize", "B.i"]).unwrap();
    let first = ir::slot::GENERIC;
    assert_eq!(program.feedback.unwrap().buffers, [[first + 3, first + 4, ir::slot::POINT_SIZE, first + 5]]);
    assert_fails(link(&["s"]), "not an output");
    assert_fails(link(&["s.v", "s.v[0]"]), "twice");
}
