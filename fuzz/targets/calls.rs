//! Sequences of GL calls. The first bytes choose what exists at the start.

#![no_main]

use ferrogl_fuzz::arguments::{Arguments, COMMANDS};
use ferrogl_fuzz::{api::*, scene, with_context};
use std::sync::LazyLock;

const MAX_CALLS: usize = 100;
/// Most random arguments are refused, so a command is tried again with new ones.
const ATTEMPTS: usize = 12;

type Command = (&'static str, unsafe fn(&mut Arguments));

/// Commands whose names agree up to the first digit, so that the many forms of `glColor` weigh as one.
static FAMILIES: LazyLock<Vec<&[Command]>> = LazyLock::new(|| {
    let stem = |(name, _): &Command| name.split(|c: char| c.is_ascii_digit()).next();
    COMMANDS.chunk_by(|a, b| stem(a) == stem(b)).collect()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut arguments = Arguments::new(data);
    with_context(|| run(&mut arguments));
});

fn run(arguments: &mut Arguments) {
    let traces = std::env::var_os("FUZZ_TRACE").is_some();
    set_up(arguments);
    for _ in 0..MAX_CALLS {
        let input = &mut arguments.input;
        if input.0.is_empty() {
            break;
        }
        // SAFETY: `Arguments` makes pointers that are valid for whatever sizes it makes.
        unsafe {
            match input.byte() {
                0..16 => scene::draw(input.below(14) as GLenum, 1.0),
                16..20 => glDrawArrays(input.below(14) as GLenum, 0, 4),
                20..24 => glNewList(input.pick(&[1, 2]), input.pick(&[gl::COMPILE, gl::COMPILE_AND_EXECUTE])),
                24..28 => glEndList(),
                28..32 => glCallList(input.pick(&[1, 2])),
                32..56 => call(COMMANDS.iter().find(|(name, _)| *name == "glEnable").unwrap(), arguments, traces),
                _ => {
                    let family = input.pick(&FAMILIES);
                    call(&input.pick(family), arguments, traces);
                }
            }
        }
    }
    // Let whatever state the calls have left reach a draw.
    // SAFETY: no pointers.
    unsafe {
        glEnd();
        glEndList();
        glCallList(1);
    }
    scene::draw(gl::TRIANGLE_FAN, 1.0);
}

unsafe fn call((name, command): &Command, arguments: &mut Arguments, traces: bool) {
    if traces {
        eprintln!("{name}");
    }
    for _ in 0..ATTEMPTS {
        unsafe { command(arguments) };
        if unsafe { glGetError() } == gl::NO_ERROR {
            break;
        }
    }
}

fn set_up(Arguments { input, .. }: &mut Arguments) {
    let [textures, arrays, framebuffer, program] = input.bytes();
    if textures & 1 != 0 {
        scene::textures();
    }
    if arrays & 1 != 0 {
        scene::arrays();
    }
    let formats = [gl::RGBA8, gl::RGBA32F, gl::RG16I, gl::SRGB8_ALPHA8, gl::R11F_G11F_B10F, gl::RGB10_A2];
    if let Some(&format) = formats.get(usize::from(framebuffer % 16)) {
        scene::framebuffer(format, if framebuffer < 128 { 0 } else { 4 });
    }
    if let stages @ 1..=3 = program % 16 {
        scene::program(stages.into());
    }
}
