//! Packs the vertices between `glBegin` and `glEnd` into a buffer, for immediate mode and for display lists.

use super::{AttributeValue, Current, DrawCall, Slot};
use crate::Result;
use pixel::Bytes;
use raster::{Class, Mesh, Run, Topology, VertexFormat, VertexSource};
use std::sync::Arc;

/// A vertex is its position followed by the value of each slot in the layout.
pub(crate) struct Recorder {
    /// The attributes beside the position, as a mask and as a list.
    layout: u64,
    slots: [Slot; Slot::COUNT],
    /// How many values each vertex has, its position included.
    stride: usize,
    /// Only the first `used` hold vertices. The rest is kept initialised so that adding one is a plain store.
    values: Vec<AttributeValue>,
    used: usize,
    /// How many vertices there are, those of the open primitive included.
    vertices: usize,
    /// The finished primitives.
    runs: Vec<Run>,
    /// The finished primitives, as `gl_PrimitiveID` counts them.
    primitives: u32,
    /// The first vertex of the primitive that is being specified.
    open_from: usize,
    /// Memory ran out during this primitive. Asking again costs several system calls for each vertex.
    exhausted: bool,
}

impl Default for Recorder {
    fn default() -> Self {
        let slots = [Slot::POSITION; Slot::COUNT];
        let values = Vec::new();
        let runs = Vec::new();
        Self {
            layout: 0,
            slots,
            stride: 1,
            values,
            used: 0,
            vertices: 0,
            runs,
            primitives: 0,
            open_from: 0,
            exhausted: false,
        }
    }
}

impl Recorder {
    pub fn layout(&self) -> u64 {
        self.layout
    }

    pub fn bytes(&self) -> usize {
        self.used * size_of::<AttributeValue>()
    }

    pub fn primitives(&self) -> u32 {
        self.primitives
    }

    /// The class of the finished primitives, if there are any.
    pub fn class(&self) -> Option<Class> {
        self.runs.last().map(|run| run.topology.class())
    }

    pub fn last_topology(&self) -> Option<Topology> {
        self.runs.last().map(|run| run.topology)
    }

    /// Adds a vertex if there is room for it.
    #[inline(always)]
    pub fn try_push(&mut self, position: AttributeValue, current: &Current) -> bool {
        let end = self.used + self.stride;
        let Some([first, rest @ ..]) = self.values.get_mut(self.used..end) else { return false };
        *first = position;
        rest.iter_mut().zip(&self.slots).for_each(|(value, &slot)| *value = current.bits(slot));
        self.used = end;
        self.vertices += 1;
        true
    }

    pub fn push(&mut self, position: AttributeValue, current: &Current) -> Result<()> {
        self.make_room(self.used + self.stride)?;
        self.try_push(position, current);
        Ok(())
    }

    fn make_room(&mut self, values: usize) -> Result<()> {
        if values > self.values.len() {
            let len = values.next_power_of_two().max(256);
            if self.exhausted || self.values.try_reserve_exact(len - self.values.len()).is_err() {
                self.exhausted = true;
                return Err(pixel::OutOfMemory.into());
            }
            self.values.resize(len, [0; 4]);
        }
        Ok(())
    }

    /// Adds an attribute to the layout. The vertices so far all had this value of it.
    pub fn add_slot(&mut self, slot: Slot, value: AttributeValue) -> Result<()> {
        let old = self.stride;
        let new = self.stride + 1;
        self.make_room(self.vertices * new)?;
        // The vertices move apart in place, so the last goes first.
        for vertex in (0..self.vertices).rev() {
            self.values.copy_within(vertex * old..(vertex + 1) * old, vertex * new);
            self.values[vertex * new + old] = value;
        }
        self.slots[old - 1] = slot;
        self.layout |= slot.bit();
        self.stride = new;
        self.used = self.vertices * new;
        Ok(())
    }

    /// Takes out of the layout each attribute that is the same in all vertices, and reports its value. Materials stay.
    pub fn remove_constant_slots(&mut self, mut report: impl FnMut(Slot, AttributeValue)) {
        for column in (1..self.stride).rev().filter(|_| self.vertices > 0).collect::<Vec<_>>() {
            let stride = self.stride;
            let value = self.values[column];
            let slot = self.slots[column - 1];
            let varies = self.values[column..self.used].iter().step_by(stride).any(|other| *other != value);
            if varies || slot.is_material() {
                continue;
            }
            report(slot, value);
            for (to, from) in (0..self.used).filter(|index| index % stride != column).enumerate() {
                self.values[to] = self.values[from];
            }
            self.slots.copy_within(column.., column - 1);
            self.layout &= !slot.bit();
            self.stride = stride - 1;
            self.used -= self.vertices;
        }
    }

    /// Makes a primitive of the vertices since the last one, dropping any that are left over.
    pub fn close(&mut self, topology: Topology) -> Result<()> {
        use Topology::*;
        let first = self.open_from;
        let count = self.vertices - self.open_from;
        // Only independent primitives have a fixed number of vertices, and only they can join the run before.
        let group = match topology {
            Points => Some(1),
            Lines => Some(2),
            Triangles => Some(3),
            Quads | LinesAdjacency => Some(4),
            TrianglesAdjacency => Some(6),
            _ => None,
        };
        let count = count - group.map_or(0, |group| count % group);
        self.vertices = first + count;
        self.exhausted = false;
        self.open_from = self.vertices;
        self.used = self.vertices * self.stride;
        let count = u32::try_from(count).map_err(|_| pixel::OutOfMemory)?;
        self.primitives += if topology == Polygon { u32::from(count >= 3) } else { topology.shapes(count) };
        match self.runs.last_mut() {
            _ if count == 0 => {}
            Some(last) if group.is_some() && last.topology == topology && last.count.checked_add(count).is_some() => {
                last.count += count;
            }
            _ => {
                self.runs.try_reserve(1)?;
                self.runs.push(Run { topology, first, count, base_vertex: 0 });
            }
        }
        Ok(())
    }

    /// Hands over the finished primitives, and starts again with an empty layout.
    pub fn take(&mut self) -> Result<Option<DrawCall>> {
        let call = (!self.runs.is_empty()).then(|| self.draw_call()).transpose();
        self.runs.clear();
        self.primitives = 0;
        self.layout = 0;
        self.stride = 1;
        self.used = 0;
        self.vertices = 0;
        self.open_from = 0;
        call
    }

    fn draw_call(&self) -> Result<DrawCall> {
        const SIZE: usize = size_of::<AttributeValue>();
        let data = Bytes::copy_of(bytemuck::cast_slice(&self.values[..self.used]))?;
        // Saying that there is no q spares each fragment a division.
        let is_plain_texcoord = |slot: Slot, column: usize| {
            (Slot::texcoord(0).0..Slot::generic(0).0).contains(&slot.0)
                && self.values[..self.used].chunks_exact(self.stride).all(|vertex| vertex[column][3] == 1f32.to_bits())
        };
        let source = |slot: Slot, column: usize| VertexSource {
            slot: slot.carrier().0,
            data: data.lease_all(),
            offset: (column * SIZE) as i64,
            stride: (self.stride * SIZE) as u32,
            divisor: 0,
            format: VertexFormat::floats(if is_plain_texcoord(slot, column) { 3 } else { 4 }),
        };
        // A generic attribute that the program has set keeps its slot from the material that would borrow it.
        let displaced = |slot: Slot| slot.is_material() && self.layout & slot.carrier().bit() != 0;
        let mut sources = Vec::with_capacity(self.stride + 1);
        // A shader may know the position as generic attribute 0.
        sources.extend([source(Slot::POSITION, 0), source(Slot::generic(0), 0)]);
        let mut carried = 0;
        for (&slot, column) in self.slots.iter().zip(1..self.stride).filter(|(slot, _)| !displaced(**slot)) {
            sources.push(source(slot, column));
            carried |= slot.bit();
        }
        let mesh = Mesh { runs: self.runs.clone(), indices: None, instances: 1, sources, is_private: true };
        Ok(DrawCall { mesh: Arc::new(mesh), materials: (carried >> Slot::FETCHED) as u16 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn push(recorder: &mut Recorder, count: u32, current: &Current) {
        (0..count).for_each(|x| recorder.push([x, 0, 0, 0], current).unwrap());
    }

    #[test]
    fn independent_primitives_merge_without_their_leftovers() {
        let mut recorder = Recorder::default();
        let current = Current::default();
        for (topology, count) in [(Topology::Triangles, 4), (Topology::Triangles, 3), (Topology::TriangleFan, 5)] {
            push(&mut recorder, count, &current);
            recorder.close(topology).unwrap();
        }
        let mesh = recorder.take().unwrap().unwrap().mesh;
        assert_eq!(mesh.runs.iter().map(|run| (run.first, run.count)).collect::<Vec<_>>(), [(0, 6), (6, 5)]);
    }

    #[test]
    fn a_late_attribute_is_filled_in_and_a_constant_one_removed() {
        let mut recorder = Recorder::default();
        let mut current = Current::default();
        recorder.add_slot(Slot::NORMAL, [0; 4]).unwrap();
        push(&mut recorder, 2, &current);
        recorder.add_slot(Slot::COLOR, [7; 4]).unwrap();
        current.set(Slot::COLOR, [8; 4]);
        push(&mut recorder, 1, &current);
        let mut removed = Vec::new();
        recorder.remove_constant_slots(|slot, _| removed.push(slot));
        assert_eq!(removed, [Slot::NORMAL]);
        assert_eq!(recorder.values[..recorder.used], [[0; 4], [7; 4], [1, 0, 0, 0], [7; 4], [0; 4], [8; 4]]);
    }
}
