//! Turns a list's immediate-mode steps into as few draws as possible.

use super::Op;
use crate::Result;
use crate::vertex::{AttributeValue, Current, Recorder, Slot, Step};
use raster::Topology;

/// Primitives stay steps if their vertices depend on the state at execution: if they are not closed, hold other
/// commands, or first set an attribute after their first vertex.
pub(super) fn merge_geometry(ops: Vec<Op>) -> Result<Vec<Op>> {
    let mut merger = Merger::default();
    let mut ops = ops.into_iter();
    while let Some(op) = ops.next() {
        match op {
            Op::Step(Step::Attribute(slot, value)) if !makes_vertex(slot) && !slot.is_material() => {
                merger.set(slot, value)
            }
            Op::Step(Step::Begin(topology)) => match merger.survey(ops.as_slice()) {
                Some((len, slots)) => {
                    merger.primitive(topology, slots, &ops.as_slice()[..len])?;
                    ops.nth(len);
                }
                None => merger.barrier(op)?,
            },
            _ => merger.barrier(op)?,
        }
    }
    merger.flush()?;
    merger.output.shrink_to_fit();
    Ok(merger.output)
}

fn makes_vertex(slot: Slot) -> bool {
    slot == Slot::POSITION || slot == Slot::generic(0)
}

#[derive(Default)]
struct Merger {
    output: Vec<Op>,
    recorder: Recorder,
    values: Current,
    /// The attributes whose `values` the list itself has set, with nothing since that could change them.
    known: u64,
    /// Those of them that `output` has yet to make current.
    owed: u64,
}

impl Merger {
    fn set(&mut self, slot: Slot, value: AttributeValue) {
        self.values.set(slot, value);
        self.known |= slot.bit();
        self.owed |= slot.bit();
    }

    /// If the primitive that `ops` continues can be compiled: its number of steps, and the attributes it will have.
    fn survey(&self, ops: &[Op]) -> Option<(usize, u64)> {
        let (mut slots, mut started) = (self.known, false);
        for (index, op) in ops.iter().enumerate() {
            match *op {
                Op::Step(Step::End) => return Some((index, slots)),
                Op::Step(Step::Attribute(slot, _)) if makes_vertex(slot) => started = true,
                Op::Step(Step::Attribute(slot, _)) if !started || slots & slot.bit() != 0 => slots |= slot.bit(),
                _ => break,
            }
        }
        None
    }

    fn primitive(&mut self, topology: Topology, slots: u64, steps: &[Op]) -> Result<()> {
        if self.recorder.layout() != slots || self.recorder.class() != Some(topology.class()) {
            self.emit_draw()?;
            Slot::each(slots).try_for_each(|slot| self.recorder.add_slot(slot, [0; 4]))?;
        }
        for step in steps {
            match *step {
                Op::Step(Step::Attribute(slot, value)) if makes_vertex(slot) => {
                    self.recorder.push(value, &self.values)?
                }
                Op::Step(Step::Attribute(slot, value)) => self.set(slot, value),
                _ => {}
            }
        }
        self.recorder.close(topology)?;
        // With nothing to draw, Begin and End are still there to raise their errors.
        if self.recorder.class().is_none() {
            self.flush()?;
            self.output.extend([Step::Begin(topology), Step::End].map(Op::Step));
        }
        // Shaders see a material that a primitive sets from the next primitive on.
        if slots & Slot::MATERIALS != 0 {
            self.flush()?;
            self.known &= !Slot::MATERIALS;
        }
        Ok(())
    }

    /// Passes on something that geometry cannot be merged across.
    fn barrier(&mut self, op: Op) -> Result<()> {
        self.flush()?;
        self.known = 0;
        self.output.push(op);
        Ok(())
    }

    fn emit_draw(&mut self) -> Result<()> {
        self.output.try_reserve(Slot::COUNT + 1)?;
        self.recorder.remove_constant_slots(|slot, value| {
            self.output.push(Op::Step(Step::Attribute(slot, value)));
            self.owed = if value == self.values.bits(slot) { self.owed & !slot.bit() } else { self.owed | slot.bit() };
        });
        self.output.extend(self.recorder.take()?.map(Op::from));
        Ok(())
    }

    /// Emits all that is held back, and leaves room in `output` for two more.
    fn flush(&mut self) -> Result<()> {
        self.emit_draw()?;
        self.output.try_reserve(Slot::COUNT + 2)?;
        let owed = Slot::each(std::mem::take(&mut self.owed));
        self.output.extend(owed.map(|slot| Op::Step(Step::Attribute(slot, self.values.bits(slot)))));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERTEX: Step = Step::Attribute(Slot::POSITION, [0; 4]);
    const LINES: Step = Step::Begin(Topology::Lines);

    fn color(value: u32) -> Step {
        Step::Attribute(Slot::COLOR, [value; 4])
    }

    /// Each draw becomes `None`.
    fn merged(steps: &[Step]) -> Vec<Option<Step>> {
        let ops = merge_geometry(steps.iter().copied().map(Op::Step).collect()).unwrap();
        ops.iter().map(|op| if let Op::Step(step) = op { Some(*step) } else { None }).collect()
    }

    #[test]
    fn primitives_of_different_colours_are_one_draw_that_leaves_the_last_colour_current() {
        let steps = [color(1), LINES, VERTEX, VERTEX, Step::End, color(2), LINES, VERTEX, VERTEX, Step::End];
        assert_eq!(merged(&steps), [None, Some(color(2))]);
    }

    #[test]
    fn a_constant_colour_is_set_before_the_draw() {
        let steps = [LINES, color(1), VERTEX, color(1), VERTEX, Step::End, color(2)];
        assert_eq!(merged(&steps), [Some(color(1)), None, Some(color(2))]);
    }

    #[test]
    fn a_vertex_that_takes_the_colour_of_execution_time_stays_a_step() {
        let steps = [LINES, VERTEX, color(1), VERTEX, Step::End];
        assert_eq!(merged(&steps), steps.map(Some));
    }
}
