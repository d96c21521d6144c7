//! Availability as data: which APIs, versions and extensions have a command, an enum, a piece of state or a format.

use crate::types::GLenum;
use crate::{Api, Extension, Extensions, Profile, Version};

include!(concat!(env!("OUT_DIR"), "/enum_gates.rs"));

/// Says which profiles have a feature: those from some version of their API on, and those with one of some extensions.
///
/// ```
/// # use ferrogl_gl::{Api, Extension, Gate, Profile};
/// const FENCES: Gate = Gate::desktop(3, 2).since(Api::Es2, 3, 0).or(Extension::ARB_sync);
/// assert!(Profile::core().has(&FENCES));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gate {
    /// For each [`Api`], its first version with the feature, or [`BY_EXTENSION`] or [`EXCLUDED`].
    since: [Version; Api::ALL.len()],
    extensions: Extensions,
}

// Both are later than any real version, so the usual case is one comparison.
/// No version of the API has the feature, but an extension may add it.
const BY_EXTENSION: Version = Version::new(u8::MAX, 0);
/// The API lacks the feature, whatever its extensions.
const EXCLUDED: Version = Version::new(u8::MAX, 1);

impl Gate {
    pub const NEVER: Self = Self { since: [BY_EXTENSION; _], extensions: Extensions::NONE };
    pub const ALWAYS: Self = Self::DESKTOP.since(Api::Es1, 1, 0).since(Api::Es2, 2, 0);
    pub const DESKTOP: Self = Self::desktop(1, 0);
    /// What the core profile removed and OpenGL ES never had, such as quadrilaterals and texture borders.
    pub const COMPATIBILITY: Self = Self::NEVER.since(Api::Compatibility, 1, 0);
    /// Lighting, texture environments and the rest of what shaders replaced.
    pub const FIXED_FUNCTION: Self = Self::COMPATIBILITY.since(Api::Es1, 1, 0);
    /// What the core profile removed and OpenGL ES kept, such as luminance formats and names that `glGen*` never gave.
    pub const OUTSIDE_CORE: Self = Self::ALWAYS.except(Api::Core);

    /// Both profiles of OpenGL, from a version on.
    pub const fn desktop(major: u8, minor: u8) -> Self {
        Self::NEVER.since(Api::Compatibility, major, minor).since(Api::Core, major, minor)
    }

    pub const fn extension(extension: Extension) -> Self {
        Self::NEVER.or(extension)
    }

    pub const fn since(mut self, api: Api, major: u8, minor: u8) -> Self {
        self.since[api as usize] = Version::new(major, minor);
        self
    }

    pub const fn or(mut self, extension: Extension) -> Self {
        self.extensions = self.extensions.with(extension);
        self
    }

    /// Shuts an API out, even if it has one of the extensions.
    pub const fn except(mut self, api: Api) -> Self {
        self.since[api as usize] = EXCLUDED;
        self
    }

    #[inline(always)]
    pub(crate) fn admits(&self, profile: &Profile) -> bool {
        let since = self.since[profile.api as usize];
        profile.version >= since || (since != EXCLUDED && self.extensions.intersects(&profile.extensions))
    }
}

/// The enum values that a profile lacks, one bit each: those that the registry gives only to other APIs, versions or
/// offered extensions.
///
/// A value passes if the profile has it under any name and for any use. Values below 0x100 and bit masks mean
/// different things to different commands, so they always pass, as do values that nothing offered has.
pub struct AbsentEnums(Box<[u64; (1 << u16::BITS) / 64]>);

impl AbsentEnums {
    pub fn of(profile: &Profile) -> Self {
        let mut bits = Box::new([0; _]);
        let closed = ENUM_GATES.iter().filter(|(gate, _)| !profile.has(gate));
        for &value in closed.flat_map(|(_, values)| *values) {
            bits[usize::from(value) / 64] |= 1 << (value % 64);
        }
        Self(bits)
    }

    #[inline(always)]
    pub fn contains(&self, value: GLenum) -> bool {
        self.0.get(value as usize / 64).is_some_and(|word| word & 1 << (value % 64) != 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bare(api: Api, major: u8, minor: u8) -> Profile {
        Profile { api, version: Version::new(major, minor), extensions: Extensions::NONE }
    }

    fn has(profile: Profile, value: GLenum) -> bool {
        !AbsentEnums::of(&profile).contains(value)
    }

    #[test]
    fn a_version_or_an_extension_opens_a_gate() {
        let gate = Gate::desktop(3, 2).or(Extension::ARB_sync).except(Api::Es1);
        let extended = |profile| Profile { extensions: Extensions::NONE.with(Extension::ARB_sync), ..profile };
        assert!(bare(Api::Core, 3, 2).has(&gate));
        assert!(!bare(Api::Compatibility, 3, 1).has(&gate));
        assert!(extended(bare(Api::Compatibility, 2, 1)).has(&gate));
        assert!(!bare(Api::Es2, 3, 2).has(&gate));
        assert!(extended(bare(Api::Es2, 2, 0)).has(&gate));
        assert!(!extended(bare(Api::Es1, 1, 1)).has(&gate));
    }

    #[test]
    fn enums_follow_the_registry_in_all_four_apis() {
        assert!(has(Profile::compatibility(), crate::FOG_COLOR));
        assert!(!has(Profile::core(), crate::FOG_COLOR));
        assert!(has(bare(Api::Es1, 1, 1), crate::FOG_COLOR));
        assert!(!has(bare(Api::Es2, 3, 2), crate::FOG_COLOR));
        assert!(!has(bare(Api::Es2, 2, 0), crate::TEXTURE_3D));
        assert!(has(bare(Api::Es2, 3, 0), crate::TEXTURE_3D));
    }

    #[test]
    fn the_core_profile_removes_names_and_not_values() {
        assert!(has(Profile::core(), crate::CLIP_PLANE0));
        assert!(!has(Profile::core(), crate::POINT_SPRITE));
    }
}
