//! The kinds of context that programs ask for, and whether they get them.

use std::fmt::{self, Arguments};

use state::ContextConfig;

use crate::settings::settings;

/// The kind of context that a program asks for. The default gives the newest compatibility context.
#[derive(Clone, Copy)]
pub struct ContextRequest {
    /// Major and minor, as the program gave them.
    pub version: (i32, i32),
    /// The core profile, should the version have profiles.
    pub core: bool,
    pub forward_compatible: bool,
    pub debug: bool,
    pub robust_access: bool,
    pub lose_on_reset: bool,
    /// Colour-index mode.
    pub indexed: bool,
}

impl Default for ContextRequest {
    fn default() -> Self {
        Self {
            version: (1, 0),
            core: true,
            forward_compatible: false,
            debug: false,
            robust_access: false,
            lose_on_reset: false,
            indexed: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// No version of OpenGL has this combination, or the context to share with is unlike it.
    Mismatch,
    /// The version exists, but is newer than ours.
    TooNew,
}

impl ContextRequest {
    pub fn has_profiles(&self) -> bool {
        self.version >= (3, 2)
    }

    fn api(&self) -> gl::Api {
        // A forward-compatible context lacks what 3.0 deprecated, just as the core profile does.
        let is_core = self.forward_compatible || (self.core && self.has_profiles());
        if is_core { gl::Api::Core } else { gl::Api::Compatibility }
    }

    /// The context that meets the request. `share` is the request of the context to share objects with.
    pub fn grant(&self, share: Option<&Self>) -> Result<ContextConfig, Refusal> {
        let narrow = |number: i32| u8::try_from(number).unwrap_or(u8::MAX);
        let version = gl::Version::new(narrow(self.version.0), narrow(self.version.1));
        if !version.exists_in(self.api()) || (self.indexed && version.major() >= 3) {
            report_refusal(format_args!("{self}, which does not exist"));
            return Err(Refusal::Mismatch);
        }
        let Some(config) = self.config(version) else {
            report_refusal(format_args!("{self}"));
            return Err(Refusal::TooNew);
        };
        // GLX_ARB_create_context_robustness, and EGL 1.5, section 3.7.1.7.
        if share.is_some_and(|share| share.lose_on_reset != self.lose_on_reset) {
            report_refusal(format_args!("{self}, sharing with a context of another reset notification strategy"));
            return Err(Refusal::Mismatch);
        }
        Ok(config)
    }

    /// `None` if `version` is not on offer.
    fn config(&self, version: gl::Version) -> Option<ContextConfig> {
        let settings = settings();
        settings.advertised(self.api()).filter(|offered| offered.version >= version)?;
        Some(ContextConfig {
            profile: settings.working(self.api())?,
            clamp_to_edge: settings.clamp_to_edge,
            compiler: settings.compiler(self.api())?,
            forward_compatible: self.forward_compatible,
            debug: self.debug,
            robust: self.robust_access,
            notifies_reset: self.lose_on_reset,
            color_index: self.indexed,
        })
    }
}

impl fmt::Display for ContextRequest {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "OpenGL {}.{}", self.version.0, self.version.1)?;
        let qualities = [
            (self.has_profiles() && self.core, " (core profile)"),
            (self.has_profiles() && !self.core, " (compatibility profile)"),
            (self.forward_compatible, ", forward-compatible"),
            (self.indexed, ", in colour-index mode"),
        ];
        qualities.into_iter().filter(|(holds, _)| *holds).try_for_each(|(_, text)| formatter.write_str(text))
    }
}

/// Says what the program asked for in vain, and what it could have had.
pub fn report_refusal(asked: Arguments) {
    let apis = [gl::Api::Core, gl::Api::Compatibility, gl::Api::Es1, gl::Api::Es2];
    let profiles = apis.into_iter().filter_map(|api| settings().advertised(api));
    let offered = profiles.map(|profile| profile.to_string()).collect::<Vec<_>>().join(" and ");
    crate::watch::refused(format_args!("no context: the program asked for {asked}; ferrogl offers up to {offered}"));
}

/// [`report_refusal`], for an attribute that is unknown or has a wrong value.
pub fn report_bad_attribute(name: i32, value: i32) {
    report_refusal(format_args!("the attribute {name:#x} = {value:#x}, which is not valid here"));
}
