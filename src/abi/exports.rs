//! The generated `gl*` functions, and the table of their names.

use gl::types::c_void;

#[repr(transparent)]
pub struct Address(*const c_void);

// SAFETY: it is the address of a function.
unsafe impl Sync for Address {}

#[allow(non_snake_case, non_upper_case_globals, unused, clippy::all, clippy::undocumented_unsafe_blocks)]
pub(super) mod generated {
    use super::Address;
    use crate::abi::capture::{Captured, Count};
    use crate::abi::command::{Command, Listing, Outcome, Raw, Word, word};
    use crate::abi::convert::{FromPointer, FromRaw};
    use crate::abi::dispatch::{dispatch, not_offered};
    use crate::abi::fast;
    use crate::abi::numbers::Params;
    use crate::api;
    use gl::types::*;
    use gl::{Api, Extension, Gate};
    use state::vertex::Slot;

    include!(concat!(env!("OUT_DIR"), "/gl_exports.rs"));
}

/// The name of the command at this position of the sorted table.
pub(super) fn name(index: usize) -> &'static str {
    &generated::NAMES[generated::NAME_STARTS[index] as usize..generated::NAME_STARTS[index + 1] as usize]
}

/// The exported `gl*` function with this name, for the GetProcAddress functions.
pub fn address_of(wanted: &[u8]) -> Option<*const c_void> {
    let mut range = 0..generated::ADDRESSES.len();
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        match name(middle).as_bytes().cmp(wanted) {
            std::cmp::Ordering::Less => range.start = middle + 1,
            std::cmp::Ordering::Equal => return Some(generated::ADDRESSES[middle].0),
            std::cmp::Ordering::Greater => range.end = middle,
        }
    }
    None
}
