//! The arguments that name a texture image or a part of one, and the checks that all image commands share.

use crate::api::pixel::memory;
use crate::api::prelude::*;
use pixel::{Encoding, Extent, Pixels};
use state::texture::{InternalFormat, KindFacts, Level, Region, Shape, Texture, TextureKind};

/// Each kind's binding target and proxy target.
const TARGETS: [(TextureKind, GLenum, GLenum); 10] = [
    (TextureKind::D1, gl::TEXTURE_1D, gl::PROXY_TEXTURE_1D),
    (TextureKind::D2, gl::TEXTURE_2D, gl::PROXY_TEXTURE_2D),
    (TextureKind::D3, gl::TEXTURE_3D, gl::PROXY_TEXTURE_3D),
    (TextureKind::Cube, gl::TEXTURE_CUBE_MAP, gl::PROXY_TEXTURE_CUBE_MAP),
    (TextureKind::Rectangle, gl::TEXTURE_RECTANGLE, gl::PROXY_TEXTURE_RECTANGLE),
    (TextureKind::D1Array, gl::TEXTURE_1D_ARRAY, gl::PROXY_TEXTURE_1D_ARRAY),
    (TextureKind::D2Array, gl::TEXTURE_2D_ARRAY, gl::PROXY_TEXTURE_2D_ARRAY),
    (TextureKind::D2Multisample, gl::TEXTURE_2D_MULTISAMPLE, gl::PROXY_TEXTURE_2D_MULTISAMPLE),
    (TextureKind::D2MultisampleArray, gl::TEXTURE_2D_MULTISAMPLE_ARRAY, gl::PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY),
    (TextureKind::Buffer, gl::TEXTURE_BUFFER, gl::TEXTURE_BUFFER),
];

/// The kind of texture that is bound to `target`.
#[inline]
pub fn kind_of(target: GLenum) -> Option<TextureKind> {
    TARGETS.iter().find(|&&(_, binding, _)| binding == target).map(|&(kind, ..)| kind)
}

/// As [`kind_of`], with `GL_INVALID_ENUM` unless the kind `suits` the command.
#[inline]
pub fn parse_kind(target: GLenum, suits: impl FnOnce(&TextureKind) -> bool) -> Result<TextureKind> {
    kind_of(target).filter(suits).ok_or_else(|| GlError::invalid_enum("target", target))
}

/// A `target` argument that names one series of levels.
#[derive(Clone, Copy)]
pub struct ImageTarget {
    pub kind: TextureKind,
    /// 0, unless it is a face of a cube map.
    pub face: usize,
    /// A command only tries whether it would succeed.
    pub proxy: bool,
}

impl ImageTarget {
    /// A cube map's own target names no images; those of its faces do.
    #[inline]
    pub fn find(target: GLenum) -> Option<Self> {
        if let gl::TEXTURE_CUBE_MAP_POSITIVE_X..=gl::TEXTURE_CUBE_MAP_NEGATIVE_Z = target {
            return Some(Self {
                kind: TextureKind::Cube,
                face: (target - gl::TEXTURE_CUBE_MAP_POSITIVE_X) as usize,
                proxy: false,
            });
        }
        let &(kind, binding, _) = TARGETS.iter().find(|&&(_, binding, proxy)| target == binding || target == proxy)?;
        (target != gl::TEXTURE_CUBE_MAP).then_some(Self { kind, face: 0, proxy: target != binding })
    }
}

pub fn is_proxy(target: GLenum) -> bool {
    ImageTarget::find(target).is_some_and(|target| target.proxy)
}

/// Whether the images of a kind can pass to and from the program.
pub fn has_pixels(kind: TextureKind) -> bool {
    kind != TextureKind::Buffer && !kind.is_multisample()
}

/// A `level` argument.
#[inline]
pub fn level_index(kind: TextureKind, level: GLint) -> Result<usize> {
    let limit = kind.max_levels();
    ensure!(level >= 0, InvalidValue, "level is negative");
    ensure!((level as usize) < limit, InvalidValue, "level must be below {limit} for this target");
    Ok(level as usize)
}

/// A program sees the layers of a 1D array as rows; they are stored as planes. This converts in both directions.
#[inline]
pub fn reorder<T>(kind: TextureKind, [x, y, z]: [T; 3]) -> [T; 3] {
    if kind == TextureKind::D1Array { [x, z, y] } else { [x, y, z] }
}

/// [`reorder`] for a size.
#[inline]
pub fn reorder_extent(kind: TextureKind, extent: Extent) -> Extent {
    let [width, height, depth] = reorder(kind, [extent.width, extent.height, extent.depth]);
    Extent::new(width, height, depth)
}

/// Stored texels, arranged as a program sees them.
#[inline]
pub fn as_seen<M: AsRef<[u8]>>(kind: TextureKind, texels: Pixels<M>) -> Pixels<M> {
    if kind == TextureKind::D1Array { texels.planes_as_rows() } else { texels }
}

/// A level that must have been specified.
pub fn defined(texture: &mut Texture, (level, face): (usize, usize)) -> Result<&mut Level> {
    texture.level_mut(level, face).ok_or_else(|| error!(InvalidOperation, "level {level} of the texture has no image"))
}

/// The part of a level at `offsets` from the first texel inside its border. `extent` is as the program gave it.
#[inline]
pub fn region(kind: TextureKind, shape: &Shape, offsets: [GLint; 3], extent: Extent) -> Result<Region> {
    let limits = reorder(kind, [shape.extent.width, shape.extent.height, shape.extent.depth]);
    let borders = kind.borders(shape.border);
    let sizes = [extent.width, extent.height, extent.depth];
    let mut origin = [0; 3];
    for (axis, (offset, size)) in
        [("xoffset", "width"), ("yoffset", "height"), ("zoffset", "depth")].into_iter().enumerate()
    {
        let start = i64::from(offsets[axis]) + i64::from(borders[axis]);
        ensure!(start >= 0, InvalidValue, "{offset} lies before the image");
        ensure!(
            start + i64::from(sizes[axis]) <= limits[axis].into(),
            InvalidValue,
            "{offset} + {size} reaches past the image"
        );
        origin[axis] = start as u32;
    }
    Ok(Region { origin: reorder(kind, origin), extent: reorder_extent(kind, extent) })
}

/// The offsets and sizes of a sub-image.
#[derive(Clone, Copy)]
pub struct Part {
    pub offsets: [GLint; 3],
    pub sizes: [GLsizei; 3],
}

impl Part {
    pub fn new(offsets: [GLint; 3], sizes: [GLsizei; 3]) -> Self {
        Self { offsets, sizes }
    }
}

/// A part of a level of a texture that was given by name, where `z` selects the faces of a cube map.
pub struct LevelPart {
    pub level: usize,
    pub shape: Shape,
    pub faces: std::ops::Range<usize>,
    /// The part of each face.
    pub region: Region,
}

impl LevelPart {
    /// Without a `part`, the whole level is selected.
    pub fn new(texture: &Texture, level: GLint, part: Option<Part>) -> Result<Self> {
        let kind = texture.kind();
        let level = level_index(kind, level)?;
        let mut faces = 0..kind.faces();
        let mut within_face = None;
        if let Some(Part { mut offsets, sizes }) = part {
            let mut extent = memory::extent(sizes)?;
            if kind == TextureKind::Cube {
                let first = usize::try_from(offsets[2]).map_err(|_| error!(InvalidValue, "zoffset is negative"))?;
                faces = first..first + extent.depth as usize;
                ensure!(faces.end <= 6, InvalidValue, "zoffset + depth reaches past the six faces");
                offsets[2] = 0;
                extent.depth = 1;
            }
            within_face = Some((offsets, extent));
        }
        let shape_of = |face| texture.level(level, face).map(|level| *level.shape());
        let Some(shape) = shape_of(faces.start.min(kind.faces() - 1)) else {
            bail!(InvalidOperation, "level {level} of the texture has no image")
        };
        ensure!(
            faces.clone().all(|face| shape_of(face) == Some(shape)),
            InvalidOperation,
            "the faces of level {level} differ"
        );
        let region = match within_face {
            Some((offsets, extent)) => region(kind, &shape, offsets, extent)?,
            None => Region::whole(shape.extent),
        };
        Ok(Self { level, shape, faces, region })
    }
}

/// Whether a kind's images may have a block format. `FERRO_texture_compression_1d` adds the first.
pub fn is_compressible(kind: TextureKind) -> bool {
    matches!(kind, TextureKind::D1 | TextureKind::D2 | TextureKind::Cube | TextureKind::D2Array)
}

/// An `internalformat` that the context has. Generic compressed formats are replaced.
#[inline]
pub fn internal_format(ctx: &Context, name: GLenum, compressible: bool) -> Option<InternalFormat> {
    InternalFormat::find(name, compressible).filter(|internal| ctx.has_enum(name) && ctx.has(internal.gate()))
}

/// A `border` argument.
#[inline]
pub fn border_width(ctx: &Context, kind: TextureKind, border: GLint) -> Result<u32> {
    let allowed = ctx.has(&Gate::COMPATIBILITY) && kind != TextureKind::Rectangle;
    ensure!(
        border == 0 || (border == 1 && allowed),
        InvalidValue,
        "border must be {}",
        if allowed { "0 or 1" } else { "0" }
    );
    Ok(border as u32)
}

/// Checks that a kind of texture can have a format, with a border.
#[inline]
pub fn check_kind(kind: TextureKind, internal: &InternalFormat, border: u32) -> Result<()> {
    let name = gl::Name(internal.name);
    let suits = match internal.codec() {
        Some(pixel::codec::Codec::Bptc | pixel::codec::Codec::BptcFloat { .. }) => {
            is_compressible(kind) || kind == TextureKind::D3
        }
        Some(_) => is_compressible(kind),
        None => internal.format.is_color() || kind != TextureKind::D3,
    };
    // The specifications of the block formats make a wrong two-dimensional target an invalid enum.
    ensure!(suits || kind.dimensions() == 3, InvalidEnum, "internalformat {name} cannot be used with this target");
    ensure!(suits, InvalidOperation, "internalformat {name} cannot be used with this target");
    ensure!(border == 0 || internal.codec().is_none(), InvalidOperation, "border must be 0 for internalformat {name}");
    Ok(())
}

/// Checks that a program's pixels can be stored in a format.
#[inline]
pub fn check_agreement(internal: &InternalFormat, pixels: &Encoding) -> Result<()> {
    let format = internal.format;
    let given = &pixels.descriptor;
    let agrees = if format.has_depth() {
        given.depth.is_some()
    } else if format.has_stencil() {
        given.stencil.is_some() && given.depth.is_none()
    } else if internal.is_paletted() {
        pixels.index
    } else {
        (pixels.is_color() || pixels.index) && pixels.is_integer() == internal.is_integer()
    };
    ensure!(agrees, InvalidOperation, "format cannot be converted to internalformat {}", gl::Name(internal.name));
    Ok(())
}

/// Checks the size of a new image. For a proxy it records the outcome instead, and gives `false`: nothing is to be made.
#[inline]
pub fn admit(ctx: &mut Context, target: ImageTarget, level: usize, shape: Shape) -> Result<bool> {
    let allowed = target.kind.allows(shape.extent, shape.border, level);
    if target.proxy {
        ctx.textures.proxies.insert((target.kind, level), (allowed && shape.is_addressable()).then_some(shape));
        return Ok(false);
    }
    if !allowed {
        let largest = target.kind.max_size() >> level;
        let border = shape.border;
        ensure!(
            target.kind.faces() == 1 || shape.extent.width == shape.extent.height,
            InvalidValue,
            "width and height of a cube map face differ"
        );
        bail!(
            InvalidValue,
            "width, height or depth is out of range: level {level} takes 0 to {largest} texels inside a border of {border}"
        );
    }
    Ok(true)
}

#[inline]
pub fn check_mutable(texture: &Texture) -> Result<()> {
    ensure!(texture.immutable_levels() == 0, InvalidOperation, "the texture's storage is immutable");
    Ok(())
}
