//! Shaders at and past the compiler's limits, all on a small stack.

mod support;

use ferrogl_glsl as glsl;
use glsl::limits::{NESTING, PREPROCESSOR_NESTING, SOURCE_BYTES, TYPE_NESTING};
use support::{assert_fails, color, fragment};

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

fn shader(declarations: &str, body: &str) -> String {
    format!("#version 130\n{declarations}\nvoid main() {{ float x = 1.0; {body} gl_FragColor = vec4(x); }}")
}

fn nest(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), middle, &close.repeat(depth)].concat()
}

#[test]
fn nesting_works_up_to_its_limit_and_is_named_past_it() {
    on_small_stack(|| {
        let bodies: [fn(usize) -> String; 6] = [
            |depth| format!("x = {};", nest("(", "x", ")", depth)),
            |depth| format!("x = {};", nest("abs(", "x", ")", depth)),
            |depth| format!("x = {};", nest("x < 0.0 ? 0.0 : ", "x", "", depth)),
            |depth| format!("x = {};", nest("+ ", "x", "", depth)),
            |depth| nest("{", "", "}", depth),
            |depth| nest("if (x < 0.0) x = 0.0; else ", ";", "", depth),
        ];
        for body in bodies {
            assert_eq!(color(shader("", &body(NESTING - 4)))[0], 1.0);
            assert_fails(fragment(shader("", &body(50 * NESTING))), "limit of 2048");
        }
    });
}

#[test]
fn what_recurses_is_shallow() {
    on_small_stack(|| {
        let macros = |depth| shader("#define F(x) x", &format!("x = {};", nest("F(", "x", ")", depth)));
        let condition = |depth| shader(&format!("#if {}\n#endif", nest("(", "1", ")", depth)), "");
        let sizes = |depth| shader("", &format!("int a[{}];", nest("int[", "1", "](1)[0]", depth)));
        let structures = |depth| format!("{}\nvoid main() {{}}", nest("struct { ", "int a;", " } a;", depth));
        assert!(fragment(macros(PREPROCESSOR_NESTING)).and(fragment(condition(PREPROCESSOR_NESTING))).is_ok());
        assert!(fragment(sizes(TYPE_NESTING - 1)).and(fragment(structures(TYPE_NESTING))).is_ok());
        for (source, limit) in [(macros(999), 64), (condition(999), 64), (sizes(999), 16), (structures(999), 16)] {
            assert_fails(fragment(source), &format!("limit of {limit}"));
        }
    });
}

#[test]
fn length_alone_needs_no_stack() {
    on_small_stack(|| {
        assert_eq!(color(shader("", &format!("x = x{};", " + x".repeat(20_000))))[0], 20_001.0);
        let chain: String =
            (1..=5000).map(|n| format!("float f{n}(float x) {{ return f{}(x) + 1.0; }}\n", n - 1)).collect();
        assert_eq!(color(shader(&format!("float f0(float x) {{ return x; }}\n{chain}"), "x = f5000(x);"))[0], 5001.0);
    });
}

#[test]
fn explosions_fail_and_name_their_limit() {
    let macros: String = (1..64).map(|n| format!("#define M{n} M{0} M{0}\n", n - 1)).collect();
    assert_fails(fragment(shader(&format!("#define M0\n{macros}"), "M63;")), "macro expansion exceeds the limit");
    let calls: String = (1..99).map(|n| format!("void f{n}() {{ f{0}(); f{0}(); }}\n", n - 1)).collect();
    assert_fails(
        fragment(shader(&format!("void f0() {{}}\n{calls}"), "f98();")),
        "inlined, the shader exceeds the limit",
    );
    assert_fails(fragment(shader("", "mat4 a[2147483647]; x = a[9][0].x;")), "limit of 1048576 scalars");
    let doubled: String = (1..16).map(|n| format!("struct S{n} {{ S{} a, b, c; }};", n - 1)).collect();
    assert_fails(fragment(shader(&format!("struct S0 {{ int i; }}; {doubled}"), "")), "limit of 65536 nested members");
    assert_fails(fragment(shader("uniform vec4 u[5000];", "x = u[int(x)].x;")), "limit of 16384 uniform components");
    assert_fails(
        fragment(shader("float a[65536], b[65536], c[99];", "int i = int(x); x = a[i] + b[i] + c[i];")),
        "indexed arrays",
    );
    assert_fails(fragment(vec![b' '; SOURCE_BYTES + 1]), "longer than the limit");
}

const HUGE: &str = "struct Vertex { uint a, b, c, d; };
    struct Buffer { uvec4 command; Vertex vertices[64 * 8192 - 1]; };
    struct Absurd { Buffer buffers[2147483647]; mat4 more[2147483647]; float last; };";

#[test]
fn what_is_only_declared_may_have_any_size() {
    for (declarations, body) in [
        ("", ""),
        ("Absurd global; uniform Absurd unread; in vec4 unsupplied[99999999];", "Absurd local;"),
        ("Absurd never_called(Absurd a) { Absurd b = a; b.last = b.buffers[99999].command.x; return b; }", ""),
        ("Absurd a;", "if (false) a.last = 2.0; "),
        ("#extension GL_ARB_uniform_buffer_object : enable\nlayout(packed) uniform B { Absurd member; };", ""),
    ] {
        assert_eq!(color(shader(&format!("{HUGE}\n{declarations}"), body))[0], 1.0, "{declarations}");
    }
}

#[test]
fn a_large_variable_counts_as_far_as_it_is_used() {
    assert_eq!(color(shader("struct U { vec4 v[65535]; };", "U u; u.v[65534].y = 3.0; x = u.v[65534].y;"))[0], 3.0);
    let program = fragment(shader("uniform vec4 u[100000000];", "x = u[2].x;")).unwrap();
    assert_eq!((program.uniforms[0].resource.length, program.words.len()), (Some(3), 12));
}

#[test]
fn no_use_of_a_huge_type_takes_room_in_proportion() {
    let with = |declarations: &str, body: &str| fragment(shader(&format!("{HUGE}\n{declarations}"), body));
    assert_fails(with("Absurd a;", "x = a.last;"), "limit of 1048576 scalars");
    assert_fails(with("uniform Absurd a;", "x = a.last;"), "uniform components");

    assert_fails(with("", "x = float[2147483647](1.0)[0];"), "takes 2147483647 arguments");
    assert_fails(with("in mat4 m[2147483647];", "x = m[0][0].x;"), "scalars");
    let block = "#extension GL_ARB_uniform_buffer_object : enable\nuniform B { Absurd a, b, c, d, e; };";
    assert_fails(with(block, ""), "limit of 65536 bytes");
    let build = |vertex: &str, captured: &[&str]| {
        let vertex = format!("#version 150\nstruct S {{ mat4 m; }}; {vertex}");
        let bindings =
            glsl::LinkOptions { captured: captured.iter().map(|&name| name.into()).collect(), ..Default::default() };
        support::build_with(&[(ir::Stage::Vertex, vertex.as_bytes())], &bindings)
    };
    assert_fails(build("in mat4 a[1073741824]; void main() { gl_Position = a[0][0]; }", &[]), "locations");
    assert_fails(build("out S s[2147483647]; void main() {}", &["s[0].m"]), "can record");
}
