//! Each leniency is accepted by default, and is an error to a strict compiler.

mod support;

use ferrogl_glsl as glsl;
use glsl::{Options, Program};
use ir::Stage::{self, Fragment, Vertex};
use support::{assert_fails, build_in, lenient};

fn build(strict: bool, shaders: &[(Stage, &str)]) -> Result<Program, String> {
    let shaders: Vec<_> = shaders.iter().map(|&(stage, source)| (stage, source.as_bytes())).collect();
    build_in(&Options { strict, ..lenient() }, &shaders, &Default::default())
}

#[track_caller]
fn assert_is_leniency(shaders: &[(Stage, &str)], message: &str) {
    build(false, shaders).unwrap_or_else(|log| panic!("{shaders:?}: {log}"));
    assert_fails(build(true, shaders), message);
}

#[test]
fn leniencies_of_the_compiler() {
    for (declarations, message) in [
        ("\u{feff}", "0:1(1): error: GLSL 1.10 does not have a byte-order mark (strict mode)"),
        ("\r\n\r// caf\u{e9}", "0:3(7): error: a character outside ASCII"),
        ("#if 0\ndon't\n#endif", "the character `'`"),
        ("float \\\nx;", "joins lines"),
        ("#define J(a, b) a##b", "`##` needs GLSL 1.30"),
        ("#define A (1 - 2)\n#define A (1- 2)", "other spacing"),
        ("#if 1\n#else x\n#endif", "`#else` line"),
        ("#if 1\n#endif x", "`#endif` line"),
        ("#ifdef A B\n#endif", "`#ifdef` line"),
        ("#ifndef A B\n#endif", "`#ifndef` line"),
        ("float x;\n#extension all : warn", "before the first declaration"),
        ("void f() {};", "`;` with no declaration"),
        ("float x = 1.0f;", "suffix"),
        ("int i = 4294967296;", "32 bits"),
        ("float a__b;", "reserved"),
        ("int i = abs(1);", "no overload"),
        ("#version 120\nint i = max(1, 2);", "must be `int`, not `float`"),
        ("vec2 p = gl_PointCoord;", "needs GLSL 1.20"),
        ("#version 150\nvarying float v;", "needs the compatibility profile (strict mode)"),
        ("#version 150\nvoid f() { gl_FragColor = vec4(0); }", "`gl_FragColor` needs"),
        ("#version 150\nvoid f() { gl_FragData[0] = vec4(0); }", "`gl_FragData` needs"),
        ("#version 150\nuniform sampler2D s; vec4 c = texture2D(s, vec2(0));", "`texture2D` needs"),
        (
            "#version 330\nstruct L { sampler2D m; }; uniform L l[2];
             vec4 f(int i) { return texture(l[i].m, vec2(0)); }",
            "sampler index",
        ),
        ("int missing(); int f() { if (false) return missing(); return 0; } int i = f();", "no shader defines"),
    ] {
        assert_is_leniency(&[(Fragment, &format!("{declarations}\nvoid main() {{}}"))], message);
    }
    assert_is_leniency(&[(Vertex, "#version 150\nattribute float a; void main() {}")], "`attribute`");
    assert_is_leniency(&[(Fragment, "void main() {}\0")], "NUL");
}

#[test]
fn leniencies_of_the_linker() {
    for (version, vertex, fragment, message) in [
        (150, "uniform B { int i; };", "uniform B { int i; } b;", "instance name in only one"),
        (120, "varying float v;", "varying float v; float unused = v;", "never writes"),
        (120, "", "varying float v; float unused = v;", "not an output"),
        (330, "", "in float v; float never_called() { return v; }", "not an output"),
    ] {
        let vertex = format!("#version {version}\n{vertex} void main() {{ gl_Position = vec4(0); }}");
        let fragment = format!("#version {version}\n{fragment} void main() {{}}");
        assert_is_leniency(&[(Vertex, &vertex), (Fragment, &fragment)], message);
    }
}

#[test]
fn what_the_specifications_allow_stays_allowed() {
    for declarations in [
        "#version 130\r\n#define J(a, b) a##b\r#define __MINE__ 1\nfloat x = 1.0f; int i = abs(1); // it's \"fine\"",
        "#define A(x) (x  - 2)\n#define A( x )(x /* */ - 2)",
        "#version 120\nfloat x = abs(1);",
        "#version 150 compatibility\nvarying float v; void f() { gl_FragColor = vec4(0); }",
        "#version 100\nvarying lowp vec2 v; uniform sampler2D s; void f() { gl_FragColor = texture2D(s, v); }",
    ] {
        build(true, &[(Fragment, &format!("{declarations}\nvoid main() {{}}"))]).unwrap_or_else(|log| panic!("{log}"));
    }
}
