//! The commands that draw from vertex arrays.

use super::{array, element, sources};
use crate::abi::convert::size;
use crate::api::prelude::*;
use pixel::Bytes;
use state::list::ListEntry;
use state::vertex::{DrawCall, ImmediateCall, IndexSize, Indices, Mesh, Run, Slot, Topology};

gl_enum!(IndexSize { UNSIGNED_BYTE => U8, UNSIGNED_SHORT => U16, UNSIGNED_INT => U32 });

/// A draw command's arguments. With an index type, each run's `first` is the `indices` pointer.
struct Request {
    mode: Topology,
    runs: Vec<Run>,
    index_size: Option<IndexSize>,
    /// `None` for the commands that have no instance count.
    instances: Option<usize>,
}

/// The contexts that have a mode. Its enum is a small number, which the dispatcher cannot judge.
fn gate(mode: Topology) -> &'static Gate {
    use Topology::*;
    match mode {
        Quads | QuadStrip | Polygon => &Gate::COMPATIBILITY,
        LinesAdjacency | LineStripAdjacency | TrianglesAdjacency | TriangleStripAdjacency => {
            &const { Gate::desktop(3, 2).since(gl::Api::Es2, 3, 2) }
        }
        _ => &Gate::ALWAYS,
    }
}

fn run(topology: Topology, first: usize, count: usize, base_vertex: GLint) -> Run {
    Run { topology, first, count: count as u32, base_vertex }
}

/// # Safety
/// The index pointers and the enabled arrays reach as far as the request uses them.
unsafe fn draw(ctx: &mut Context, Request { mode, mut runs, index_size, instances }: Request) -> Result<()> {
    ensure!(ctx.has(gate(mode)), InvalidEnum, "{} does not have this mode", ctx.config.profile);
    array::check_object_bound(ctx)?;
    runs.retain(|run| run.count > 0);
    // SAFETY: the caller's promise.
    let indices = index_size.map(|size| unsafe { indices(ctx, size, &mut runs) }).transpose()?;
    let is_private = indices.is_none() || ctx.arrays.bound.elements.is_none();
    let mut mesh = Mesh { runs, indices, instances: instances.unwrap_or(1) as u32, sources: Vec::new(), is_private };
    if ctx.lists.compilation.is_some() {
        ensure!(instances.is_none(), InvalidOperation, "a display list cannot hold an instanced draw");
        // SAFETY: the caller's promise.
        return unsafe { compile(ctx, mesh) };
    }
    let read = ctx.prepare_draw(mode)?;
    if mesh.runs.is_empty() || mesh.instances == 0 {
        return Ok(());
    }
    // SAFETY: the caller's promise.
    unsafe { sources::attach(&mut mesh, &ctx.arrays.bound, read)? };
    // Without the position's array there are no vertices, unless a shader does without a position.
    let needs_position = u64::from(read) & Slot::POSITION.bit() != 0;
    if needs_position && !has_positions(&mesh) {
        return Ok(());
    }
    ctx.submit(&DrawCall::new(mesh))
}

/// The element buffer, or else a copy of the runs' indices, which the runs then refer to.
unsafe fn indices(ctx: &Context, size: IndexSize, runs: &mut [Run]) -> Result<Indices> {
    let restart = ctx.arrays.restart.active();
    if let Some(buffer) = &ctx.arrays.bound.elements {
        let buffer = buffer.read();
        buffer.check_unmapped()?;
        return Ok(Indices { data: buffer.contents().lease_all(), size, restart });
    }
    ensure!(runs.iter().all(|run| run.first != 0), InvalidOperation, "indices is null and no element buffer is bound");
    let bytes = |run: &Run| run.count as usize * size as usize;
    let mut data = Bytes::zeroed(runs.iter().map(bytes).fold(0, usize::saturating_add))?;
    let mut offset = 0;
    for run in runs {
        // SAFETY: the program passes `count` indices.
        let from = unsafe { client::slice(run.first as *const u8, bytes(run), "indices")? };
        data[offset..][..from.len()].copy_from_slice(from);
        run.first = offset;
        offset += from.len();
    }
    Ok(Indices { data: data.into(), size, restart })
}

/// A display list takes a copy of every enabled array. Running it leaves the current values alone.
unsafe fn compile(ctx: &mut Context, mut mesh: Mesh) -> Result<()> {
    // SAFETY: the caller of `draw` promises that the arrays have these elements.
    unsafe { sources::attach(&mut mesh, &ctx.arrays.bound, u32::MAX)? };
    sources::make_private(&mut mesh)?;
    // A draw of nothing is still an error between Begin and End.
    if !has_positions(&mesh) {
        mesh.runs.clear();
    }
    let call = DrawCall::new(mesh);
    if ctx.lists.record(|| ListEntry::from(call.clone())) { ctx.run_draw(&call, || None) } else { Ok(()) }
}

fn has_positions(mesh: &Mesh) -> bool {
    mesh.sources.iter().any(|source| source.slot == Slot::POSITION.0)
}

pub unsafe fn gl_array_element(ctx: &mut Context, i: GLint) -> Result<()> {
    if ctx.arrays.restart.active() == Some(i as u32) {
        return ctx.issue(ImmediateCall::Restart);
    }
    // SAFETY: the program's arrays have this element.
    unsafe { element::issue(ctx, size(i as isize, "i")?) }
}

pub unsafe fn gl_draw_arrays(ctx: &mut Context, mode: Topology, first: usize, count: usize) -> Result<()> {
    // SAFETY: the command's own contract, as in each of the commands below.
    unsafe { draw(ctx, Request { mode, runs: vec![run(mode, first, count, 0)], index_size: None, instances: None }) }
}

pub unsafe fn gl_draw_arrays_instanced(
    ctx: &mut Context,
    mode: Topology,
    first: usize,
    count: usize,
    instances: usize,
) -> Result<()> {
    let runs = vec![run(mode, first, count, 0)];
    // SAFETY: the command's own contract.
    unsafe { draw(ctx, Request { mode, runs, index_size: None, instances: Some(instances) }) }
}

pub unsafe fn gl_multi_draw_arrays(
    ctx: &mut Context,
    mode: Topology,
    firsts: *const GLint,
    counts: *const GLsizei,
    draws: usize,
) -> Result<()> {
    // SAFETY: the command's own contract.
    unsafe {
        let mut runs = Vec::new();
        runs.try_reserve(draws)?;
        for (&first, &count) in
            client::slice(firsts, draws, "first")?.iter().zip(client::slice(counts, draws, "count")?)
        {
            runs.push(run(mode, size(first as isize, "a first")?, size(count as isize, "a count")?, 0));
        }
        draw(ctx, Request { mode, runs, index_size: None, instances: None })
    }
}

pub unsafe fn gl_draw_elements(
    ctx: &mut Context,
    mode: Topology,
    count: usize,
    ty: IndexSize,
    indices: *const c_void,
) -> Result<()> {
    // SAFETY: the command's own contract.
    unsafe { gl_draw_elements_base_vertex(ctx, mode, count, ty, indices, 0) }
}

pub unsafe fn gl_draw_elements_base_vertex(
    ctx: &mut Context,
    mode: Topology,
    count: usize,
    ty: IndexSize,
    indices: *const c_void,
    base_vertex: GLint,
) -> Result<()> {
    let runs = vec![run(mode, indices as usize, count, base_vertex)];
    // SAFETY: the command's own contract.
    unsafe { draw(ctx, Request { mode, runs, index_size: Some(ty), instances: None }) }
}

pub unsafe fn gl_draw_range_elements(
    ctx: &mut Context,
    mode: Topology,
    start: GLuint,
    end: GLuint,
    count: usize,
    ty: IndexSize,
    indices: *const c_void,
) -> Result<()> {
    // SAFETY: the command's own contract.
    unsafe { gl_draw_range_elements_base_vertex(ctx, mode, start, end, count, ty, indices, 0) }
}

/// Programs often get the range wrong, so it is checked and then ignored.
pub unsafe fn gl_draw_range_elements_base_vertex(
    ctx: &mut Context,
    mode: Topology,
    start: GLuint,
    end: GLuint,
    count: usize,
    ty: IndexSize,
    indices: *const c_void,
    base_vertex: GLint,
) -> Result<()> {
    ensure!(start <= end, InvalidValue, "end is below start");
    // SAFETY: the command's own contract.
    unsafe { gl_draw_elements_base_vertex(ctx, mode, count, ty, indices, base_vertex) }
}

pub unsafe fn gl_draw_elements_instanced(
    ctx: &mut Context,
    mode: Topology,
    count: usize,
    ty: IndexSize,
    indices: *const c_void,
    instances: usize,
) -> Result<()> {
    // SAFETY: the command's own contract.
    unsafe { gl_draw_elements_instanced_base_vertex(ctx, mode, count, ty, indices, instances, 0) }
}

pub unsafe fn gl_draw_elements_instanced_base_vertex(
    ctx: &mut Context,
    mode: Topology,
    count: usize,
    ty: IndexSize,
    indices: *const c_void,
    instances: usize,
    base_vertex: GLint,
) -> Result<()> {
    let runs = vec![run(mode, indices as usize, count, base_vertex)];
    // SAFETY: the command's own contract.
    unsafe { draw(ctx, Request { mode, runs, index_size: Some(ty), instances: Some(instances) }) }
}

pub unsafe fn gl_multi_draw_elements(
    ctx: &mut Context,
    mode: Topology,
    counts: *const GLsizei,
    ty: IndexSize,
    indices: *const *const c_void,
    draws: usize,
) -> Result<()> {
    // SAFETY: the command's own contract.
    unsafe { gl_multi_draw_elements_base_vertex(ctx, mode, counts, ty, indices, draws, std::ptr::null()) }
}

pub unsafe fn gl_multi_draw_elements_base_vertex(
    ctx: &mut Context,
    mode: Topology,
    counts: *const GLsizei,
    ty: IndexSize,
    indices: *const *const c_void,
    draws: usize,
    base_vertices: *const GLint,
) -> Result<()> {
    // SAFETY: the command's own contract.
    unsafe {
        let bases = client::slice(base_vertices, if base_vertices.is_null() { 0 } else { draws }, "basevertex")?;
        let pairs = client::slice(indices, draws, "indices")?.iter().zip(client::slice(counts, draws, "count")?);
        let mut runs = Vec::new();
        runs.try_reserve(draws)?;
        for (index, (&pointer, &count)) in pairs.enumerate() {
            runs.push(run(
                mode,
                pointer as usize,
                size(count as isize, "a count")?,
                bases.get(index).copied().unwrap_or(0),
            ));
        }
        draw(ctx, Request { mode, runs, index_size: Some(ty), instances: None })
    }
}
