//! Framebuffer configurations, and the matching of attribute lists that GLX and EGL share.

use std::collections::BTreeSet;

use pixel::Format;
use state::framebuffer::Visual;
use state::limits::SAMPLES;

use super::x11::NativeVisual;
use crate::watch;

/// The largest width and height of any surface.
pub const MAX_SIZE: u32 = 16384;

/// The value that matches anything, in both GLX and EGL.
pub const DONT_CARE: i32 = -1;

#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// One more than the position in the list of its screen or display.
    pub id: i32,
    pub visual: Visual,
    /// The X visual of windows that use this config.
    pub native: Option<NativeVisual>,
}

impl Config {
    pub fn list(configs: impl IntoIterator<Item = (Visual, Option<NativeVisual>)>) -> Vec<Self> {
        configs.into_iter().zip(1..).map(|((visual, native), id)| Self { id, visual, native }).collect()
    }

    pub fn buffer_bits(&self) -> i32 {
        (self.visual.color_bits().iter().sum::<u8>() + self.visual.index_bits()).into()
    }

    pub fn caveat(&self) -> Caveat {
        match self.visual {
            // OpenGL wants a window's depth buffer in fixed point. The 32-bit one is for programs that insist.
            Visual { depth_stencil: Some(Format::Z32F), .. } => Caveat::NonConformant,
            // Smaller configs come first, so without a caveat this one would go to programs that did not ask for it.
            Visual { color: Format::RGB565, .. } => Caveat::Slow,
            _ => Caveat::None,
        }
    }
}

/// What is wrong with a config. It is the first key by which both GLX and EGL sort, in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caveat {
    None,
    Slow,
    NonConformant,
}

/// A double-buffered visual for each of `colors` with each sample count and depth-stencil format, fullest first.
pub fn visuals(colors: &[Format]) -> impl Iterator<Item = Visual> {
    const DEPTH_STENCIL: [Option<Format>; 5] =
        [Some(Format::Z24S8), Some(Format::Z24X8), Some(Format::Z16), None, Some(Format::Z32F)];
    let mut visuals = Vec::new();
    for samples in [0, SAMPLES] {
        for depth_stencil in DEPTH_STENCIL {
            for &color in colors {
                let plain = Visual::new(color);
                visuals.push(Visual { srgb_capable: true, double_buffered: true, depth_stencil, samples, ..plain });
            }
        }
    }
    visuals.into_iter()
}

/// The visuals of the 5-6-5 configs. They go last in a list, so that the other configs keep their identifiers.
pub fn visuals_565() -> impl Iterator<Item = Visual> {
    visuals(&[Format::RGB565]).filter(|visual| visual.depth_stencil != Some(Format::Z32F))
}

/// How a config's value must relate to the requested one.
#[derive(Clone, Copy)]
pub enum Comparison {
    AtLeast,
    Exact,
    Mask,
    Ignored,
}

/// An attribute that may be requested.
#[derive(Clone, Copy)]
pub struct Criterion {
    pub name: i32,
    /// The name as it is spelt, for messages.
    pub label: &'static str,
    pub comparison: Comparison,
    /// The default, until the program asks for another value.
    pub wanted: i32,
}

/// A table of criteria, from rows of name, [`Comparison`] and default.
macro_rules! criteria {
    ($(($name:ident, $comparison:ident, $default:expr),)*) => {
        &[$($crate::winsys::config::Criterion {
            name: $name,
            label: stringify!($name),
            comparison: $crate::winsys::config::Comparison::$comparison,
            wanted: $default,
        },)*]
    };
}
pub(super) use criteria;

impl Criterion {
    fn accepts(&self, value: i32) -> bool {
        match self.comparison {
            _ if self.wanted == DONT_CARE => true,
            Comparison::AtLeast => value >= self.wanted,
            Comparison::Exact => value == self.wanted,
            Comparison::Mask => value & self.wanted == self.wanted,
            Comparison::Ignored => true,
        }
    }
}

/// What a program asks of a config.
pub struct ConfigRequest(Vec<Criterion>);

impl ConfigRequest {
    pub fn new(criteria: &[Criterion]) -> Self {
        Self(criteria.to_vec())
    }

    /// Sets a requested value. Fails if there is no such attribute.
    pub fn set(&mut self, name: i32, value: i32) -> Option<()> {
        self.0.iter_mut().find(|criterion| criterion.name == name)?.wanted = value;
        Some(())
    }

    pub fn get(&self, name: i32) -> i32 {
        self.0.iter().find(|criterion| criterion.name == name).map_or(DONT_CARE, |criterion| criterion.wanted)
    }

    /// `attribute` gives a config's value for a name.
    pub fn accepts(&self, attribute: impl Fn(i32) -> Option<i32>) -> bool {
        self.0.iter().all(|criterion| criterion.accepts(attribute(criterion.name).unwrap_or(0)))
    }

    /// Says why none of `configs` meets the request.
    pub fn report_refusal<C>(&self, configs: &[C], attribute: impl Fn(&C, i32) -> Option<i32>) {
        // Going through the criteria in turn, this finds the one that leaves no config.
        let mut left: Vec<_> = configs.iter().collect();
        let mut narrowed_by = String::new();
        for criterion @ Criterion { label, wanted, .. } in &self.0 {
            let value_of = |config: &&C| attribute(config, criterion.name).unwrap_or(0);
            let offered: BTreeSet<_> = left.iter().map(value_of).collect();
            let count_before = left.len();
            left.retain(|config| criterion.accepts(value_of(config)));
            if left.is_empty() {
                return watch::refused(format_args!(
                    "no config: the program asked for {label} = {wanted}{narrowed_by}, and ferrogl offers {offered:?}"
                ));
            }
            if left.len() < count_before {
                let joint = if narrowed_by.is_empty() { " with" } else { "," };
                narrowed_by += &format!("{joint} {label} = {wanted}");
            }
        }
    }

    /// The total of `bits` over those of the four components `names` that were requested with a positive size.
    pub fn requested_bits(&self, names: [i32; 4], bits: [u8; 4]) -> i32 {
        let requested = names.into_iter().zip(bits).filter(|(name, _)| self.get(*name) > 0);
        requested.map(|(_, bits)| i32::from(bits)).sum()
    }
}
