//! The cells that each lane has to itself: its long arrays, and what it exports. A cell is a register.

use simd::outline;
use simd::prelude::*;

use crate::routine::Call;
use crate::storage::{CHUNKS, ChunkSet, Storage};

/// The cells start at chunk `first`. An index beyond `last` means that.
#[inline(never)]
pub fn load<S: Isa>(s: S, storage: Storage, chunks: ChunkSet, first: usize, last: u32, call: &Call) {
    outline!(s, {
        let indices = storage.lanes(call.args[0]);
        let result = storage.lanes(call.result);
        let cells = &storage.0[first..][..(last as usize + 1) * CHUNKS];
        for chunk in chunks {
            let indices = Chunk::of(indices.get(chunk).u(s).min(last));
            let cell = |lane: usize| cells[indices.0[lane] as usize * CHUNKS + chunk].get();
            let alike = indices.u(s).simd_eq(indices.0[0]).all_true();
            result.set(chunk, if alike { cell(0) } else { Chunk(std::array::from_fn(|lane| cell(lane).0[lane])) });
        }
    });
}

#[inline(never)]
pub fn store<S: Isa>(s: S, storage: Storage, chunks: ChunkSet, first: usize, last: u32, call: &Call) {
    outline!(s, {
        let [indices, mask, values, _] = call.args.map(|home| storage.lanes(home));
        for chunk in chunks {
            let lanes = mask.get(chunk).i(s).simd_lt(0);
            scatter(&storage.0[first + chunk..], indices.get(chunk).u(s).min(last), lanes, values.get(chunk).u(s));
        }
    });
}

/// Writes cell `index * stride`, in the lanes whose index is below `count`.
#[inline(never)]
pub fn export<S: Isa>(
    s: S,
    storage: Storage,
    chunks: ChunkSet,
    first: usize,
    (stride, count): (u32, u32),
    call: &Call,
) {
    outline!(s, {
        let [mask, indices, values, _] = call.args.map(|home| storage.lanes(home));
        for chunk in chunks {
            let indices = indices.get(chunk).u(s);
            let lanes = mask.get(chunk).i(s).simd_lt(0) & indices.simd_lt(count);
            scatter(&storage.0[first + chunk..], indices * stride, lanes, values.get(chunk).u(s));
        }
    });
}

/// Writes each lane's value to its own cell. `chunks` starts at the lanes' chunk of cell 0.
#[inline(always)]
fn scatter<S: Isa>(chunks: &[std::cell::Cell<Chunk>], cells: U<S>, mut lanes: M<S>, values: U<S>) {
    // Lanes mostly agree on the cell, so each distinct one is written with a mask.
    while lanes.any_true() {
        let cell = cells[lanes.to_bitmask().trailing_zeros() as usize % WIDTH];
        let alike = lanes & cells.simd_eq(cell);
        let chunk = &chunks[cell as usize * CHUNKS];
        chunk.set(Chunk::of(alike.select(values, chunk.get().u(values.simd))));
        lanes &= !alike;
    }
}
