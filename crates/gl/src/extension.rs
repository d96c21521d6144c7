//! The extensions of `khronos-xml/offered.xml`, and sets of them.

use crate::{Api, Version};
use std::ffi::CStr;
use std::fmt;

include!(concat!(env!("OUT_DIR"), "/offers.rs"));

/// One `<extension>` line of `offered.xml`.
struct Offer {
    extension: Extension,
    name: &'static CStr,
    /// Indexed by [`Api`].
    apis: [bool; Api::ALL.len()],
    year: u16,
    from: Version,
}

impl Extension {
    /// Every extension, the oldest first.
    pub fn all() -> impl Iterator<Item = Self> {
        OFFERS.iter().map(|offer| offer.extension)
    }

    /// The extension with a name such as `GL_ARB_sync`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|extension| extension.c_name().to_bytes() == name.as_bytes())
    }

    pub fn c_name(self) -> &'static CStr {
        OFFERS[self as usize].name
    }

    pub fn name(self) -> &'static str {
        self.c_name().to_str().unwrap_or_default()
    }

    /// The year that `MESA_EXTENSION_MAX_YEAR` is compared with.
    pub fn year(self) -> u16 {
        OFFERS[self as usize].year
    }

    /// Whether an API has it when OpenGL's version is held to `ceiling`.
    pub(crate) fn is_offered(self, api: Api, ceiling: Option<Version>) -> bool {
        let offer = &OFFERS[self as usize];
        offer.apis[api as usize] && ceiling.is_none_or(|ceiling| offer.from <= ceiling)
    }
}

impl fmt::Display for Extension {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// A set of extensions, one bit each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extensions([u64; COUNT.div_ceil(64)]);

impl Extensions {
    pub const NONE: Self = Self([0; _]);

    pub const fn with(mut self, extension: Extension) -> Self {
        self.0[extension as usize / 64] |= 1 << (extension as usize % 64);
        self
    }

    pub const fn without(mut self, extension: Extension) -> Self {
        self.0[extension as usize / 64] &= !(1 << (extension as usize % 64));
        self
    }

    #[inline(always)]
    pub const fn contains(&self, extension: Extension) -> bool {
        self.0[extension as usize / 64] & 1 << (extension as usize % 64) != 0
    }

    #[inline(always)]
    pub fn intersects(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(ours, theirs)| ours & theirs != 0)
    }

    /// The members, the oldest first.
    pub fn iter(self) -> impl Iterator<Item = Extension> {
        Extension::all().filter(move |&extension| self.contains(extension))
    }
}

impl FromIterator<Extension> for Extensions {
    fn from_iter<I: IntoIterator<Item = Extension>>(extensions: I) -> Self {
        extensions.into_iter().fold(Self::NONE, Self::with)
    }
}
