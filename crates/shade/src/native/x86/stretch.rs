//! Cuts a run into stretches. Each becomes a loop of its own over the chunks of the batch.
//!
//! Most of a shader is chains, in which each instruction waits for the one before. A CPU hides that wait by starting on
//! the loop's next round, but it can only hold some sixty waiting instructions. So a stretch must be short enough for
//! several rounds to be under way at once, and yet long enough that little is passed on through memory.

use std::ops::Range;

use super::select::{Instruction, Source};

/// About how many instructions can wait for their operands in today's x86 cores.
const WINDOW: u32 = 64;
/// In instructions.
const SHORTEST: usize = 12;
pub const LONGEST: usize = 96;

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
            let cut = if alike[0].varies { end_of_loop(instructions, &last_uses, start..end) } else { end };
            stretches.push(start..cut);
            start = cut;
        }
    }
    stretches
}

/// Where the loop that starts with `range` should end.
fn end_of_loop(instructions: &[Instruction], last_uses: &[usize], range: Range<usize>) -> usize {
    // Loads that wait for their offsets fill the CPU's integer queues, and take twice as long as loads whose offsets
    // an earlier loop has left in memory.
    let waits_for_offset =
        |&at: &usize| instructions[at].load.is_some_and(|load| load.offset_made_by >= Some(range.start));
    let end = range.clone().take(LONGEST + SHORTEST).find(waits_for_offset).unwrap_or(range.end);
    let limit = range.start + length_that_overlaps(instructions, range.start..end);
    // A few instructions that are left over are not worth a loop.
    if end - limit < SHORTEST { end } else { cheapest_cut(instructions, last_uses, range.start..limit) }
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
        let wait = own_inputs.map(|input| ready[input]).max().unwrap_or(0);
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
