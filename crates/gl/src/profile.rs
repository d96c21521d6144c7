//! What one context is: an API, a version of it, and extensions.

use crate::extension::NEWEST_VERSIONS;
use crate::{Extension, Extensions, Gate};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Api {
    /// OpenGL with all that it ever had.
    Compatibility,
    /// OpenGL without what version 3.0 deprecated.
    Core,
    /// OpenGL ES 1.x.
    Es1,
    /// OpenGL ES 2.0 and later.
    Es2,
}

impl Api {
    pub const ALL: [Self; 4] = [Self::Compatibility, Self::Core, Self::Es1, Self::Es2];

    pub const fn is_es(self) -> bool {
        matches!(self, Self::Es1 | Self::Es2)
    }
}

/// A version of OpenGL or of OpenGL ES.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(
    /// The major number in the high byte, so that versions compare in one instruction.
    u16,
);

impl Version {
    pub const fn new(major: u8, minor: u8) -> Self {
        Self(u16::from_be_bytes([major, minor]))
    }

    pub const fn major(self) -> u8 {
        self.0.to_be_bytes()[0]
    }

    pub const fn minor(self) -> u8 {
        self.0.to_be_bytes()[1]
    }

    /// Whether Khronos has published a version of the API with this number.
    pub const fn exists_in(self, api: Api) -> bool {
        let numbers = (self.major(), self.minor());
        match api {
            Api::Compatibility => matches!(numbers, (1, 0..=5) | (2, 0..=1) | (3, 0..=3) | (4, 0..=6)),
            // Before 3.2 named the profile, it was what a forward-compatible context had.
            Api::Core => matches!(numbers, (3, 0..=3) | (4, 0..=6)),
            Api::Es1 => matches!(numbers, (1, 0..=1)),
            Api::Es2 => matches!(numbers, (2, 0) | (3, 0..=2)),
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}.{}", self.major(), self.minor())
    }
}

/// All that decides which features a context has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Profile {
    pub api: Api,
    pub version: Version,
    pub extensions: Extensions,
}

impl Profile {
    /// The most that the library offers of an API, or `None` if it offers none of it. A `ceiling` holds OpenGL to a
    /// version, and leaves out the extensions that came later. It does not apply to OpenGL ES.
    pub fn offered(api: Api, ceiling: Option<Version>) -> Option<Self> {
        let ceiling = ceiling.filter(|_| !api.is_es());
        let newest = NEWEST_VERSIONS[api as usize]?;
        let version = ceiling.map_or(newest, |ceiling| ceiling.min(newest));
        let extensions = Extension::all().filter(|extension| extension.is_offered(api, ceiling)).collect();
        version.exists_in(api).then_some(Self { api, version, extensions })
    }

    /// The newest compatibility profile.
    pub fn compatibility() -> Self {
        Self::offered(Api::Compatibility, None).expect("offered.xml has a version of it")
    }

    /// The newest core profile.
    pub fn core() -> Self {
        Self::offered(Api::Core, None).expect("offered.xml has a version of it")
    }

    #[inline(always)]
    pub fn has(&self, gate: &Gate) -> bool {
        gate.admits(self)
    }

    /// The newest version of the API's own shading language, as `#version` spells it: 120 for OpenGL 2.1.
    pub fn glsl_version(&self) -> u16 {
        let major = u16::from(self.version.major());
        let minor = u16::from(self.version.minor());
        match (self.api.is_es(), major, minor) {
            (true, ..=2, _) => 100,
            (false, ..=1, _) => 110,
            (false, 2, _) => 110 + 10 * minor,
            (false, 3, ..=2) => 130 + 10 * minor,
            _ => 100 * major + 10 * minor,
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.api {
            Api::Compatibility => write!(formatter, "OpenGL {} (compatibility profile)", self.version),
            Api::Core => write!(formatter, "OpenGL {} (core profile)", self.version),
            Api::Es1 | Api::Es2 => write!(formatter, "OpenGL ES {}", self.version),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ceiling_lowers_the_version_and_never_raises_it() {
        let old = Profile::offered(Api::Compatibility, Some(Version::new(2, 1))).unwrap();
        assert_eq!((old.version, old.glsl_version()), (Version::new(2, 1), 120));
        assert!(old.extensions.contains(Extension::EXT_framebuffer_object));
        assert!(!old.extensions.contains(Extension::ARB_sync));
        assert_eq!(Profile::offered(Api::Core, Some(Version::new(2, 1))), None);
        assert_eq!(Profile::offered(Api::Core, Some(Version::new(9, 9))), Some(Profile::core()));
    }

    #[test]
    fn extensions_come_oldest_first() {
        assert!(Profile::compatibility().extensions.iter().is_sorted_by_key(Extension::year));
        assert_eq!(Extension::from_name("GL_ARB_sync"), Some(Extension::ARB_sync));
    }
}
