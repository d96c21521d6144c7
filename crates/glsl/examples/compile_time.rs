//! Measures how the time to compile, link and optimise a shader grows with its length.

use ferrogl_glsl as glsl;
use std::time::{Duration, Instant};

use ir::{Stage, Var};

fn shader(lines: usize) -> String {
    let line = |n: usize| match n % 5 {
        0 => format!("vec4 v{n} = m * sum + vec4({n}.5);\n"),
        1 => format!("if (v{}.x > uv.y) sum = mix(sum, v{0}, 0.25); else sum.zw += uv;\n", n - 1),
        2 => "sum += texture(map, sum.xy) * shade(sum.xyz);\n".into(),
        3 => "for (int i = 0; i < count; i++) sum[i & 3] *= 0.5;\n".into(),
        _ => "sum = SCALE(sum);\n".into(),
    };
    format!(
        "#version 330\n#define SCALE(x) ((x) * 0.75)\nuniform mat4 m; uniform sampler2D map; uniform int count;\n\
         in vec2 uv; out vec4 sum; float shade(vec3 n) {{ return max(dot(normalize(n), vec3(0.6)), 0.0); }}\n\
         void main() {{ sum = uv.xyxy;\n{}}}",
        (0..lines).map(line).collect::<String>()
    )
}

/// The time of each of the three steps.
fn measure(source: &str) -> [Duration; 3] {
    let start = Instant::now();
    let options = glsl::Options { profile: gl::Profile::core(), strict: false };
    let mut strings = glsl::SourceText::default();
    strings.push(source.as_bytes()).expect("it fits in memory");
    let module = glsl::compile(&strings, Stage::Fragment, &options).result.expect("it is valid");
    let compiled = Instant::now();
    let program = glsl::link(&[&module], &Default::default(), &options).result.expect("it links");
    let linked = Instant::now();
    for code in program.stages.values().flatten() {
        std::hint::black_box(ir::optimize(&code.shader, &[0, 1, 2, 3].map(Var::output)));
    }
    [compiled - start, linked - compiled, linked.elapsed()]
}

fn main() {
    for lines in [10, 1_000, 10_000] {
        let source = shader(lines);
        let best = (0..5).map(|_| measure(&source)).min_by_key(|steps| steps.iter().sum::<Duration>());
        let [compile, link, optimise] = best.unwrap_or_default();
        let each = (compile + link + optimise) / lines as u32;
        println!(
            "{lines:6} lines: compile {compile:9.2?}, link {link:9.2?}, optimise {optimise:9.2?}; {each:.1?} a line"
        );
    }
}
