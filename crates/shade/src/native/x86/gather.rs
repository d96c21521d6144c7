//! Chooses the instructions that read an image: a load for each lane, and the shuffles that sort the words.
//!
//! The loads use the CPU's integer and memory units, so they run alongside the arithmetic around them.

use super::encode::{Address, Lane, Texel};
use super::opcode::*;
use super::select::{Selector, Source};
use crate::code::{Read, Value};

/// An operand that a lane reads from an image.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub texel: Texel,
    /// The instruction of the run that stores the offset, if any does.
    pub offset_made_by: Option<usize>,
}

// The immediates of `SHUFPS`, which takes two words of each quarter of its first source and then two of its second.
const LOWER_WORDS: u8 = 0b01_00_01_00;
const UPPER_WORDS: u8 = 0b11_10_11_10;
const EVEN_WORDS: u8 = 0b10_00_10_00;
const ODD_WORDS: u8 = 0b11_01_11_01;

/// Selects a [`Read::Image`], of which `parts` are used.
pub fn select(
    selector: &mut Selector,
    words: u8,
    by_quad: bool,
    args: &[Value],
    parts: [Option<Value>; Read::MOST_PARTS],
) {
    let rows = load_rows(selector, usize::from(words), by_quad, args);
    for (parts, half) in parts.chunks(2).zip([LOWER_WORDS, UPPER_WORDS]).take(usize::from(words).div_ceil(2)) {
        // In each quarter, the first has these two words of the quad's lanes 0 and 1, and the second of lanes 2 and 3.
        let pairs = match rows[..] {
            _ if parts.iter().all(Option::is_none) => continue,
            [_] => return selector.finish(parts[0].expect("a read that is left has a part that is used")),
            [a, b] => [a, b],
            _ => [0, 2].map(|row| selector.push(SHUFPS, &rows[row..row + 2], Some(half))),
        };
        for (part, pick) in parts.iter().zip([EVEN_WORDS, ODD_WORDS]) {
            if let Some(part) = *part {
                selector.push(SHUFPS, &pairs, Some(pick));
                selector.finish(part);
            }
        }
    }
}

/// Loads every lane's words into `words` registers. Each quad goes to its own quarter of them, lane after lane.
fn load_rows(selector: &mut Selector, words: usize, by_quad: bool, args: &[Value]) -> Vec<Source> {
    let (images, _) = selector.in_memory(args[0]);
    let (offsets, offset_made_by) = selector.in_memory(args[1]);
    let load = |lane: usize| {
        // The fewer lanes are asked for their image, the less often its address is loaded.
        let image_lane = match images {
            Address::Scalar(_) | Address::Literal(_) => 0,
            Address::Part { .. } if by_quad => lane / 4 * 4,
            Address::Part { .. } => lane,
        };
        Load { texel: Texel { image: Lane(images, image_lane), offset: Lane(offsets, lane) }, offset_made_by }
    };
    let mut rows = Vec::new();
    for quad in 0..selector.width().quads() {
        for row in 0..words {
            let first = 4 * quad + row * (4 / words);
            let place = Some(quad as u8);
            if words == 4 && quad > 0 {
                rows[row] = selector.push_load(INSERT, Some(rows[row]), load(first), place);
                continue;
            }
            let quarter = load_quarter(selector, words, |lane| load(first + lane));
            if quad == 0 {
                rows.push(quarter);
            } else {
                rows[row] = selector.push(INSERT, &[rows[row], quarter], place);
            }
        }
    }
    rows
}

/// Fills the lowest quarter of a register with the words of as many lanes as fit.
fn load_quarter(selector: &mut Selector, words: usize, load: impl Fn(usize) -> Load) -> Source {
    match words {
        1 => {
            let first = selector.push_load(MOVD, None, load(0), None);
            (1..4).fold(first, |so_far, lane| selector.push_load(PINSRD, Some(so_far), load(lane), Some(lane as u8)))
        }
        2 => {
            let first = selector.push_load(MOVQ, None, load(0), None);
            selector.push_load(MOVHPS, Some(first), load(1), None)
        }
        _ => selector.push_load(MOVUPS, None, load(0), None),
    }
}
