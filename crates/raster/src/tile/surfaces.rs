//! The targets' images, locked for the length of a flush.

use pixel::{Channel, Extent, ImageGuard, OutOfMemory, SharedImage};

use crate::triangle::TILE;
use crate::{Attachment, Rect, Targets};

/// The attachments that get a place in a tile, in order: the colours, depth, and stencil unless it shares depth's image.
pub fn distinct(targets: &Targets) -> impl Iterator<Item = &Attachment> {
    targets.attachments().take(
        targets.attachments().count() - usize::from(targets.stencil.is_some() && targets.stencil == targets.depth),
    )
}

/// The numbers of the depth and the stencil surface among [`distinct`].
pub fn depth_and_stencil(targets: &Targets) -> [usize; 2] {
    [targets.colors.len(), distinct(targets).count().saturating_sub(1)]
}

/// For each tile of an image, the texel that it is filled with, if that is known. Most frames clear a background that is
/// clear already, and this spares the memory traffic.
struct SolidTiles(Vec<Option<[u32; 4]>>);

/// An image's texels, from the first that is not border.
struct Texels {
    start: *mut u8,
    row: usize,
    plane: usize,
    area: Rect,
    layers: u32,
    /// Null unless the image has [`SolidTiles`].
    solid: *mut Option<[u32; 4]>,
}

/// An attachment, and its planes in a tile: for each sample, one for each word of a texel.
pub struct Surface {
    images: Vec<Option<Texels>>,
    layer: u32,
    pub bytes: usize,
    pub words: usize,
    pub first_plane: usize,
}

/// The texels of one sample of a surface within a tile.
pub struct Window {
    pub start: *mut u8,
    pub row: usize,
    pub width: usize,
    pub height: usize,
}

impl Surface {
    /// `None` if the image lacks these texels, as it may when another thread has replaced it.
    pub fn window(&self, tile: Rect, layer: u32, sample: usize, samples: usize) -> Option<Window> {
        let (image, layer) = if self.images.len() > 1 { (layer as usize, 0) } else { (0, self.layer + layer) };
        let texels = self.images.get(image)?.as_ref().filter(|texels| layer < texels.layers)?;
        let area = tile.intersect(texels.area);
        debug_assert!(area.width <= TILE && area.height <= TILE);
        let offset = (layer as usize * samples + sample) * texels.plane
            + area.y as usize * texels.row
            + area.x as usize * self.bytes;
        let start = texels.start.wrapping_add(offset);
        (!area.is_empty()).then_some(Window {
            start,
            row: texels.row,
            width: area.width as usize,
            height: area.height as usize,
        })
    }

    /// What is known of a whole tile of the image.
    ///
    /// # Safety
    /// No other thread may be working on this tile, and the result must not outlive the next call.
    #[expect(clippy::mut_from_ref, reason = "each tile belongs to one thread")]
    pub unsafe fn solid(&self, tile: Rect) -> Option<&mut Option<[u32; 4]>> {
        let [Some(texels)] = &self.images[..] else { return None };
        let number =
            (tile.y / TILE) as usize * (texels.area.width as usize).div_ceil(TILE as usize) + (tile.x / TILE) as usize;
        // SAFETY: there is an entry for each tile of the image, whose size is that of the targets.
        (!texels.solid.is_null()).then(|| unsafe { &mut *texels.solid.add(number) })
    }

    #[inline]
    pub fn plane(&self, sample: usize, word: usize) -> usize {
        self.first_plane + sample * self.words + word
    }
}

pub struct Layout {
    pub surfaces: Vec<Surface>,
    pub samples: usize,
    pub planes: usize,
    /// The surface and the channel of each.
    pub depth: Option<(usize, Channel)>,
    pub stencil: Option<(usize, Channel)>,
}

// SAFETY: the images stay locked while the layout lives, and threads write disjoint tiles of them.
unsafe impl Sync for Layout {}

pub struct Surfaces<'a> {
    pub layout: Layout,
    _locks: Vec<ImageGuard<'a>>,
}

impl<'a> Surfaces<'a> {
    pub fn lock(targets: &'a Targets) -> Result<Surfaces<'a>, OutOfMemory> {
        let mut images: Vec<&SharedImage> = targets.attachments().flat_map(|attachment| &attachment.images).collect();
        images.sort_by_key(|image| image.id());
        images.dedup_by_key(|image| image.id());
        let mut locks = images.iter().map(|image| image.lock_mut()).collect::<Result<Vec<_>, _>>()?;
        let open = |(image, shared): (&mut ImageGuard, &&SharedImage)| {
            let (note, start) = (image.note.take(), image.as_mut_ptr());
            let users = distinct(targets).filter(|attachment| attachment.images.iter().any(|used| used.ptr_eq(shared)));
            let plain = users.map(|attachment| (attachment.images.len(), attachment.border)).eq([(1, [false; 2])]);
            if !plain || image.extent() != Extent::new(targets.width, targets.height, 1) {
                return (start, std::ptr::null_mut());
            }
            let tiles = (targets.width.div_ceil(TILE as u32) * targets.height.div_ceil(TILE as u32)) as usize;
            let note = image.note.insert(note.unwrap_or_else(|| Box::new(SolidTiles(vec![None; tiles]))));
            (start, note.downcast_mut().map_or(std::ptr::null_mut(), |SolidTiles(tiles)| tiles.as_mut_ptr()))
        };
        let starts: Vec<_> = locks.iter_mut().zip(&images).map(open).collect();

        let (samples, mut planes) = (if targets.samples > 1 { 4 } else { 1 }, 0);
        let surface = |attachment: &Attachment| {
            let (bytes, [left, bottom]) = (attachment.format.bytes(), attachment.border.map(u32::from));
            let texels = |shared: &SharedImage| {
                let index = images.iter().position(|known| known.ptr_eq(shared))?;
                let image = &locks[index];
                (image.format().bytes() == bytes && image.samples() as usize == samples).then(|| Texels {
                    solid: starts[index].1,
                    start: starts[index].0.wrapping_add(bottom as usize * image.row_stride() + left as usize * bytes),
                    row: image.row_stride(),
                    plane: image.plane_stride(),
                    area: Rect::of_size(
                        image.width().saturating_sub(2 * left),
                        image.height().saturating_sub(2 * bottom),
                    ),
                    layers: image.depth(),
                })
            };
            let (words, first_plane) = (bytes.div_ceil(4), planes);
            planes += samples * words;
            Surface {
                images: attachment.images.iter().map(texels).collect(),
                layer: attachment.layer,
                bytes,
                words,
                first_plane,
            }
        };
        let surfaces = distinct(targets).map(surface).collect();
        let [depth, stencil] = depth_and_stencil(targets);
        let depth = targets.depth.as_ref().and_then(|attachment| Some((depth, attachment.format.descriptor().depth?)));
        let stencil =
            targets.stencil.as_ref().and_then(|attachment| Some((stencil, attachment.format.descriptor().stencil?)));
        Ok(Surfaces { layout: Layout { surfaces, samples, planes, depth, stencil }, _locks: locks })
    }
}
