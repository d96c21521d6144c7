//! The pointer arguments and results of window-system calls.
//!
//! An [`In`] or [`Out`] exists only as an argument that C passed, so the specification of the call vouches for it.

use std::ffi::{CStr, c_char, c_int, c_uint};

/// A pointer to the caller's data. It may be null.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct In<T>(*const T);

impl<T: Copy> In<T> {
    pub fn get(self) -> Option<T> {
        // SAFETY: see the module.
        unsafe { self.0.as_ref() }.copied()
    }

    /// The elements in order, without end unless the pointer is null.
    ///
    /// # Safety
    /// Stop at the list's terminator.
    pub unsafe fn elements(self) -> impl Iterator<Item = T> {
        // SAFETY: the caller stays within the list.
        (0..).take_while(move |_| !self.0.is_null()).map(move |index| unsafe { self.0.add(index).read() })
    }

    /// The name and value pairs of an attribute list that ends with the name `end`.
    pub fn pairs(self, end: T) -> impl Iterator<Item = (T, T)>
    where
        T: PartialEq,
    {
        // SAFETY: the fused iterator reads nothing after the terminator.
        let mut elements = unsafe { self.elements() };
        let next_pair = move || {
            let name = elements.next().filter(|name| *name != end)?;
            Some((name, elements.next()?))
        };
        std::iter::from_fn(next_pair).fuse()
    }
}

impl In<c_char> {
    pub fn text(&self) -> Option<&CStr> {
        // SAFETY: see the module.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) })
    }
}

/// A pointer to the caller's place for results. Writes through a null pointer are dropped.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Out<T>(*mut T);

impl<T: Copy> Out<T> {
    pub fn is_null(self) -> bool {
        self.0.is_null()
    }

    pub fn set(self, value: T) {
        self.set_all(&[value]);
    }

    /// Writes the values, for which the specification of the call must promise room.
    pub fn set_all(self, values: &[T]) {
        if !self.is_null() {
            // SAFETY: see the module.
            unsafe { self.0.copy_from_nonoverlapping(values.as_ptr(), values.len()) }
        }
    }
}

/// A copy that the program will release with `free` or `XFree`; null if there are no values or no memory.
pub fn malloc_copy<T: Copy>(values: &[T]) -> *mut T {
    if values.is_empty() {
        return std::ptr::null_mut();
    }
    // SAFETY: `malloc` has no preconditions.
    let copy = Out(unsafe { libc::malloc(size_of_val(values)) }.cast());
    copy.set_all(values);
    copy.0
}

/// Turns what a body returns into what its C function returns. Plain success becomes true.
pub trait Returns<C> {
    fn into_c(self) -> C;
}

impl<C> Returns<C> for C {
    fn into_c(self) -> C {
        self
    }
}

impl Returns<c_int> for () {
    fn into_c(self) -> c_int {
        1
    }
}

impl Returns<c_uint> for () {
    fn into_c(self) -> c_uint {
        1
    }
}

impl Returns<c_int> for bool {
    fn into_c(self) -> c_int {
        self.into()
    }
}

impl Returns<*const c_char> for &'static CStr {
    fn into_c(self) -> *const c_char {
        self.as_ptr()
    }
}

impl Returns<*const c_char> for Option<&'static CStr> {
    fn into_c(self) -> *const c_char {
        self.map_or(std::ptr::null(), CStr::as_ptr)
    }
}
