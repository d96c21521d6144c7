//! Info logs of shaders with several errors: each mistake gets one line, and nothing else gets any.

mod support;

use support::fragment;

/// Lines of the source that end in `//!` must be the lines that have errors, one each.
#[track_caller]
fn assert_marked_lines_fail(source: &str) {
    let log = fragment(source).unwrap_err();
    let line_of = |entry: &str| entry[2..entry.find('(').unwrap()].parse::<usize>().unwrap();
    let reported: Vec<usize> = log.lines().map(line_of).collect();
    let marked: Vec<usize> =
        (1..).zip(source.lines()).filter(|(_, line)| line.ends_with("//!")).map(|(n, _)| n).collect();
    assert_eq!(reported, marked, "{log}");
}

#[test]
fn checking_goes_on_in_every_kind_of_statement() {
    assert_marked_lines_fail(
        "#version 130
        float f(int n) {
            if (n) { //!
                n = 1.5; //!
            } else n = true; //!
            for (int i = 0; i < missing(n); i++) { //!
                if (i == 2) continue;
                i.x = 0; //!
            }
            do n--; while (n); //!
            switch (1.5) { //!
            case 0: break;
            case n: n++; //!
            default: n = vec2(n); //!
            }
            while (n > 0 { break; } //!
            return n; //!
        }
        int g() {} //!
        void main() { break; } //!",
    );
}

#[test]
fn one_mistake_is_reported_once() {
    assert_marked_lines_fail(
        "#version 130
        struct S { vec5 v; float w; }; //!
        uniform S s, t;
        float f(flaot x) { return x; } //!
        const int N = 1.5; //!
        void main() {
            float a[N], b = f(s.w) + t.w;
            vec3 c = 1.0, d; //!
            d = c * b * a[0];
            c.w = 0.0; //!
            y = 1; //!
            y++;
        }",
    );
}

#[test]
fn a_missing_semicolon_or_bracket_loses_no_later_error() {
    assert_marked_lines_fail(
        "uniform float u
        uniform int i; //!
        void main() {
            float x = u
            float y = x; //!
            y = i; //!
            x = max(x, (y; //!
            x = ; //!
        }
        } //!
        int late = 1.0; //!",
    );
}

#[test]
fn the_preprocessor_goes_on_too() {
    assert_marked_lines_fail(
        "#error first //!
        #if 1 + //!
        #error skipped
        #else
        #error skipped
        #endif
        #include <x> //!
        #extension GL_NO_such : require //!
        what is left is not parsed",
    );
}

#[test]
fn the_log_ends_after_a_hundred_errors() {
    let log = fragment(format!("void main() {{ {} }}", "1 = 2;".repeat(5000))).unwrap_err();
    assert_eq!(log.lines().count(), 101);
    assert!(log.ends_with("more than 100 errors; stopping\n"), "{log}");
}

/// Errors that get no line do not count towards the hundred, so there can be any number of them.
#[test]
fn silent_errors_take_time_in_proportion() {
    let log = fragment(format!("#version 120\nvoid main() {{ {} }}", "float[y;".repeat(50_000))).unwrap_err();
    assert_eq!(log.lines().count(), 1);
}

/// With a few tokens replaced, recovery must end, and a failure must have its line.
#[test]
fn a_damaged_shader_always_says_why_it_failed() {
    let source = "struct S { int n ; } ; int f ( S s ) { switch ( s . n ) { case 1 : return 1 ; default : break ; } \
        for ( int i = 0 ; i < 2 ; i ++ ) if ( i > 0 ) { do i ++ ; while ( false ) ; } else continue ; return 0 ; } \
        void main ( ) { f ( S ( 1 ) ) ; }";
    let tokens: Vec<&str> = source.split(' ').collect();
    let junk = ["", "{", "}", "(", ")", ";", "if", "do", "else", "case", "switch", "x", "struct", "\n"];
    let mut seed = 1_usize;
    let mut pick = |count: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) % count
    };
    for _ in 0..3000 {
        let mut damaged = tokens.clone();
        for _ in 0..1 + pick(4) {
            damaged[pick(tokens.len())] = junk[pick(junk.len())];
        }
        if let Err(log) = fragment(format!("#version 130\n{}", damaged.join(" "))) {
            assert!(log.contains("error: "), "{damaged:?}");
        }
    }
}
