//! Texture look-ups.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextureKind {
    D1,
    D2,
    D3,
    Cube,
    Rectangle,
    D1Array,
    D2Array,
    Buffer,
    D2Multisample,
    D2MultisampleArray,
}

impl TextureKind {
    /// The coordinates that place a texel, without the layer.
    #[inline]
    pub const fn axes(self) -> usize {
        match self {
            Self::D1 | Self::D1Array | Self::Buffer => 1,
            Self::D3 | Self::Cube => 3,
            _ => 2,
        }
    }

    #[inline]
    pub const fn is_array(self) -> bool {
        matches!(self, Self::D1Array | Self::D2Array | Self::D2MultisampleArray)
    }

    /// The coordinates of a look-up, the layer last.
    #[inline]
    pub const fn coordinates(self) -> usize {
        self.axes() + self.is_array() as usize
    }
}

/// How a look-up finds its level, and which arguments follow the coordinates and the shadow reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LookupMode {
    /// From derivatives; fragment shaders only. No arguments.
    Implicit,
    /// Likewise, with a bias.
    Bias,
    /// A level of detail.
    Lod,
    /// The derivative of each axis in x, and then in y.
    Gradient,
    /// Integer coordinates, and an integer level or sample (0 where there are none).
    Fetch,
    /// No coordinates, only an integer level. Gives the integer size, the layer count last.
    Size,
}

/// A look-up gives four values; a shadow look-up's result goes through the texture's swizzle like a depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lookup {
    /// An index into the textures that the shader is run with.
    pub sampler: u16,
    pub kind: TextureKind,
    pub mode: LookupMode,
    /// Whether a reference value follows the coordinates.
    pub shadow: bool,
    /// The result of the comparison is wanted first, even from a texture that shows depth as alpha.
    pub scalar: bool,
    /// In texels.
    pub offset: [i8; 3],
}

impl Lookup {
    pub const fn new(sampler: u16, kind: TextureKind, mode: LookupMode) -> Lookup {
        Lookup { sampler, kind, mode, shadow: false, scalar: false, offset: [0; 3] }
    }
}
