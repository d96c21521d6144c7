//! Writes each instruction twice for AVX2, whose registers hold half a chunk.
//!
//! Where the registers suffice, the two halves go through a stretch side by side. Each then has something to do while
//! the other waits for a result, and they share the constants that they load.

use std::ops::Range;

use super::encode::{Address, Lane, Texel};
use super::gather::Load;
use super::select::{Instruction, Source};
use super::stretch::last_uses;

/// The most results that may be alive in one half for both to run side by side.
const MOST_ALIVE: usize = 7;

/// The instructions for both halves, and the same stretches of those.
pub fn both_halves(instructions: &[Instruction], stretches: &[Range<usize>]) -> (Vec<Instruction>, Vec<Range<usize>>) {
    let mut doubled = Vec::with_capacity(2 * instructions.len());
    let mut new_stretches = Vec::with_capacity(stretches.len());
    // The new number of each instruction, for each half. A scalar has one for both.
    let mut renamed = vec![[0; 2]; instructions.len()];
    let last_uses = last_uses(instructions);
    for stretch in stretches {
        let start = doubled.len();
        let mut add = |at: usize, half: usize| {
            renamed[at][half..].fill(doubled.len());
            doubled.push(for_half(&instructions[at], half, &renamed));
        };
        if !instructions[stretch.start].varies {
            stretch.clone().for_each(|at| add(at, 0));
        } else {
            for group in groups(instructions, &last_uses, stretch.clone()) {
                group.clone().for_each(|at| add(at, 0));
                group.for_each(|at| add(at, 1));
            }
        }
        new_stretches.push(start..doubled.len());
    }
    (doubled, new_stretches)
}

/// Cuts a stretch into groups. The lower half goes through a group before the upper, so the shorter they are, the more
/// the halves overlap. A group ends wherever few enough results are alive, except within the loads of a read.
fn groups(instructions: &[Instruction], last_uses: &[usize], stretch: Range<usize>) -> Vec<Range<usize>> {
    // The last use within the stretch, for values from before it too. Those are loaded at their first use.
    let mut alive: Vec<usize> = Vec::new();
    let is_used_after = |value: usize, at: usize| {
        let later = at + 1..stretch.end.min(last_uses[value] + 1);
        instructions[later].iter().any(|instruction| instruction.inputs().any(|input| input == value))
    };
    let mut groups = Vec::new();
    let mut start = stretch.start;
    for at in stretch.clone() {
        for value in instructions[at].inputs().chain([at]) {
            alive.retain(|&other| other != value);
            alive.extend(is_used_after(value, at).then_some(value));
        }
        let next_is_a_load = instructions.get(at + 1).is_some_and(|next| next.load.is_some());
        if at + 1 == stretch.end || (alive.len() < MOST_ALIVE && !next_is_a_load) {
            groups.push(start..at + 1);
            start = at + 1;
        }
    }
    groups
}

fn for_half(instruction: &Instruction, half: usize, renamed: &[[usize; 2]]) -> Instruction {
    let address = |address: Address| match address {
        Address::Part { chunk, .. } => Address::Part { chunk, is_upper: half == 1 },
        _ => address,
    };
    let source = |source: Source| match source {
        Source::Result(at) => Source::Result(renamed[at][half]),
        Source::Memory(place) => Source::Memory(address(place)),
    };
    let lane = |Lane(place, lane): Lane| Lane(address(place), lane);
    let load =
        |load: Load| Load { texel: Texel { image: lane(load.texel.image), offset: lane(load.texel.offset) }, ..load };
    Instruction {
        sources: instruction.sources.map(|it| it.map(source)),
        load: instruction.load.map(load),
        home: instruction.home.map(address),
        ..*instruction
    }
}
