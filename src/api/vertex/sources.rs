//! Turns the enabled arrays into the sources of a mesh. Draws run later, so arrays in the program's memory are copied.

use crate::api::prelude::*;
use pixel::{Bytes, Lease};
use smallvec::SmallVec;
use state::vertex::array::{Array, VertexArray};
use state::vertex::{IndexSize, Indices, Mesh, Run, Slot, VertexSource};
use std::ops::Range;

/// Generic attribute 0 and the position are one attribute, and the generic array takes precedence.
pub fn position_slot(object: &VertexArray) -> Slot {
    if object.arrays[Slot::generic(0).index()].enabled { Slot::generic(0) } else { Slot::POSITION }
}

/// Gives `mesh` a source for each attribute in the mask `read` whose array is enabled.
///
/// # Safety
/// Those arrays that are in the program's memory have all the elements that the mesh uses.
pub unsafe fn attach(mesh: &mut Mesh, object: &VertexArray, read: u32) -> Result<()> {
    let mut client = SmallVec::<[(Slot, &Array); 8]>::new();
    for slot in Slot::each(read.into()) {
        let is_position = slot == Slot::POSITION || slot == Slot::generic(0);
        let array = &object.arrays[if is_position { position_slot(object) } else { slot }.index()];
        match &array.buffer {
            _ if !array.enabled => {}
            Some(buffer) => {
                let buffer = buffer.read();
                buffer.check_unmapped()?;
                let offset = array.pointer.min(buffer.size()) as i64;
                mesh.sources.push(source(slot, array, buffer.contents().lease_all(), offset));
                mesh.is_private = false;
            }
            None if !array.has_address() => {}
            None => client.push((slot, array)),
        }
    }
    // SAFETY: the caller's promise.
    if client.is_empty() { Ok(()) } else { unsafe { copy_client_arrays(mesh, &client) } }
}

fn source(slot: Slot, array: &Array, data: Lease, offset: i64) -> VertexSource {
    VertexSource {
        slot: slot.0,
        data,
        offset,
        stride: array.step() as u32,
        divisor: array.divisor,
        format: array.format,
    }
}

/// Arrays that overlap, as interleaved ones do, share one copy.
unsafe fn copy_client_arrays(mesh: &mut Mesh, arrays: &[(Slot, &Array)]) -> Result<()> {
    let Some(vertices) = used_vertices(mesh) else { return Ok(()) };
    let mut spans = SmallVec::<[(Range<usize>, Slot, &Array); 8]>::new();
    for &(slot, array) in arrays {
        let elements =
            if array.divisor == 0 { vertices.clone() } else { 0..mesh.instances.div_ceil(array.divisor) as usize };
        let address = |element: usize| element.checked_mul(array.step())?.checked_add(array.pointer);
        let end = address(elements.end - 1).and_then(|last| last.checked_add(array.format.bytes()));
        let Some((start, end)) = address(elements.start).zip(end) else { return Err(pixel::OutOfMemory.into()) };
        spans.push((start..end, slot, array));
    }
    spans.sort_unstable_by_key(|(span, ..)| span.start);
    // Each round takes the next `count` spans, which together cover `start..end` without a gap.
    let mut rest = &spans[..];
    while let Some((first, ..)) = rest.first() {
        let start = first.start;
        let mut end = first.end;
        let mut count = 1;
        while let Some((next, ..)) = rest.get(count).filter(|(next, ..)| next.start <= end) {
            end = end.max(next.end);
            count += 1;
        }
        let mut data = Bytes::zeroed(end - start)?;
        // SAFETY: the span is a union of overlapping parts of the program's arrays.
        data.copy_from_slice(unsafe { client::slice(start as *const u8, end - start, "the array")? });
        for &(_, slot, array) in &rest[..count] {
            mesh.sources.push(source(slot, array, data.lease_all(), array.pointer.wrapping_sub(start) as i64));
        }
        rest = &rest[count..];
    }
    Ok(())
}

/// Replaces the buffers that a mesh reads by copies of the parts that it uses, which later writes leave alone.
pub fn make_private(mesh: &mut Mesh) -> Result<()> {
    if mesh.is_private {
        return Ok(());
    }
    let vertices = used_vertices(mesh).unwrap_or(0..0);
    let used: Vec<_> = mesh.sources.iter().map(|source| source.bytes_used(&vertices, mesh.instances)).collect();
    // Arrays in one buffer are usually interleaved, so they share one copy, from the first byte used to the last.
    let mut copies = SmallVec::<[(Lease, Lease); 8]>::new();
    for source in &mesh.sources {
        if !copies.iter().any(|(original, _)| original.id() == source.data.id()) {
            let same_buffer = mesh.sources.iter().zip(&used).filter(|(other, _)| other.data.id() == source.data.id());
            let original = source.data.with_range(hull(same_buffer.map(|(_, bytes)| bytes.clone())).unwrap_or(0..0));
            copies.push((original.clone(), original.duplicate()?));
        }
    }
    for source in &mut mesh.sources {
        if let Some((original, copy)) = copies.iter().find(|(original, _)| original.id() == source.data.id()) {
            source.offset -= original.range().start as i64;
            source.data = copy.clone();
        }
    }
    if let Some(indices) = &mut mesh.indices {
        let bytes_of = |run: &Run| run.first..run.first.saturating_add(run.count as usize * indices.size as usize);
        let used = hull(mesh.runs.iter().map(bytes_of)).unwrap_or(0..0);
        mesh.runs.iter_mut().for_each(|run| run.first = run.first.saturating_sub(used.start));
        indices.data = indices.data.with_range(used).duplicate()?;
    }
    mesh.is_private = true;
    Ok(())
}

/// The smallest range around all those that are not empty.
fn hull(ranges: impl Iterator<Item = Range<usize>>) -> Option<Range<usize>> {
    ranges.filter(|range| !range.is_empty()).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
}

/// From the lowest vertex that a mesh uses to the highest. `None` if it uses none.
fn used_vertices(mesh: &Mesh) -> Option<Range<usize>> {
    hull(mesh.runs.iter().filter_map(|run| vertices_of_run(run, mesh.indices.as_ref())))
}

fn vertices_of_run(run: &Run, indices: Option<&Indices>) -> Option<Range<usize>> {
    fn bounds<T: bytemuck::Pod + Ord + Into<u32>>(run: &Run, indices: &Indices) -> Option<(u32, u32)> {
        let values = indices.data.values::<T>(run.first, run.count as usize);
        let widen = |(low, high): (T, T), (a, b): (T, T)| (low.min(a), high.max(b));
        // The loop without a filter is the one that vectorizes.
        let (low, high) = match indices.restart {
            None => values.map(|index| (index, index)).reduce(widen),
            Some(restart) => values.filter(|&index| index.into() != restart).map(|index| (index, index)).reduce(widen),
        }?;
        Some((low.into(), high.into()))
    }
    let Some(indices) = indices else { return Some(run.first..run.first + run.count as usize) };
    let (low, high) = match indices.size {
        IndexSize::U8 => bounds::<u8>(run, indices),
        IndexSize::U16 => bounds::<u16>(run, indices),
        IndexSize::U32 => bounds::<u32>(run, indices),
    }?;
    let [start, end] = [i64::from(low), i64::from(high) + 1].map(|index| (index + i64::from(run.base_vertex)).max(0));
    (start < end).then_some(start as usize..end as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_used_elements_of_interleaved_arrays_are_copied_and_only_once() {
        let memory: Vec<f32> = (0..80).map(|value| value as f32).collect();
        let mut object = VertexArray::default();
        for (slot, first) in [(Slot::POSITION, 4), (Slot::COLOR, 0)] {
            let array = &mut object.arrays[slot.index()];
            array.enabled = true;
            array.stride = 32;
            array.pointer = memory[first..].as_ptr() as usize;
        }
        let data = Bytes::copy_of(&[4, 255, 2]).unwrap().into();
        let mut mesh = Mesh {
            runs: vec![Run { topology: state::vertex::Topology::Points, first: 0, count: 3, base_vertex: 1 }],
            indices: Some(Indices { data, size: IndexSize::U8, restart: Some(255) }),
            instances: 1,
            sources: Vec::new(),
            is_private: true,
        };
        // SAFETY: the arrays have ten elements.
        unsafe { attach(&mut mesh, &object, 0xffff).unwrap() };
        let [color, position] = &mesh.sources[..] else { panic!("two arrays are enabled") };
        assert_eq!(color.data.id(), position.data.id());
        assert_eq!(color.data.values::<f32>(0, 99).collect::<Vec<_>>(), &memory[24..48]);
        assert_eq!((color.offset, position.offset), (-96, -80));
    }
}
