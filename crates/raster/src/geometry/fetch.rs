//! Reads vertex attributes into a vertex program's registers.

use ir::slot;
use shade::{Machine, Operand, Program};
use simd::prelude::*;
use simd::{load_quads, transpose};

use crate::{VertexConversion, VertexScalar, VertexSource};

/// Fills the inputs of `program` for whole chunks of vertices.
#[inline(always)]
pub fn fetch<S: Isa>(
    s: S,
    machine: &mut Machine,
    program: &Program,
    sources: &[VertexSource],
    ids: &[u32],
    instances: &[u32],
) {
    let (id_chunks, instance_chunks) = (ids.as_chunks::<WIDTH>().0, instances.as_chunks::<WIDTH>().0);
    let (mut least, mut greatest) = (U::splat(s, u32::MAX), U::splat(s, 0));
    for ids in id_chunks {
        (least, greatest) = (least.min(Chunk(*ids).u(s)), greatest.max(Chunk(*ids).u(s)));
    }
    let (least, greatest) = (least.reduce_min(), greatest.reduce_max());

    let mut registers = [[None; 4]; crate::ATTRIBUTES];
    for &(input, register) in program.inputs() {
        if input < slot::VERTEX_ID {
            registers[input as usize / 4][input as usize % 4] = Some(register);
            continue;
        }
        for (chunk, numbers) in if input == slot::VERTEX_ID { id_chunks } else { instance_chunks }.iter().enumerate() {
            machine.set(register, chunk, Chunk(*numbers));
        }
    }
    for source in sources {
        let (registers, format) = (&registers[usize::from(source.slot)], source.format);
        if *registers == [None; 4] {
            continue;
        }
        let inside =
            source.divisor == 0 && source.element_offset(least).is_some() && source.element_offset(greatest).is_some();
        let unorm_bytes = (format.scalar, format.conversion) == (VertexScalar::U8, VertexConversion::Normalized);
        if !inside || format.scalar != VertexScalar::F32 && !unorm_bytes {
            fetch_any(machine, registers, source, if source.divisor == 0 { ids } else { instances });
            continue;
        }
        let (base, stride) = (source.data.as_ptr().wrapping_offset(source.offset as isize), source.stride as usize);
        for (chunk, ids) in id_chunks.iter().enumerate() {
            let mut values = [F::splat(s, 0.0); 4];
            if unorm_bytes {
                let mut words = *ids;
                for word in &mut words {
                    // SAFETY: the element is inside the data, which is followed by slack.
                    *word = unsafe { base.wrapping_add(*word as usize * stride).cast::<u32>().read_unaligned() };
                }
                for (component, value) in values.iter_mut().enumerate() {
                    *value = ((Chunk(words).u(s) >> (8 * component as u32)) & 255).float() / 255.0;
                }
                if format.bgra {
                    values.swap(0, 2);
                }
            } else {
                for (row, value) in values.iter_mut().enumerate() {
                    // SAFETY: as above.
                    let quad = |group: usize| unsafe {
                        base.wrapping_add(ids[4 * group + row] as usize * stride).cast::<[f32; 4]>().read_unaligned()
                    };
                    *value = load_quads(s, [quad(0), quad(1), quad(2), quad(3)]);
                }
                values = transpose(s, values);
            }
            for (component, value) in values.into_iter().enumerate() {
                if let Some(register) = registers[component] {
                    let present = component < usize::from(format.components);
                    machine.set(
                        register,
                        chunk,
                        Chunk::of(if present { value } else { F::splat(s, f32::from(component == 3)) }),
                    );
                }
            }
        }
    }
}

/// The plain path, for any format and any index.
#[inline(never)]
fn fetch_any(machine: &mut Machine, registers: &[Option<Operand>; 4], source: &VertexSource, numbers: &[u32]) {
    let mut last = None;
    for (chunk, numbers) in numbers.chunks(WIDTH).enumerate() {
        let mut values = [Chunk::default(); 4];
        for (lane, &number) in numbers.iter().enumerate() {
            let value = match last {
                Some((known, value)) if known == number => value,
                _ => source.format.decode(&source.element(if source.divisor > 1 {
                    number / source.divisor
                } else {
                    number
                })),
            };
            last = Some((number, value));
            values.iter_mut().zip(value).for_each(|(chunk, word)| chunk.0[lane] = word);
        }
        for (register, value) in registers.iter().zip(values) {
            if let Some(register) = *register {
                machine.set(register, chunk, value);
            }
        }
    }
}
