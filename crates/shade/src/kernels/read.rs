//! The reads that differ from lane to lane: of texels, uniform arrays and uniform blocks.

use simd::outline;
use simd::prelude::*;

use super::gather::gather;
use crate::code::Read;
use crate::constants::first_image;
use crate::routine::ReadCall;
use crate::storage::{ChunkSet, Lanes, Storage};
use crate::{Constants, Texture};

/// `images` has the address of each image that [`Read::Image`] can name.
///
/// # Safety
/// In each lane of `chunks`, the operands of a read of an image must name one of its texels.
#[inline(always)]
pub unsafe fn read<S: Isa>(
    s: S,
    storage: Storage,
    chunks: ChunkSet,
    call: &ReadCall,
    constants: &Constants,
    images: &[usize],
) {
    match call.read {
        Read::Table { table, start, len } => {
            let words = &constants.tables[usize::from(table)][start as usize..][..len as usize + 3];
            read_table(s, storage, chunks, call, words);
        }
        Read::Block(block) => {
            let bytes = constants.blocks[usize::from(block)].as_ref().map(pixel::MovableLease::get);
            read_block(s, storage, chunks, call, bytes);
        }
        Read::Decoded { sampler } => {
            let texture = constants.textures[usize::from(sampler)].as_deref().expect("a missing texture is never read");
            decode_on_demand(s, storage, chunks, call, texture, first_image(&constants.textures, sampler));
        }
        // SAFETY: the caller's promise.
        Read::Image { words, .. } => unsafe {
            match words {
                1 => read_image::<S, 1>(s, storage, chunks, call, images),
                2 => read_image::<S, 2>(s, storage, chunks, call, images),
                _ => read_image::<S, 4>(s, storage, chunks, call, images),
            }
        },
    }
}

/// The registers for a read's parts.
struct Parts<'a>([Option<Lanes<'a>>; Read::MOST_PARTS]);

impl<'a> Parts<'a> {
    #[inline(always)]
    fn new(storage: Storage<'a>, call: &ReadCall, count: usize) -> Parts<'a> {
        let mut parts = Parts([None; Read::MOST_PARTS]);
        for part in 0..count {
            parts.0[part] = call.parts[part].map(|home| storage.lanes(home).known(true));
        }
        parts
    }

    #[inline(always)]
    fn set<S: Isa>(&self, chunk: usize, values: &[U<S>]) {
        for (part, &value) in self.0.iter().zip(values) {
            if let Some(lanes) = part {
                lanes.set(chunk, Chunk::of(value));
            }
        }
    }
}

#[inline(never)]
unsafe fn read_image<S: Isa, const WORDS: usize>(
    s: S,
    storage: Storage,
    chunks: ChunkSet,
    call: &ReadCall,
    images: &[usize],
) {
    outline!(s, {
        let numbers = storage.lanes(call.args[0]);
        let offsets = storage.lanes(call.args[1]);
        let parts = Parts::new(storage, call, WORDS);
        let start_of = |number: u32| std::ptr::with_exposed_provenance::<u8>(images[number as usize]);
        /// Reads a chunk, given the start of each lane's image.
        macro_rules! read_chunk {
            ($chunk:ident, |$lane:pat_param| $start:expr) => {{
                let offsets = offsets.words($chunk);
                // SAFETY: each address is that of a texel, and an image is followed by more slack than these words.
                let words = unsafe {
                    gather::<S, WORDS>(
                        s,
                        #[inline(always)]
                        |lane| {
                            let $lane = lane;
                            $start.wrapping_add(offsets[lane].get() as usize)
                        },
                    )
                };
                parts.set($chunk, &words[..WORDS]);
            }};
        }
        if call.args[0].varies {
            for chunk in chunks {
                read_chunk!(chunk, |lane| start_of(numbers.words(chunk)[lane].get()));
            }
        } else {
            let start = start_of(numbers.word(0));
            for chunk in chunks {
                read_chunk!(chunk, |_| start);
            }
        }
    });
}

#[inline(never)]
fn decode_on_demand<S: Isa>(
    s: S,
    storage: Storage,
    chunks: ChunkSet,
    call: &ReadCall,
    texture: &Texture,
    first_image: u32,
) {
    outline!(s, {
        let numbers = storage.lanes(call.args[0]);
        let offsets = storage.lanes(call.args[1]);
        for (place, image) in texture.undecoded() {
            let mut is_wanted = M::splat(s, false);
            for chunk in chunks {
                is_wanted |= numbers.get(chunk).u(s).simd_eq(first_image + place);
            }
            if is_wanted.any_true() {
                let lanes = chunks.flat_map(|chunk| chunk * WIDTH..(chunk + 1) * WIDTH);
                image.decode_at(
                    lanes.filter(|&lane| numbers.word(lane) == first_image + place).map(|lane| offsets.word(lane)),
                );
            }
        }
        // The result usually takes the place of the offsets.
        if call.parts[0] != Some(call.args[1]) {
            let parts = Parts::new(storage, call, 1);
            for chunk in chunks {
                parts.set(chunk, &[offsets.get(chunk).u(s)]);
            }
        }
    });
}

/// Sets the parts of a read whose operand is a scalar.
#[inline(always)]
fn set_scalars(storage: Storage, call: &ReadCall, words: [u32; 4]) {
    for (part, word) in call.parts.iter().zip(words) {
        if let Some(home) = *part {
            storage.lanes(home).set(0, Chunk([word; WIDTH]));
        }
    }
}

/// `words` has three more than can be indexed.
#[inline(never)]
fn read_table<S: Isa>(s: S, storage: Storage, chunks: ChunkSet, call: &ReadCall, words: &[u32]) {
    outline!(s, {
        let indices = storage.lanes(call.args[0]);
        let last = (words.len() - 4) as u32;
        if !call.args[0].varies {
            let index = indices.word(0).min(last) as usize;
            return set_scalars(storage, call, [words[index], words[index + 1], words[index + 2], words[index + 3]]);
        }
        let parts = Parts::new(storage, call, 4);
        for chunk in chunks {
            let indices = indices.words(chunk);
            // SAFETY: four words follow any index up to `last`.
            let values = unsafe {
                gather::<S, 4>(
                    s,
                    #[inline(always)]
                    |lane| words.as_ptr().wrapping_add(indices[lane].get().min(last) as usize).cast(),
                )
            };
            parts.set(chunk, &values);
        }
    });
}

#[inline(never)]
fn read_block<S: Isa>(s: S, storage: Storage, chunks: ChunkSet, call: &ReadCall, block: Option<&pixel::Lease>) {
    outline!(s, {
        let offsets = storage.lanes(call.args[0]);
        let word_at =
            |offset: u32, part: u32| block.and_then(|it| it.read(offset.wrapping_add(4 * part) as usize)).unwrap_or(0);
        if !call.args[0].varies {
            let offset = offsets.word(0);
            let whole = block.and_then(|block| block.read(offset as usize));
            return set_scalars(storage, call, whole.unwrap_or_else(|| [0, 1, 2, 3].map(|part| word_at(offset, part))));
        }
        let parts = Parts::new(storage, call, 4);
        let start = block.map_or(std::ptr::null(), |block| block.as_ptr());
        // Four words fit at any offset below this.
        let limit = block.map_or(0, |block| u32::try_from(block.len()).unwrap_or(u32::MAX).saturating_sub(15));
        for chunk in chunks {
            let offsets = offsets.get(chunk);
            if offsets.u(s).simd_lt(limit).all_true() {
                // SAFETY: every lane's words are within the lease.
                let values = unsafe {
                    gather::<S, 4>(
                        s,
                        #[inline(always)]
                        |lane| start.wrapping_add(offsets.0[lane] as usize),
                    )
                };
                parts.set(chunk, &values);
            } else {
                parts.set(chunk, &[0, 1, 2, 3].map(|part| Chunk(offsets.0.map(|offset| word_at(offset, part))).u(s)));
            }
        }
    });
}
