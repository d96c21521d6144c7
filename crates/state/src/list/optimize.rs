//! Turns a list's immediate-mode calls into as few draws as possible.

use super::ListEntry::{self, Immediate};
use crate::Result;
use crate::vertex::ImmediateCall::{Attribute, Begin, End};
use crate::vertex::{AttributeValue, Current, Recorder, Slot};
use raster::Topology;

/// Primitives stay calls if their vertices depend on the state at execution: if they are not closed, hold other
/// commands, or first set an attribute after their first vertex.
pub(super) fn merge_geometry(entries: Vec<ListEntry>) -> Result<Vec<ListEntry>> {
    let mut merger = Merger::default();
    let mut entries = entries.into_iter();
    while let Some(entry) = entries.next() {
        match entry {
            Immediate(Attribute(slot, value)) if !makes_vertex(slot) && !slot.is_material() => merger.set(slot, value),
            Immediate(Begin(topology)) => match merger.survey(entries.as_slice()) {
                Some((len, slots)) => {
                    merger.primitive(topology, slots, &entries.as_slice()[..len])?;
                    entries.nth(len);
                }
                None => merger.barrier(entry)?,
            },
            _ => merger.barrier(entry)?,
        }
    }
    merger.flush()?;
    merger.output.shrink_to_fit();
    Ok(merger.output)
}

/// The entries without the names and pass-through tokens that stand between primitives, unless there are none.
///
/// Only those that follow a `glEnd` are left out. Any other might run between Begin and End, and be an error.
pub(super) fn without_reports(entries: &[ListEntry]) -> Result<Option<Vec<ListEntry>>> {
    let kept = || {
        let mut follows_end = false;
        entries.iter().filter(move |entry| {
            match entry {
                ListEntry::Command(command) if command.is_for_reports() => return !follows_end,
                Immediate(Attribute(..)) => {}
                other => follows_end = matches!(other, Immediate(End)),
            }
            true
        })
    };
    let count = kept().count();
    if count == entries.len() {
        return Ok(None);
    }
    let mut rendered = Vec::new();
    rendered.try_reserve_exact(count)?;
    rendered.extend(kept().cloned());
    Ok(Some(rendered))
}

fn makes_vertex(slot: Slot) -> bool {
    slot == Slot::POSITION || slot == Slot::generic(0)
}

#[derive(Default)]
struct Merger {
    output: Vec<ListEntry>,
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

    /// If the primitive that `entries` continues can be compiled: its number of calls, and the attributes it will have.
    fn survey(&self, entries: &[ListEntry]) -> Option<(usize, u64)> {
        let mut slots = self.known;
        let mut started = false;
        for (index, entry) in entries.iter().enumerate() {
            match *entry {
                Immediate(End) => return Some((index, slots)),
                Immediate(Attribute(slot, _)) if makes_vertex(slot) => started = true,
                Immediate(Attribute(slot, _)) if !started || slots & slot.bit() != 0 => slots |= slot.bit(),
                _ => break,
            }
        }
        None
    }

    fn primitive(&mut self, topology: Topology, slots: u64, calls: &[ListEntry]) -> Result<()> {
        if self.recorder.layout() != slots || self.recorder.class() != Some(topology.class()) {
            self.emit_draw()?;
            Slot::each(slots).try_for_each(|slot| self.recorder.add_slot(slot, [0; 4]))?;
        }
        for call in calls {
            match *call {
                Immediate(Attribute(slot, value)) if makes_vertex(slot) => self.recorder.push(value, &self.values)?,
                Immediate(Attribute(slot, value)) => self.set(slot, value),
                _ => {}
            }
        }
        self.recorder.close(topology)?;
        // With nothing to draw, Begin and End are still there to raise their errors.
        if self.recorder.class().is_none() {
            self.flush()?;
            self.output.extend([Begin(topology), End].map(Immediate));
        }
        // Shaders see a material that a primitive sets from the next primitive on.
        if slots & Slot::MATERIALS != 0 {
            self.flush()?;
            self.known &= !Slot::MATERIALS;
        }
        Ok(())
    }

    /// Passes on something that geometry cannot be merged across.
    fn barrier(&mut self, entry: ListEntry) -> Result<()> {
        self.flush()?;
        self.known = 0;
        self.output.push(entry);
        Ok(())
    }

    fn emit_draw(&mut self) -> Result<()> {
        self.output.try_reserve(Slot::COUNT + 1)?;
        self.recorder.remove_constant_slots(|slot, value| {
            self.output.push(Immediate(Attribute(slot, value)));
            self.owed = if value == self.values.bits(slot) { self.owed & !slot.bit() } else { self.owed | slot.bit() };
        });
        self.output.extend(self.recorder.take()?.map(ListEntry::from));
        Ok(())
    }

    /// Emits all that is held back, and leaves room in `output` for two more.
    fn flush(&mut self) -> Result<()> {
        self.emit_draw()?;
        self.output.try_reserve(Slot::COUNT + 2)?;
        let owed = Slot::each(std::mem::take(&mut self.owed));
        self.output.extend(owed.map(|slot| Immediate(Attribute(slot, self.values.bits(slot)))));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vertex::ImmediateCall;

    const VERTEX: ImmediateCall = Attribute(Slot::POSITION, [0; 4]);
    const LINES: ImmediateCall = Begin(Topology::Lines);

    fn color(value: u32) -> ImmediateCall {
        Attribute(Slot::COLOR, [value; 4])
    }

    /// Each draw becomes `None`.
    fn merged(calls: &[ImmediateCall]) -> Vec<Option<ImmediateCall>> {
        let entries = merge_geometry(calls.iter().copied().map(Immediate).collect()).unwrap();
        entries.iter().map(|entry| if let Immediate(call) = entry { Some(*call) } else { None }).collect()
    }

    #[test]
    fn primitives_of_different_colours_are_one_draw_that_leaves_the_last_colour_current() {
        let calls = [color(1), LINES, VERTEX, VERTEX, End, color(2), LINES, VERTEX, VERTEX, End];
        assert_eq!(merged(&calls), [None, Some(color(2))]);
    }

    struct Name;

    impl crate::list::Replay for Name {
        fn replay(&self, _: &mut crate::Context) {}

        fn is_for_reports(&self) -> bool {
            true
        }
    }

    #[test]
    fn shapes_with_names_between_them_are_one_draw_when_they_are_rendered() {
        let name = || ListEntry::Command(std::sync::Arc::new(Name));
        let shape = || [name()].into_iter().chain([LINES, VERTEX, VERTEX, End].map(Immediate));
        let list = crate::list::List::new(shape().chain(shape()).chain(shape()).collect()).unwrap();
        let draws = |mode| list.entries(mode).iter().filter(|entry| matches!(entry, ListEntry::Draw(_))).count();
        assert_eq!(draws(crate::feedback::RenderMode::Render), 1);
        assert_eq!(draws(crate::feedback::RenderMode::Select), 3);
    }

    #[test]
    fn a_constant_colour_is_set_before_the_draw() {
        let calls = [LINES, color(1), VERTEX, color(1), VERTEX, End, color(2)];
        assert_eq!(merged(&calls), [Some(color(1)), None, Some(color(2))]);
    }

    #[test]
    fn a_vertex_that_takes_the_colour_of_execution_time_stays_a_call() {
        let calls = [LINES, VERTEX, color(1), VERTEX, End];
        assert_eq!(merged(&calls), calls.map(Some));
    }
}
