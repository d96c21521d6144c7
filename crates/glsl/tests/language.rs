//! What shaders mean, and what the compiler says of those that mean nothing.

mod support;

use ir::Stage;
use support::{assert_fails, color, compile, fragment, lenient};

fn result(declarations: &str, body: &str) -> [f32; 4] {
    color(format!("#version 330\nout vec4 o;\n{declarations}\nvoid main() {{ {body} }}"))
}

#[test]
fn operators_bind_and_associate_as_in_c() {
    let body = "int a = 7, b; b = a -= 2;
                o = vec4(1 + 2 * 3 - 8 / 2 / 2, 1 << 2 + 1 | 1, false ? 1 : true ? 2 : 3, (a, -b % 3));";
    assert_eq!(result("", body), [5.0, 9.0, 2.0, -2.0]);
}

#[test]
fn side_effects_happen_once_in_order_and_only_if_reached() {
    let declarations =
        "int n = 0; bool count() { n++; return true; } float pair(int a, int b) { return 10.0 * a + b; }";
    let body = "bool t = true; t || count(); !t && count(); t && count(); t ? count() : count();
                int i = 1, v[3] = int[](0, 0, 0); v[i++] += 5; o = vec4(n, pair(i, ++i), v[1], t ? 1 : 2.5);";
    assert_eq!(result(declarations, body), [2.0, 23.0, 5.0, 1.0]);
}

#[test]
fn parameters_are_copied_in_and_out() {
    let declarations =
        "float g = 1.0; float f(float a, inout vec2 b, out int c) { g = 9.0; b.x += a; c = 4; return a; }";
    assert_eq!(result(declarations, "o = vec4(0, 2, 0, 0); o.w = f(g, o.yx, o.z);"), [0.0, 3.0, 4.0, 1.0]);
}

#[test]
fn jumps_leave_the_right_construct() {
    let declarations = "int first(int n) { for (int i = 0; ; i++) if (i * i > n) return i; }";
    let body = "o = vec4(0);
        for (int i = 0; i < 5; i++) {
            switch (i) { case 0: continue; default: o.x++; case 2: o.y++; break; case 4: o.z++; }
        }
        do { o.w++; continue; } while (o.w < first(10));";
    assert_eq!(result(declarations, body), [2.0, 3.0, 1.0, 4.0]);
}

#[test]
fn indices_reach_through_structures_matrices_and_swizzles() {
    let declarations = "struct S { float pad; mat2 m[2]; };";
    let body = "S s[2]; int i = 1, j = 0; s[i].m[i][j].yx[j] = 7.0; s[j].m[j] = inverse(mat2(2, 0, 2, 4));
                o = vec4(s[1].m[1][0], s[0].m[0] * vec2(4, 4));";
    assert_eq!(result(declarations, body), [0.0, 7.0, 1.0, 1.0]);
}

#[test]
fn an_index_out_of_range_stays_within_its_array() {
    assert_eq!(
        result("", "float a[2] = float[](1, 2), b = 3.0; int i = -5; a[i] = 8.0; o = vec4(a[0], a[1], b, a[i]);"),
        [1.0, 8.0, 3.0, 8.0]
    );
}

#[test]
fn min_and_max_drop_a_nan_on_either_side() {
    let body = "float nan = 0.0 / 0.0, x = 2.0; o = vec4(min(x, nan), min(nan, x), max(x, nan), max(nan, x));";
    assert_eq!(result("", body), [2.0; 4]);
}

#[test]
fn composed_functions_are_accurate() {
    type Case = (&'static str, fn(f64) -> f64, f32);
    let cases: [Case; 7] = [
        ("asin", f64::asin, 1.0),
        ("acos", f64::acos, 1.0),
        ("atan", f64::atan, 50.0),
        ("sinh", f64::sinh, 4.0),
        ("tanh", f64::tanh, 100.0),
        ("asinh", f64::asinh, 50.0),
        ("atanh", f64::atanh, 0.99),
    ];
    for (name, exact, range) in cases {
        for x in (-40..=40).map(|step| range * (step as f32 / 40.0).powi(3)) {
            let got = f64::from(result("", &format!("o = vec4({name}({x:e}));"))[0]);
            let wanted = exact(x.into());
            assert!((got - wanted).abs() <= 2e-6 * wanted.abs(), "{name}({x}) is {got}, not {wanted}");
        }
    }
}

#[test]
fn macros_expand_as_in_cpp() {
    let declarations = "#define JOIN(a, b) a##b\n#define TWICE(f, x) f(f(x))\n#define NEXT(x) (x + 1)\n\
        #define self self\n\
        #if defined(NEXT) && !defined NONE && (0 && 1 / 0) == 0\nconst int self = 5;\n#elif 1 / 0\n#endif\n#line 40";
    assert_eq!(result(declarations, "o = vec4(JOIN(1, 2), TWICE(NEXT,\n1), self, __LINE__);"), [12.0, 3.0, 5.0, 41.0]);
}

#[test]
fn source_is_taken_as_editors_save_it() {
    for ending in ["\n", "\r\n", "\r"] {
        let lines =
            ["#version 110", "#define ONE \\", "1.0f", "void main() { gl_FragColor = vec4(ONE, __LINE__, 0, 0); };"];
        let source = [b"\xef\xbb\xbf/* \xff\xfe */", lines.join(ending).as_bytes(), b" // caf\xe9"].concat();
        assert_eq!(color(source), [1.0, 4.0, 0.0, 0.0], "{ending:?}");
    }
}

#[test]
fn a_byte_order_mark_may_follow_the_programs_own_first_lines() {
    assert_eq!(color("#version 120\n\u{feff}#define ONE 1\nvoid main() { gl_FragColor = vec4(ONE); }"), [1.0; 4]);
}

#[test]
fn a_wide_encoding_is_named() {
    let log = |bytes: &[u8]| compile(bytes, Stage::Fragment, &lenient()).log;
    for text in ["\u{feff}#version 330\n", "#version 330\n", "\r\n// Caf\u{e9}"] {
        let encodings: [(&str, Vec<u8>); 4] = [
            ("UTF-16LE", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            ("UTF-16BE", text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            ("UTF-32LE", text.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect()),
            ("UTF-32BE", text.chars().flat_map(|it| u32::from(it).to_be_bytes()).collect()),
        ];
        for (name, bytes) in encodings {
            assert_eq!(log(&bytes), format!("0:1(1): error: the source is {name}; expected UTF-8 or ASCII\n"));
        }
    }
    // Given with no length, it ends at its first zero byte.
    for cut in [&b"\xff\xfe#"[..], b"\xfe\xff", b"#version 330\n\xff\xfe/", b"#"] {
        assert!(log(cut).contains("UTF-16"), "{cut:?}");
    }
    assert!(log(b"// cut\0\nvoid main() {}").starts_with("0:1(7): warning: a NUL ends"));
    assert_eq!(log(b"void main() {}\0junk"), "");
    assert!(log("float\u{a0}x;".as_bytes()).contains("the character `U+00A0`"));
}

#[test]
fn rare_forms_that_the_grammar_allows_compile() {
    assert_eq!(result("#undef __VERSION__\n#ifdef __VERSION__\n#error\n#endif", "int, a = 3; o = vec4(a);"), [3.0; 4]);
    assert_fails(fragment("#version 100\n#undef __VERSION__"), "built in");
    assert_fails(fragment("#define __LINE__ 1"), "built in");
}

#[test]
fn logs_say_where_what_and_what_was_expected() {
    for (source, log) in [
        ("void main() {\n  float x = 1.0\n}", "0:3(1): error: syntax error: expected `;`, not `}`\n"),
        ("void main() { y = 1; }", "0:1(15): error: `y` is not declared\n"),
        ("float x = 1;", "0:1(11): error: the initializer of `x` must be `float`, not `int`\n"),
        (
            "#line 9 3\nint x = 1 % 2;",
            "3:10(11): error: the operator `%` needs GLSL 1.30, but the shader is GLSL 1.10\n",
        ),
        (
            "vec3 x = cross(1.0);",
            "0:1(10): error: no overload matches `cross(float)`; expected one of `cross(vec3, vec3)`\n",
        ),
        ("#version 150\nvec4 x = gl_Color;", "0:2(10): error: `gl_Color` needs the compatibility profile\n"),
        ("float x = 1.0f;", "0:1(11): warning: the suffix of `1.0f` is not part of GLSL 1.10\n"),
    ] {
        assert_eq!(compile(source, Stage::Fragment, &lenient()).log, log);
    }
}

#[test]
fn invalid_shaders_are_refused() {
    for (source, message) in [
        ("uniform float u; void main() { u = 1.0; }", "uniform `u` is read-only"),
        ("void main() { vec2 v; v.xx = v; }", "repeats a component"),
        ("void main() { float a[2]; a[2]; }", "must be below 2"),
        ("void main() { break; }", "within a loop"),
        ("#version 130\nin int i;", "must be `flat`"),
        ("#version 100\nfloat x;", "needs a precision"),
        ("#version 460", "not supported"),
        ("void f(); void main() { f(); }", "no shader defines it"),
        ("void f() { f(); } void main() {}", "recursive"),
        ("void main() { gl_FragColor = gl_FragData[0] = vec4(0); }", "writes both"),
    ] {
        assert_fails(fragment(source), message);
    }
}

/// Cutting a shader short or dropping one byte reaches most error paths.
#[test]
fn no_damage_to_a_shader_panics() {
    let source = b"#version 150\n#define F(x) x##u\nstruct S { vec2 v[2]; };\n\
        uniform B { layout(row_major) mat2x3 m; S s; } b[2];\n\
        uniform sampler2DShadow t; flat in ivec2 i; out vec4 o; float a[];\n\
        float f(inout int n) { switch (n) { case 1: return 1.; default: n += int(F(2)); } return modf(a[1], a[0]); }\n\
        void main() { for (int n = 0; n < 3 && f(n) > .5; ++n)\n\
        o.zy[n] = i.x > 0 ? b[1].m[n][i.y] : texture(t, vec3(b[0].s.v[n], 1)); }";
    assert!(fragment(source).is_ok());
    for at in 0..source.len() {
        _ = fragment(&source[..at]);
        _ = fragment([&source[..at], &source[at + 1..]].concat());
    }
}
