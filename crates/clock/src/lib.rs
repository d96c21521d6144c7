//! The fixed clock: a preload of its own, so that libGL never interposes on libc. It is written in C, because each of
//! its functions needs the address of its caller.

pub const FILE_NAME: &str = "libferrogl-clock.so";
pub const CONTENTS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libferrogl-clock.so"));
/// The environment variable that gives the frames in a second.
pub const RATE_VARIABLE: &str = "FERROGL_CLOCK_RATE";
/// The function that the library calls after each frame, if the process has it.
pub const END_FRAME_SYMBOL: &std::ffi::CStr = c"ferroglClockEndFrame";
