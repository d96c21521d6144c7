//! What has changed since the last draw.

bitflags::bitflags! {
    /// State marks itself with these bits as it changes; drawing clears them as it brings its cached descriptions up to date.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Dirty: u32 {
        const MODELVIEW = 1 << 0;
        const PROJECTION = 1 << 1;
        const TEXTURE_MATRIX = 1 << 2;
        /// The colour matrix and the matrices of ARB programs.
        const OTHER_MATRIX = 1 << 3;
        /// The current value of a vertex attribute.
        const CURRENT = 1 << 4;
        /// The numbers in a material.
        const MATERIAL = 1 << 5;
        /// The numbers in a light or the light model.
        const LIGHTS = 1 << 6;
        /// Other numbers that shaders read: clip and texgen planes, fog, environment colours, the alpha reference,
        /// point size and attenuation, the depth range.
        const CONSTANTS = 1 << 7;
        /// Enables and modes that shape the fixed-function shaders. A light that becomes or stops being positional,
        /// a spot or attenuated counts.
        const MODES = 1 << 8;
        /// Viewport, depth range, clip control and scissor.
        const VIEWPORT = 1 << 9;
        /// Point, line, polygon and multisample state, the provoking vertex, depth clamp and rasterizer discard.
        const RASTER = 1 << 10;
        const DEPTH_STENCIL = 1 << 11;
        /// Blending, logic operations, colour masks and sRGB writes.
        const BLEND = 1 << 12;
        /// Bindings, images or parameters of textures and samplers.
        const TEXTURES = 1 << 13;
        /// The draw framebuffer, its attachments or its draw buffers.
        const FRAMEBUFFER = 1 << 14;
        /// The program in use, or its code.
        const PROGRAM = 1 << 15;
        /// Uniforms, program parameters and uniform-buffer bindings.
        const UNIFORMS = 1 << 16;
        /// The active queries.
        const QUERIES = 1 << 17;
        /// The contents of a buffer that a shader reads. Drawing finds this out for itself, from generations.
        const BUFFER_DATA = 1 << 18;
    }
}

impl Dirty {
    /// For state that drawing does not cache.
    pub const NONE: Self = Self::empty();
}
