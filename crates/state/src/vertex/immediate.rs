//! Immediate mode. Vertices gather across Begin/End pairs, and are drawn as one batch before the first command that
//! would change them or see them.

use super::{AttributeValue, Current, Recorder, Slot};
use crate::{Context, Result, ensure};
use raster::Topology;

/// Pending vertices are drawn once they take this much, so that they are still in the cache when they are copied.
const BATCH_BYTES: usize = 256 << 10;

/// One immediate-mode call, with its arguments converted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ImmediateCall {
    Begin(Topology),
    End,
    /// Ends the primitive and begins another of its kind.
    Restart,
    /// Setting the position, or generic attribute 0 between Begin and End, makes a vertex.
    Attribute(Slot, AttributeValue),
}

#[derive(Default)]
pub struct Immediate {
    recorder: Recorder,
    open: Option<Topology>,
    /// The attributes that can be set by storing them: those in the recorder's layout, and the position when a vertex
    /// can be added. None while a list is being compiled.
    direct: u64,
    /// There are vertices, an open primitive, or bitmaps.
    pending: bool,
    /// What each material in the layout was before its primitive. Shaders read materials as uniforms, and see a
    /// change only after `glEnd`.
    earlier_materials: Vec<(Slot, AttributeValue)>,
}

impl Immediate {
    /// Has the next flush draw the bitmaps that are waiting.
    pub(crate) fn hold_bitmaps(&mut self) {
        self.pending = true;
    }

    /// How many points, lines and polygons are waiting.
    pub(crate) fn primitives(&self) -> u32 {
        self.recorder.primitives()
    }

    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    #[inline(always)]
    pub fn is_pending(&self) -> bool {
        self.pending
    }
}

impl Context {
    /// The usual case of `glColor` and the like. If this returns false, [`Context::issue`] must do the work.
    #[inline(always)]
    pub fn try_set_attribute(&mut self, slot: Slot, value: AttributeValue) -> bool {
        let direct = self.immediate.direct & slot.bit() != 0;
        if direct {
            self.current.set(slot, value);
        }
        direct
    }

    /// The usual case of `glVertex`. If this returns false, [`Context::issue`] must do the work.
    #[inline(always)]
    pub fn try_vertex(&mut self, position: AttributeValue) -> bool {
        self.immediate.direct & Slot::POSITION.bit() != 0 && self.immediate.recorder.try_push(position, &self.current)
    }

    /// Compiles a call into the open display list, runs it, or both.
    #[inline]
    pub fn issue(&mut self, call: ImmediateCall) -> Result<()> {
        if self.lists.compilation.is_none() {
            return self.run_immediate(call);
        }
        // An error in running the call is not returned, or it would be compiled as well.
        if self.lists.record(|| crate::list::ListEntry::Immediate(call))
            && let Err(error) = self.run_immediate(call)
        {
            self.debug.raise(error.code(), || format!("{call:?}: {}", error.message()));
        }
        Ok(())
    }

    #[inline]
    pub fn run_immediate(&mut self, call: ImmediateCall) -> Result<()> {
        match call {
            ImmediateCall::Begin(topology) => self.begin(topology),
            ImmediateCall::End => self.end(),
            ImmediateCall::Restart => {
                let open = self.immediate.open;
                self.end()?;
                open.map_or(Ok(()), |topology| self.begin(topology))
            }
            ImmediateCall::Attribute(slot, value) => self.set_attribute(slot, value),
        }
    }

    pub fn begin(&mut self, topology: Topology) -> Result<()> {
        self.check_outside_begin_end()?;
        // State cannot have changed while vertices are pending, so what was valid for them still is.
        if self.immediate.recorder.last_topology() != Some(topology) {
            if self.has_pending_bitmaps()
                || self.immediate.recorder.class().is_some_and(|class| class != topology.class())
            {
                self.flush_vertices();
            }
            self.prepare_draw(topology)?;
        }
        self.immediate.open = Some(topology);
        self.immediate.pending = true;
        self.update_direct_attributes();
        Ok(())
    }

    pub fn end(&mut self) -> Result<()> {
        let Some(topology) = self.immediate.open.take() else { crate::bail!(InvalidOperation, "no glBegin is open") };
        self.update_direct_attributes();
        let closed = self.immediate.recorder.close(topology);
        if self.immediate.recorder.bytes() >= BATCH_BYTES || !self.immediate.earlier_materials.is_empty() {
            self.flush_vertices();
        }
        closed
    }

    pub fn set_attribute(&mut self, slot: Slot, value: AttributeValue) -> Result<()> {
        let open = self.immediate.is_open();
        if slot == Slot::POSITION || (slot == Slot::generic(0) && open) {
            return if open { self.immediate.recorder.push(value, &self.current) } else { Ok(()) };
        }
        // Outside a primitive these two are state like any other, and the rest join the pending vertices.
        if !open && (slot.is_material() || slot == Slot::generic(0)) && value != self.current.bits(slot) {
            self.flush_vertices();
        }
        if self.immediate.recorder.layout() & slot.bit() == 0 {
            let old = self.current.bits(slot);
            // A value that is set again to what it was stays a constant of the draw.
            if old == value && (slot.is_material() || !open) {
                return Ok(());
            }
            if self.immediate.pending {
                self.immediate.recorder.add_slot(slot, old)?;
                self.immediate.earlier_materials.extend(slot.is_material().then_some((slot, old)));
                self.update_direct_attributes();
            }
            self.dirty |= slot.dirty();
        }
        self.current.set(slot, value);
        Ok(())
    }

    /// Takes back a range of slots from a copy of the current values.
    pub fn restore_current(&mut self, saved: &Current, slots: std::ops::Range<usize>) {
        for slot in slots.map(|index| Slot(index as u8)) {
            if saved.bits(slot) != self.current.bits(slot) {
                self.begin_change(slot.dirty());
                self.current.set(slot, saved.bits(slot));
            }
        }
    }

    /// Draws the pending vertices, unless their primitive is still open.
    #[inline]
    pub fn flush_vertices(&mut self) {
        if self.immediate.pending && !self.immediate.is_open() {
            self.draw_pending_vertices();
        }
    }

    #[inline(never)]
    fn draw_pending_vertices(&mut self) {
        let changed = self.immediate.recorder.layout();
        let call = self.immediate.recorder.take();
        self.immediate.pending = false;
        self.immediate.direct = 0;
        if self.has_pending_bitmaps()
            && let Err(error) = self.draw_pending_bitmaps()
        {
            self.debug.raise(error.code(), || format!("glBitmap: {}", error.message()));
        }
        self.swap_earlier_materials();
        if let Err(error) = call.and_then(|call| call.map_or(Ok(()), |call| self.submit(&call))) {
            self.debug.raise(error.code(), || format!("glEnd: {}", error.message()));
        }
        self.swap_earlier_materials();
        self.immediate.earlier_materials.clear();
        self.render_mode.selection.reach(u32::MAX);
        Slot::each(changed).for_each(|slot| self.dirty |= slot.dirty());
    }

    fn swap_earlier_materials(&mut self) {
        for (slot, value) in &mut self.immediate.earlier_materials {
            let other = std::mem::replace(value, self.current.bits(*slot));
            self.current.set(*slot, other);
        }
    }

    #[inline]
    pub fn check_outside_begin_end(&self) -> Result<()> {
        ensure!(!self.immediate.is_open(), InvalidOperation, "it is not allowed between glBegin and glEnd");
        Ok(())
    }

    pub(crate) fn update_direct_attributes(&mut self) {
        let position = if self.immediate.is_open() { Slot::POSITION.bit() } else { 0 };
        let compiling = self.lists.compilation.is_some();
        self.immediate.direct = if compiling { 0 } else { self.immediate.recorder.layout() | position };
    }
}
