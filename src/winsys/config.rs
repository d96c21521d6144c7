//! Framebuffer configurations, and the matching of attribute lists that GLX and EGL share.

use pixel::Format;
use state::framebuffer::window::Visual;

use super::x11::NativeVisual;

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

    /// OpenGL wants a window's depth buffer in fixed point. The 32-bit one, for programs that insist, is floating.
    pub fn is_conformant(&self) -> bool {
        self.visual.depth_stencil != Some(Format::Z32F)
    }
}

/// A double-buffered visual for each of `colors` with each sample count and depth-stencil format, fullest first.
pub fn visuals(colors: &[Format]) -> impl Iterator<Item = Visual> {
    const DEPTH_STENCIL: [Option<Format>; 5] =
        [Some(Format::Z24S8), Some(Format::Z24X8), Some(Format::Z16), None, Some(Format::Z32F)];
    [0, 4].into_iter().flat_map(move |samples| {
        DEPTH_STENCIL.into_iter().flat_map(move |depth_stencil| {
            let visual = move |&color| Visual { double_buffered: true, depth_stencil, samples, ..Visual::new(color) };
            colors.iter().map(visual)
        })
    })
}

/// How a config's value must relate to the requested one.
#[derive(Clone, Copy)]
pub enum Rule {
    AtLeast,
    Exact,
    Mask,
    Ignored,
}

/// An attribute that may be requested: its name, its rule and its default.
pub type Criterion = (i32, Rule, i32);

/// What a program asks of a config.
pub struct Request(Vec<Criterion>);

impl Request {
    pub fn new(criteria: &[Criterion]) -> Self {
        Self(criteria.to_vec())
    }

    /// Sets a requested value. Fails if there is no such attribute.
    pub fn set(&mut self, name: i32, value: i32) -> Option<()> {
        self.0.iter_mut().find(|criterion| criterion.0 == name).map(|criterion| criterion.2 = value)
    }

    pub fn get(&self, name: i32) -> i32 {
        self.0.iter().find(|criterion| criterion.0 == name).map_or(DONT_CARE, |criterion| criterion.2)
    }

    pub fn accepts(&self, attribute: impl Fn(i32) -> Option<i32>) -> bool {
        self.0.iter().filter(|criterion| criterion.2 != DONT_CARE).all(|&(name, rule, wanted)| {
            let value = attribute(name).unwrap_or(0);
            match rule {
                Rule::AtLeast => value >= wanted,
                Rule::Exact => value == wanted,
                Rule::Mask => value & wanted == wanted,
                Rule::Ignored => true,
            }
        })
    }

    /// The total of `bits` over those of the four components `names` that were requested with a positive size.
    pub fn requested_bits(&self, names: [i32; 4], bits: [u8; 4]) -> i32 {
        names.into_iter().zip(bits).filter(|(name, _)| self.get(*name) > 0).map(|(_, bits)| i32::from(bits)).sum()
    }
}
