//! Cuts a run into stretches. Each becomes a loop of its own over the parts of the batch.
//!
//! Most of a shader is chains, in which each instruction waits for the one before. A CPU hides that wait by starting on
//! the loop's next round, but it can only hold some sixty waiting instructions. So a stretch must be short enough for
//! several rounds to be under way at once, and yet long enough that little is passed on through memory.

use std::ops::Range;

use super::select::{Instruction, Source};

/// About how many instructions can wait for their operands in today's x86 cores.
const WINDOW: u32 = 64;
/// The cycles from storing a vector until one of its words is in an integer register.
const THROUGH_MEMORY: u32 = 10;
/// In instructions.
const SHORTEST: usize = 12;
const LONGEST: usize = 120;

impl Instruction {
    /// The earlier instructions whose results it takes.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        self.sources.iter().filter_map(|source| if let Some(Source::Result(at)) = *source { Some(at) } else { None })
    }
}

/// For each instruction, the last one that takes its result, or else itself.
pub fn last_uses(instructions: &[Instruction]) -> Vec<usize> {
    let mut last_uses: Vec<_> = (0..instructions.len()).collect();
    for (at, instruction) in instructions.iter().enumerate() {
        instruction.inputs().for_each(|input| last_uses[input] = at);
    }
    last_uses
}

pub fn cut(instructions: &[Instruction]) -> Vec<Range<usize>> {
    let last_uses = last_uses(instructions);
    let mut stretches = Vec::new();
    let mut start = 0;
    for alike in instructions.chunk_by(|a, b| a.varies == b.varies) {
        let end = start + alike.len();
        while start < end {
            let limit = if alike[0].varies { start + length_that_overlaps(instructions, start..end) } else { end };
            // A few instructions that are left over are not worth a loop.
            let cut =
                if end - limit < SHORTEST / 2 { end } else { cheapest_cut(instructions, &last_uses, start..limit) };
            stretches.push(start..cut);
            start = cut;
        }
    }
    stretches
}

/// How many of these instructions can form a loop that keeps the CPU busy.
///
/// By Little's law, the number that are waiting at any time is the sum of one round's waits over the time of a round.
fn length_that_overlaps(instructions: &[Instruction], range: Range<usize>) -> usize {
    // The cycle in which each result is ready, if nothing but its operands holds it up.
    let mut ready = [0u32; LONGEST];
    let mut waits = 0;
    let mut quarter_cycles = 0;
    for (index, instruction) in instructions[range.clone()].iter().take(LONGEST).enumerate() {
        let own_inputs = instruction.inputs().filter_map(|input| input.checked_sub(range.start));
        let own_offset = instruction.load.and_then(|load| load.offset_made_by?.checked_sub(range.start));
        let loaded = own_offset.map_or(0, |offset| ready[offset] + THROUGH_MEMORY);
        let wait = own_inputs.map(|input| ready[input]).fold(loaded, u32::max);
        ready[index] = wait + u32::from(instruction.opcode.latency);
        waits += wait;
        quarter_cycles += u32::from(instruction.opcode.cost);
        if index >= SHORTEST && 4 * waits > WINDOW * quarter_cycles {
            return index;
        }
    }
    range.len().min(LONGEST)
}

/// The place in the last third of `range` at which the fewest results would have to be stored. The later, the better.
fn cheapest_cut(instructions: &[Instruction], last_uses: &[usize], range: Range<usize>) -> usize {
    let stores =
        |&cut: &usize| (range.start..cut).filter(|&at| last_uses[at] >= cut && instructions[at].home.is_none()).count();
    (range.end - range.len() / 3..=range.end).rev().min_by_key(stores).unwrap_or(range.end)
}
