//! The tests and arithmetic that follow the fragment shader.

use crate::limits::DRAW_BUFFERS;
use crate::tracked::group;
use gl::{Gate, Profile};
pub use ir::CompareFunc;
pub use raster::{Blend, BlendEquation, BlendFactor, BlendOp, LogicOp, StencilFace, StencilOp};
use raster::{DepthTest, Rect};

#[derive(Clone, Default)]
pub struct Scissor {
    pub enabled: bool,
    pub rect: Rect,
}

group!(Scissor {
    enabled, rect => VIEWPORT;
});

impl Scissor {
    pub fn active(&self) -> Option<Rect> {
        self.enabled.then_some(self.rect)
    }
}

#[derive(Clone)]
pub struct Depth {
    pub test: bool,
    pub func: CompareFunc,
    pub write: bool,
}

group!(Depth {
    test, func, write => DEPTH_STENCIL;
});

impl Default for Depth {
    fn default() -> Self {
        Self { test: false, func: CompareFunc::Less, write: true }
    }
}

impl Depth {
    pub fn active(&self) -> Option<DepthTest> {
        self.test.then_some(DepthTest { func: self.func, write: self.write })
    }
}

#[derive(Clone, Default)]
pub struct Stencil {
    pub test: bool,
    /// The front, the back of OpenGL 2.0, and the separate back of `EXT_stencil_two_side`.
    pub faces: [StencilFace; 3],
    /// Back faces take the third of `faces`, and not the second.
    pub two_side: bool,
    /// `glActiveStencilFaceEXT` has selected the back.
    pub back_selected: bool,
}

group!(Stencil {
    test, faces, two_side => DEPTH_STENCIL;
    back_selected => NONE;
});

impl Stencil {
    /// The front and back tests, if stencilling is on.
    pub fn active(&self) -> Option<[StencilFace; 2]> {
        self.test.then_some([self.faces[0], self.faces[if self.two_side { 2 } else { 1 }]])
    }

    /// The face that the one-sided queries report.
    pub fn selected(&self) -> &StencilFace {
        &self.faces[if self.back_selected { 2 } else { 0 }]
    }
}

/// A setting of `glClampColor`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clamp {
    Always,
    Never,
    FixedOnly,
}

impl Clamp {
    /// `fixed_point` says whether all the colour buffers in question are.
    pub fn applies(self, fixed_point: bool) -> bool {
        self == Self::Always || (self == Self::FixedOnly && fixed_point)
    }
}

#[derive(Clone)]
pub struct Color {
    pub alpha_test: bool,
    pub alpha_func: CompareFunc,
    /// Not clamped.
    pub alpha_reference: f32,
    pub blend_enabled: [bool; DRAW_BUFFERS],
    pub blend: Blend,
    /// Not clamped.
    pub blend_color: [f32; 4],
    /// Kept for queries: nothing is dithered.
    pub dither: bool,
    pub color_logic_op: bool,
    pub index_logic_op: bool,
    pub logic_op: LogicOp,
    /// Whether red, green, blue and alpha are written, for each draw buffer.
    pub masks: [[bool; 4]; DRAW_BUFFERS],
    pub index_mask: u32,
    /// `GL_FRAMEBUFFER_SRGB`: sRGB targets are decoded for blending, and encoded when written.
    pub srgb: bool,
    pub clamp_fragment: Clamp,
    pub clamp_read: Clamp,
}

group!(Color {
    alpha_test, alpha_func => MODES;
    alpha_reference => CONSTANTS;
    blend_enabled, blend, blend_color, color_logic_op, index_logic_op, logic_op, masks, index_mask => BLEND;
    srgb => BLEND | MODES | FRAMEBUFFER;
    clamp_fragment => BLEND | MODES | CONSTANTS;
    dither, clamp_read => NONE;
});

impl Color {
    pub(crate) fn new(profile: &Profile) -> Self {
        Self {
            alpha_test: false,
            alpha_func: CompareFunc::Always,
            alpha_reference: 0.0,
            blend_enabled: [false; DRAW_BUFFERS],
            blend: Blend::default(),
            blend_color: [0.0; 4],
            dither: true,
            color_logic_op: false,
            index_logic_op: false,
            logic_op: LogicOp::Copy,
            masks: [[true; 4]; DRAW_BUFFERS],
            index_mask: u32::MAX,
            srgb: false,
            clamp_fragment: if profile.has(&Gate::FIXED_FUNCTION) { Clamp::FixedOnly } else { Clamp::Never },
            clamp_read: Clamp::FixedOnly,
        }
    }
}
