//! Commands that take textures by name: clearing, invalidating, and raw copies between images.

use super::find;
use super::image::Pixels;
use super::target::{self, LevelPart, Part, kind_of};
use crate::api::pixel::{format, memory};
use crate::api::prelude::*;
use pixel::codec::BLOCK;
use pixel::{Converter, Extent, Image, Options, ViewMut};
use state::framebuffer::Renderbuffer;
use state::texture::{Filter, KindFacts, Level, Region, Sampler, Shape, SharedTexture, TextureKind};

/// # Safety
/// `data` is null or points to one pixel.
unsafe fn clear(
    ctx: &mut Context,
    texture: SharedTexture,
    level: GLint,
    part: Option<Part>,
    Pixels { format, ty, pixels: data }: Pixels,
) -> Result<()> {
    let mut texture = texture.write();
    ensure!(texture.kind() != TextureKind::Buffer, InvalidOperation, "a buffer texture cannot be cleared");
    let part =
        LevelPart::new(&texture, level, part).map_err(|error| error!(InvalidOperation, "{}", error.message()))?;
    let internal = part.shape.internal;
    let encoding = format::encoding(ctx, format, ty)?;
    ensure!(internal.codec().is_none(), InvalidOperation, "a compressed image cannot be cleared");
    target::check_agreement(&internal, &encoding)?;
    let complete = encoding.descriptor.stencil.is_some() == internal.format.has_stencil()
        && encoding.index == internal.is_paletted();
    ensure!(
        complete,
        InvalidOperation,
        "format must have the components of internal format {}",
        gl::Name(internal.name)
    );

    let texel = &mut [0; 16][..internal.format.bytes()];
    if !data.is_null() {
        // SAFETY: the caller's promise.
        let pixel = unsafe { client::slice(data.cast(), encoding.bytes(), "data")? };
        Converter::new(encoding, part.shape.encoding(), &Options::PLAIN).row(pixel, texel, 1);
    }
    for face in part.faces {
        let level = target::defined(&mut texture, (part.level, face))?;
        let whole = part.region.extent == part.shape.extent;
        ctx.write_level(level, part.region, whole, |_, texels| pixel::fill(texels, texel))?;
    }
    Ok(())
}

pub unsafe fn gl_clear_tex_image(
    ctx: &mut Context,
    texture: SharedTexture,
    level: GLint,
    format: GLenum,
    ty: GLenum,
    data: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes one pixel.
    unsafe { clear(ctx, texture, level, None, Pixels { format, ty, pixels: data }) }
}

pub unsafe fn gl_clear_tex_sub_image(
    ctx: &mut Context,
    texture: SharedTexture,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    format: GLenum,
    ty: GLenum,
    data: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes one pixel.
    unsafe {
        clear(
            ctx,
            texture,
            level,
            Some(Part::new([x, y, z], [width, height, depth])),
            Pixels { format, ty, pixels: data },
        )
    }
}

/// Invalidated texels may keep their values, and here they do.
pub fn gl_invalidate_tex_image(_: &mut Context, texture: SharedTexture, level: GLint) -> Result<()> {
    let kind = texture.read().kind();
    target::level_index(kind, level).map(drop)
}

pub fn gl_invalidate_tex_sub_image(
    _: &mut Context,
    texture: SharedTexture,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
) -> Result<()> {
    let texture = texture.read();
    match texture.level(target::level_index(texture.kind(), level)?, 0) {
        Some(_) => LevelPart::new(&texture, level, Some(Part::new([x, y, z], [width, height, depth]))).map(drop),
        None => memory::extent([width, height, depth]).map(drop),
    }
}

/// One side of `glCopyImageSubData`.
enum Object {
    Renderbuffer(Shared<Renderbuffer>),
    Texture(SharedTexture, usize),
}

impl Object {
    fn find(ctx: &Context, name: GLuint, target: GLenum, level: GLint) -> Result<Self> {
        if target == gl::RENDERBUFFER {
            ensure!(
                ctx.shared.renderbuffers.lock().is_taken(name),
                InvalidValue,
                "{name} is not the name of a renderbuffer"
            );
            let renderbuffer = ctx.shared.renderbuffers.lock().get(name).cloned();
            let Some(renderbuffer) = renderbuffer.filter(|renderbuffer| renderbuffer.read().shape().is_some()) else {
                bail!(InvalidOperation, "renderbuffer {name} has no storage")
            };
            ensure!(level == 0, InvalidValue, "the level of a renderbuffer must be 0");
            return Ok(Self::Renderbuffer(renderbuffer));
        }
        target::parse_kind(target, |&kind| kind != TextureKind::Buffer)?;
        // A name that has never been bound counts as an incomplete texture.
        let generated = ctx.shared.textures.lock().is_taken(name);
        let shared = if generated { find::named(ctx, name)? } else { find::named_as_value(ctx, name)? };
        let texture = shared.read();
        ensure!(
            Some(texture.kind()) == kind_of(target),
            InvalidEnum,
            "texture {name} is not of target {}",
            gl::Name(target)
        );
        // Filters cannot make integers incomplete here: only whether mipmaps are used counts.
        let own = texture.parameters.sampling.sampler;
        let nearest = Filter::Nearest;
        let unfiltered = Sampler { min: nearest, mag: nearest, mip: own.mip.map(|_| nearest), ..own };
        if let Err(reason) = texture.complete_levels(&unfiltered) {
            bail!(InvalidOperation, "texture {name} is incomplete: {reason}");
        }
        Ok(Self::Texture(shared.clone(), target::level_index(texture.kind(), level)?))
    }

    fn kind(&self) -> TextureKind {
        if let Self::Texture(texture, _) = self { texture.read().kind() } else { TextureKind::D2 }
    }

    fn with_level<T>(&self, face: usize, work: impl FnOnce(&mut Level) -> Result<T>) -> Result<T> {
        let missing = || error!(InvalidValue, "the level has no image");
        match self {
            Self::Renderbuffer(renderbuffer) => work(renderbuffer.write().level_mut().ok_or_else(missing)?),
            Self::Texture(texture, level) => work(texture.write().level_mut(*level, face).ok_or_else(missing)?),
        }
    }

    /// Where each slice of a box of `units` lies: a face, and a region of its texels or, if compressed, its blocks.
    /// The layers of a 1D array count as slices.
    fn slices(&self, shape: &Shape, [x, y, z]: [GLint; 3], units: Extent) -> Result<Vec<(usize, Region)>> {
        let kind = self.kind();
        let block = if shape.internal.codec().is_some() { BLOCK } else { 1 };
        let aligned = x % block as GLint == 0 && y % block as GLint == 0;
        ensure!(aligned, InvalidValue, "x and y must be multiples of the block size");
        let width = shape.extent.width.div_ceil(block);
        let height = shape.extent.height.div_ceil(block);
        let depth = shape.extent.depth * kind.faces() as u32;
        let whole = Shape { extent: Extent::new(width, height, depth), ..*shape };
        let axes = if kind == TextureKind::D1Array { TextureKind::D1 } else { kind };
        let Region { origin: [x, y, z], .. } =
            target::region(axes, &whole, [x / block as GLint, y / block as GLint, z], units)?;
        let slice = |z: u32| {
            let (face, z) = if kind == TextureKind::Cube { (z as usize, 0) } else { (0, z) };
            (face, Region { origin: [x, y, z], extent: Extent { depth: 1, ..units } })
        };
        Ok((z..z + units.depth).map(slice).collect())
    }
}

/// A copy of a region of a level's blocks, or of all samples of its texels.
fn read_raw(ctx: &mut Context, level: &Level, Region { origin: [x, y, z], extent }: Region) -> Result<Image> {
    ctx.before_read(level.image());
    let texels = level.image().snapshot();
    let image = level.blocks().unwrap_or(&texels);
    let mut copy = Image::new(image.format(), Extent { depth: image.samples(), ..extent })?;
    pixel::copy(image.view().region([x, y, z * image.samples()], copy.extent()), copy.view_mut());
    Ok(copy)
}

pub fn gl_copy_image_sub_data(
    ctx: &mut Context,
    source_name: GLuint,
    source_target: GLenum,
    source_level: GLint,
    source_x: GLint,
    source_y: GLint,
    source_z: GLint,
    name: GLuint,
    target: GLenum,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
) -> Result<()> {
    let source = Object::find(ctx, source_name, source_target, source_level)?;
    let destination = Object::find(ctx, name, target, level)?;
    let from = source.with_level(0, |level| Ok(*level.shape()))?;
    let to = destination.with_level(0, |level| Ok(*level.shape()))?;
    let mut units = memory::extent([width, height, depth])?;
    if from.internal.codec().is_some() {
        let region = target::region(TextureKind::D2, &from, [source_x, source_y, 0], Extent { depth: 1, ..units })?;
        ensure!(region.is_block_aligned(from.extent), InvalidValue, "the source region must be made of whole blocks");
        units = pixel::codec::Codec::blocks(units);
    }
    let reads = source.slices(&from, [source_x, source_y, source_z], units)?;
    let writes = destination.slices(&to, [x, y, z], units)?;
    ensure!(from.internal.shares_bits_with(&to.internal), InvalidOperation, "the internal formats are not compatible");
    ensure!(from.samples == to.samples, InvalidOperation, "the images have different numbers of samples");

    // Another context may redefine a level between the checks and the copy, which then has no effect.
    for ((source_face, read), (face, written)) in reads.into_iter().zip(writes) {
        let copy = source.with_level(source_face, |level| {
            (*level.shape() == from).then(|| read_raw(ctx, level, read)).transpose()
        })?;
        let Some(copy) = copy else { continue };
        let write = |raw: ViewMut<'_>| pixel::copy(copy.view(), raw);
        destination.with_level(face, |level| match to.internal.codec() {
            _ if *level.shape() != to => Ok(()),
            Some(_) => ctx.write_blocks(level, written, write),
            None => ctx.write_level(level, written, false, |_, texels| write(texels)),
        })?;
    }
    Ok(())
}
