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
    assert_fails(fragment(shader("", "mat4 a[2147483647];")), "limit of 65536 scalars");
    assert_fails(fragment(shader("uniform vec4 u[5000];", "x = u[int(x)].x;")), "limit of 16384 uniform components");
    assert_fails(
        fragment(shader("float a[65536], b[65536], c[99];", "int i = int(x); x = a[i] + b[i] + c[i];")),
        "indexed arrays",
    );
    assert_fails(fragment(vec![b' '; SOURCE_BYTES + 1]), "longer than the limit");
}
