//! The targets' images, as the tiles of a scene see them.

use pixel::{Channel, Extent, ImageGuard, OutOfMemory, SharedImage};

use crate::triangle::TILE;
use crate::{Attachment, Rect, Targets};

/// The attachments that get planes in a tile, in order: the colours, depth, and stencil unless it shares depth's image.
pub fn distinct(targets: &Targets) -> impl Iterator<Item = &Attachment> {
    let is_shared = targets.stencil.is_some() && targets.stencil == targets.depth;
    targets.attachments().take(targets.attachments().count() - usize::from(is_shared))
}

/// The numbers of the depth and the stencil surface among [`distinct`].
pub fn depth_and_stencil(targets: &Targets) -> [usize; 2] {
    [targets.colors.len(), distinct(targets).count().saturating_sub(1)]
}

/// The words of the texel that a tile is filled with, if that is known.
type Solid = Option<[u32; 4]>;

/// The note that an image keeps between scenes, until something else writes to it. Most frames clear a background that
/// is clear already, and this spares the memory traffic.
struct SolidTiles(Vec<Solid>);

/// A locked image.
pub struct Locked<'a> {
    shared: &'a SharedImage,
    guard: ImageGuard<'a>,
    start: *mut u8,
    /// Null unless the image has [`SolidTiles`].
    solid: *mut Solid,
}

impl<'a> Locked<'a> {
    fn new(shared: &'a SharedImage, targets: &Targets) -> Result<Locked<'a>, OutOfMemory> {
        let mut guard = shared.lock_mut()?;
        // Asking for the texels drops the note, as it must for any other writer.
        let note = guard.note.take();
        let start = guard.as_mut_ptr();

        let uses = distinct(targets).filter(|attachment| attachment.images.iter().any(|used| used.ptr_eq(shared)));
        let has_one_plain_use =
            uses.map(|attachment| (attachment.images.len(), attachment.border)).eq([(1, [false; 2])]);
        let mut solid = std::ptr::null_mut();
        if has_one_plain_use && guard.extent() == Extent::new(targets.width, targets.height, 1) {
            let tiles = (targets.width.div_ceil(TILE as u32) * targets.height.div_ceil(TILE as u32)) as usize;
            let note = guard.note.insert(note.unwrap_or_else(|| Box::new(SolidTiles(vec![None; tiles]))));
            if let Some(SolidTiles(tiles)) = note.downcast_mut() {
                solid = tiles.as_mut_ptr();
            }
        }
        Ok(Locked { shared, guard, start, solid })
    }

    /// Has whoever next wants the texels wait for `writer`, so that the lock can be let go.
    pub fn hand_over_to(&mut self, writer: pool::Progress) {
        self.guard.writer = writer;
    }

    /// `None` if another thread has changed the image's format since it was attached.
    fn texels(&self, attachment: &Attachment, samples: usize) -> Option<ImageTexels> {
        let image = &self.guard;
        let bytes = attachment.format.bytes();
        let [left, bottom] = attachment.border.map(u32::from);
        (image.format().bytes() == bytes && image.samples() as usize == samples).then(|| ImageTexels {
            start: self.start.wrapping_add(bottom as usize * image.row_stride() + left as usize * bytes),
            row_bytes: image.row_stride(),
            slice_bytes: image.plane_stride(),
            area: Rect::of_size(image.width().saturating_sub(2 * left), image.height().saturating_sub(2 * bottom)),
            layers: image.depth(),
            solid: self.solid,
        })
    }
}

/// An image's texels, from the first that is not border.
struct ImageTexels {
    start: *mut u8,
    row_bytes: usize,
    /// From one sample to the next, and from a layer's last sample to the next layer's first.
    slice_bytes: usize,
    area: Rect,
    layers: u32,
    solid: *mut Solid,
}

/// The texels of one sample of a surface within a tile.
pub struct TileTexels {
    pub start: *mut u8,
    pub row_bytes: usize,
    /// The size of a texel: 1, 2, 4, 8 or 16.
    pub bytes: usize,
    pub width: usize,
    pub height: usize,
}

impl TileTexels {
    /// A row, in units of `UNIT` bytes.
    ///
    /// # Safety
    /// `y` is below the height, and nothing else refers to that row while the result lives.
    #[inline(always)]
    #[expect(clippy::mut_from_ref, reason = "each tile belongs to one thread")]
    pub unsafe fn row<const UNIT: usize>(&self, y: usize) -> &mut [[u8; UNIT]] {
        // SAFETY: the caller's promise.
        unsafe {
            std::slice::from_raw_parts_mut(self.start.add(y * self.row_bytes).cast(), self.width * self.bytes / UNIT)
        }
    }
}

/// An attachment, and its planes in a tile: for each sample, one for each word of a texel.
pub struct Surface {
    /// One image, or the six faces of a layered cube map.
    images: Vec<Option<ImageTexels>>,
    layer: u32,
    bytes: usize,
    pub words: usize,
    pub first_plane: usize,
}

impl Surface {
    /// `None` if the image lacks these texels, as it may when another thread has replaced it.
    pub fn texels(&self, tile: Rect, layer: u32, sample: usize, samples: usize) -> Option<TileTexels> {
        let is_cube = self.images.len() > 1;
        let image = self.images.get(if is_cube { layer as usize } else { 0 })?.as_ref()?;
        let layer = if is_cube { 0 } else { self.layer + layer };
        let area = tile.intersect(image.area);
        if layer >= image.layers || area.is_empty() {
            return None;
        }
        let slice = layer as usize * samples + sample;
        let offset = slice * image.slice_bytes + area.y as usize * image.row_bytes + area.x as usize * self.bytes;
        Some(TileTexels {
            start: image.start.wrapping_add(offset),
            row_bytes: image.row_bytes,
            bytes: self.bytes,
            width: area.width as usize,
            height: area.height as usize,
        })
    }

    /// What is known of a whole tile of the image, if the image keeps track.
    ///
    /// # Safety
    /// No other thread may be working on this tile, and the result must not outlive the next call.
    #[expect(clippy::mut_from_ref, reason = "each tile belongs to one thread")]
    pub unsafe fn solid(&self, tile: Rect) -> Option<&mut Solid> {
        let [Some(image)] = &self.images[..] else { return None };
        let columns = (image.area.width as usize).div_ceil(TILE as usize);
        let number = (tile.y / TILE) as usize * columns + (tile.x / TILE) as usize;
        // SAFETY: there is an entry for each tile of the image, whose size is that of the targets.
        (!image.solid.is_null()).then(|| unsafe { &mut *image.solid.add(number) })
    }

    #[inline]
    pub fn plane(&self, sample: usize, word: usize) -> usize {
        self.first_plane + sample * self.words + word
    }
}

/// Where the targets' texels are, in the images and in a tile's planes.
pub struct Layout {
    /// In the order of [`distinct`].
    pub surfaces: Vec<Surface>,
    pub samples: usize,
    /// How many planes a tile has in all.
    pub planes: usize,
    /// The number of the surface, and the channel in it.
    pub depth: Option<(usize, Channel)>,
    pub stencil: Option<(usize, Channel)>,
}

// SAFETY: while the layout is in use, its images are locked or have been handed over to the loop that uses it. Threads
// write disjoint tiles of them.
unsafe impl Send for Layout {}
// SAFETY: as above.
unsafe impl Sync for Layout {}

pub struct Surfaces<'a> {
    pub layout: Layout,
    pub locks: Vec<Locked<'a>>,
}

impl<'a> Surfaces<'a> {
    pub fn lock(targets: &'a Targets) -> Result<Surfaces<'a>, OutOfMemory> {
        // Each image is locked once, and in one order by all contexts, so that none waits for another in a circle.
        let mut images: Vec<&SharedImage> = targets.attachments().flat_map(|attachment| &attachment.images).collect();
        images.sort_by_key(|image| image.id());
        images.dedup_by_key(|image| image.id());
        let locks = images.into_iter().map(|image| Locked::new(image, targets)).collect::<Result<Vec<_>, _>>()?;

        let samples = if targets.samples > 1 { 4 } else { 1 };
        let mut surfaces = Vec::new();
        let mut planes = 0;
        for attachment in distinct(targets) {
            let texels_of = |image| locks.iter().find(|lock| lock.shared.ptr_eq(image))?.texels(attachment, samples);
            let bytes = attachment.format.bytes();
            let words = bytes.div_ceil(4);
            let images = attachment.images.iter().map(texels_of).collect();
            surfaces.push(Surface { images, layer: attachment.layer, bytes, words, first_plane: planes });
            planes += samples * words;
        }
        let [depth, stencil] = depth_and_stencil(targets);
        let depth = targets.depth_channel().map(|channel| (depth, channel));
        let stencil = targets.stencil_channel().map(|channel| (stencil, channel));
        Ok(Surfaces { layout: Layout { surfaces, samples, planes, depth, stencil }, locks })
    }
}
