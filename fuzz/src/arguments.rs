//! Arguments for any GL command: mostly plausible, sometimes wild, and always within the contract on pointers.

use crate::client::ClientMemory;
use crate::{Input, api::*, scene};
use std::ptr::{null, without_provenance};

include!(concat!(env!("OUT_DIR"), "/commands.rs"));

/// The largest count, width or stride.
const MAX_SIZE: usize = 64;

pub struct Arguments<'a> {
    pub input: Input<'a>,
    memory: ClientMemory,
}

impl<'a> Arguments<'a> {
    /// They must outlive the context, which keeps pointers to arrays.
    pub fn new(data: &'a [u8]) -> Self {
        Self { input: Input(data), memory: ClientMemory::new() }
    }

    /// `tables` run from the likeliest values to the least likely.
    fn enumeration(&mut self, tables: [&[GLenum]; 3]) -> GLenum {
        let first = match self.input.byte() {
            0..144 => 0,
            144..208 => 1,
            208..232 => 2,
            _ => return u16::from_le_bytes(self.input.bytes()).into(),
        };
        tables[first..].iter().find(|table| !table.is_empty()).map_or(0, |table| self.input.pick(table))
    }

    fn integer(&mut self) -> i32 {
        match self.input.byte() {
            small @ 0..160 => i32::from(small % 5),
            medium @ 160..224 => i32::from(medium) - 168,
            224..248 => self.input.pick(&[i32::MAX, i32::MAX - 3, i32::MIN, -1, 255, 256, 2048, 16384, 65536, 1 << 30]),
            _ => i32::from_le_bytes(self.input.bytes()),
        }
    }

    fn integer_or(&mut self, enumeration: impl FnOnce(&mut Self) -> GLenum) -> i32 {
        if self.input.byte() & 1 == 0 { self.integer() } else { enumeration(self) as i32 }
    }

    fn offset(&mut self) -> isize {
        match self.input.byte() {
            small @ 0..224 => isize::from(small % 56) * 4,
            224..240 => self.input.pick(&[isize::MAX, isize::MAX - 15, isize::MIN, -16, 1 << 32]),
            _ => self.integer() as isize,
        }
    }

    fn size(&mut self) -> GLsizei {
        match self.input.byte() {
            small @ 0..128 => i32::from(small % 9),
            255 => self.input.pick(&[-1, i32::MIN]),
            other => i32::from(other) % (MAX_SIZE as i32 + 1),
        }
    }

    fn byte_count(&mut self) -> GLsizei {
        self.size().saturating_mul(self.input.pick(&[1, 8, 16, 64]))
    }

    fn bits(&mut self) -> GLbitfield {
        let masks = [!0, 0x4500, 0x4000, 0x100, 0x400, 0x200, 1, 2, 3, 1 << self.input.below(32)];
        if self.input.byte() < 224 { self.input.pick(&masks) } else { self.integer() as GLbitfield }
    }

    fn float(&mut self) -> f64 {
        match self.input.byte() {
            plain @ 0..192 => f64::from(plain % 24) / 8.0 - 1.0,
            192..208 => self.integer().into(),
            208..240 => self.input.pick(&[f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 3e38, -3e38, 1e-40, 1e9, 1e300]),
            _ => f32::from_le_bytes(self.input.bytes()).into(),
        }
    }

    fn sync(&mut self) -> GLsync {
        match self.input.byte() {
            // SAFETY: no pointers.
            0..128 => unsafe { glFenceSync(gl::SYNC_GPU_COMMANDS_COMPLETE, 0) },
            _ => without_provenance(self.integer() as usize),
        }
    }

    /// A few values, repeated.
    fn array<T: Copy>(&mut self, mut element: impl FnMut(&mut Self) -> T) -> *const T {
        let values: Vec<T> = (0..self.input.pick(&[1, 2, 4, 4, 16])).map(|_| element(self)).collect();
        self.memory.store(&values.repeat(MAX_SIZE / values.len()))
    }

    fn bytes(&mut self) -> *const u8 {
        let count = self.input.below(33);
        self.memory.store(&Input(self.input.take(count)).fill(1024))
    }

    fn string(&mut self) -> *const GLchar {
        let names = [c"tint", c"map", c"place", c"shade", c"scales[1]", c"Block", c"gl_Position", c"gl_NextBuffer"];
        match self.input.byte() {
            0..128 => self.memory.store(self.input.pick(&names).to_bytes()).cast(),
            128..208 => self.memory.store(self.input.pick(&scene::SHADERS).1.as_bytes()).cast(),
            _ => self.bytes().cast(),
        }
    }

    fn strings(&mut self) -> *const *const GLchar {
        self.array(Self::string)
    }

    fn index_arrays(&mut self) -> *const *const u8 {
        self.array(|arguments| arguments.source(gl::ELEMENT_ARRAY_BUFFER_BINDING))
    }

    /// An offset if a buffer is bound, and otherwise client memory.
    fn source(&mut self, binding: GLenum) -> *const u8 {
        if is_bound(binding) { null::<u8>().wrapping_offset(self.offset()) } else { self.bytes() }
    }

    fn output(&mut self) -> *mut u8 {
        self.memory.output()
    }

    fn pixel_output(&mut self) -> *mut u8 {
        if is_bound(gl::PIXEL_PACK_BUFFER_BINDING) { self.offset() as *mut u8 } else { self.output() }
    }
}

fn is_bound(binding: GLenum) -> bool {
    let mut name = 0;
    // SAFETY: a binding is one integer.
    unsafe { glGetIntegerv(binding, &mut name) };
    name != 0
}
