//! The one account of what a scene reads, writes and keeps alive.

use std::ops::Range;
use std::sync::Arc;

use pixel::{Account, Lease, MovableLease, OutOfMemory, StorageId};
use rustc_hash::{FxHashMap, FxHashSet};
use shade::Constants;

use super::ranges::Ranges;
use crate::{Draw, DrawState, Mesh};

/// What the scene does with one storage.
struct Entry {
    /// Any lease on the storage, from which to take others.
    storage: Lease,
    /// What vertex fetch and the geometry stages have yet to read.
    geometry: Ranges,
    /// What fragment shaders will read at the flush.
    fragments: Ranges,
    /// States that between them hold every lease behind `fragments`.
    readers: Vec<Arc<DrawState>>,
}

/// Which part of a scene still has to read a range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Readers {
    pub geometry: bool,
    pub fragments: bool,
}

pub struct Ledger {
    /// The bytes that are alive only because of the scene: its descriptions, and storage that has lost its owner.
    account: Arc<Account>,
    entries: FxHashMap<StorageId, Entry>,
    /// The storages whose entries have geometry ranges.
    read_by_geometry: Vec<StorageId>,
    /// The addresses of the textures whose images have been entered for fragments.
    textures: FxHashSet<usize>,
    /// The parts of the last draw. The next one usually shares some, which are then entered already.
    last_state: Option<Arc<DrawState>>,
    last_constants: Option<Arc<crate::GeometryConstants>>,
}

impl Default for Ledger {
    fn default() -> Ledger {
        Ledger {
            account: Account::new(),
            entries: FxHashMap::default(),
            read_by_geometry: Vec::new(),
            textures: FxHashSet::default(),
            last_state: None,
            last_constants: None,
        }
    }
}

impl Ledger {
    pub fn bytes_kept(&self) -> usize {
        self.account.bytes()
    }

    /// Enters all that a draw holds.
    pub fn enter(&mut self, draw: &Draw) {
        let mut bytes = size_of::<Draw>() + self.enter_mesh(&draw.mesh);
        if !self.last_constants.as_ref().is_some_and(|last| Arc::ptr_eq(last, &draw.constants)) {
            for constants in [&draw.constants.vertex, &draw.constants.geometry] {
                bytes += size_of::<Constants>() + constants.allocated_bytes();
                constants.leases().for_each(|lease| self.read_in_geometry(lease.get(), 0..lease.get().len()));
            }
            self.last_constants = Some(draw.constants.clone());
        }
        if !self.last_state.as_ref().is_some_and(|last| Arc::ptr_eq(last, &draw.state)) {
            bytes += self.enter_state(&draw.state);
            self.last_state = Some(draw.state.clone());
        }
        self.account.charge(bytes);
    }

    /// Returns the size of the mesh's own description.
    fn enter_mesh(&mut self, mesh: &Mesh) -> usize {
        if mesh.is_private {
            mesh.leases().for_each(|lease| lease.bill(&self.account));
        } else {
            mesh.for_each_range_read(|lease, range| self.read_in_geometry(lease, range));
        }
        size_of::<Mesh>() + size_of_val(&mesh.runs[..]) + size_of_val(&mesh.sources[..])
    }

    /// Returns the size of the state's own description.
    fn enter_state(&mut self, state: &Arc<DrawState>) -> usize {
        let mut bytes = size_of::<DrawState>() + state.fragment_constants.allocated_bytes();
        state.fragment_constants.blocks().for_each(|lease| self.read_in_fragments(lease, state));
        for texture in state.fragment_constants.textures() {
            if self.textures.insert(Arc::as_ptr(texture).addr()) {
                bytes += texture.allocated_bytes();
                texture.leases().for_each(|lease| self.read_in_fragments(lease, state));
            }
        }
        bytes
    }

    #[inline]
    fn entry(&mut self, lease: &Lease) -> &mut Entry {
        self.entries.entry(lease.id()).or_insert_with(|| {
            lease.bill(&self.account);
            let storage = lease.clone();
            Entry { storage, geometry: Ranges::default(), fragments: Ranges::default(), readers: Vec::new() }
        })
    }

    /// `range` counts from the start of the lease.
    #[inline]
    fn read_in_geometry(&mut self, lease: &Lease, range: Range<usize>) {
        let start = lease.range().start;
        let ranges = &mut self.entry(lease).geometry;
        let is_first = ranges.as_slice().is_empty();
        ranges.insert(start + range.start..start + range.end);
        if is_first && !range.is_empty() {
            self.read_by_geometry.push(lease.id());
        }
    }

    fn read_in_fragments(&mut self, lease: &MovableLease, reader: &Arc<DrawState>) {
        let entry = self.entry(lease.get());
        entry.fragments.insert(lease.get().range());
        entry.readers.push(reader.clone());
    }

    pub fn readers_of(&self, storage: StorageId, range: &Range<usize>) -> Readers {
        let Some(entry) = self.entries.get(&storage) else { return Readers::default() };
        Readers { geometry: entry.geometry.overlaps(range), fragments: entry.fragments.overlaps(range) }
    }

    /// Notes that every draw so far has become triangles, and needs its vertex data no more.
    pub fn forget_geometry(&mut self) {
        for storage in self.read_by_geometry.drain(..) {
            self.entries.entry(storage).and_modify(|entry| entry.geometry.clear());
        }
        self.last_state = None;
        self.last_constants = None;
    }

    /// How many bytes [`Ledger::preserve`] would copy.
    pub fn bytes_to_preserve(&self, storage: StorageId) -> usize {
        self.entries.get(&storage).map_or(0, |entry| entry.fragments.bytes())
    }

    /// Copies what fragment shaders read of a storage and points them at the copies, so that it may be overwritten.
    pub fn preserve(&mut self, storage: StorageId) -> Result<(), OutOfMemory> {
        let Some(entry) = self.entries.get_mut(&storage) else { return Ok(()) };
        let mut copies = Vec::new();
        for range in entry.fragments.as_slice() {
            let original = entry.storage.with_range(range.clone());
            let copy = original.duplicate()?;
            copy.bill(&self.account);
            copies.push((original, copy));
        }
        for reader in entry.readers.drain(..) {
            for lease in reader.fragment_constants.leases().filter(|lease| lease.get().id() == storage) {
                let start = lease.get().range().start;
                let place = copies.partition_point(|(original, _)| original.range().end <= start);
                if let Some((original, copy)) = copies.get(place) {
                    lease.follow(original, copy);
                }
            }
        }
        entry.fragments.clear();
        Ok(())
    }
}
