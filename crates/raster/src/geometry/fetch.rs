//! Reads vertex attributes into a vertex shader's inputs.

use ir::slot;
use shade::{Batch, CHUNKS, Program, Register};
use simd::prelude::*;
use simd::{from_quarters, math, transpose};

use crate::{ATTRIBUTES, VertexConversion, VertexFormat, VertexScalar, VertexSource};

/// The inputs that take the four components of an attribute, where the shader reads them.
type Inputs<'a> = [Option<&'a Register>; 4];

/// Fills the inputs of `program` for whole chunks of vertices, at most a batch.
#[inline(always)]
pub fn fetch<S: Isa>(s: S, batch: &Batch, program: &Program, sources: &[VertexSource], ids: &[u32], instances: &[u32]) {
    let mut attributes = [[None; 4]; ATTRIBUTES];
    for (number, &input) in program.inputs().iter().enumerate() {
        if input < slot::VERTEX_ID {
            attributes[input as usize / 4][input as usize % 4] = Some(batch.input(number));
            continue;
        }
        let numbers = if input == slot::VERTEX_ID { ids } else { instances };
        for (cell, &numbers) in batch.input(number).iter().zip(numbers.as_chunks().0) {
            cell.set(Chunk(numbers));
        }
    }
    for source in sources {
        let inputs = &attributes[usize::from(source.slot)];
        if inputs.iter().all(Option::is_none) {
            continue;
        }
        match source.divisor {
            0 => fetch_elements(s, inputs, source, ids),
            1 => fetch_elements(s, inputs, source, instances),
            divisor => {
                let mut elements = [0; CHUNKS * WIDTH];
                for (element, instance) in elements.iter_mut().zip(instances) {
                    *element = instance / divisor;
                }
                fetch_elements(s, inputs, source, &elements[..instances.len()]);
            }
        }
    }
}

/// Reads one attribute: for each lane, the element with the number that `elements` has.
#[inline(never)]
fn fetch_elements<S: Isa>(s: S, inputs: &Inputs, source: &VertexSource, elements: &[u32]) {
    simd::outline!(s, {
        let chunks = elements.as_chunks::<WIDTH>().0;
        let mut least = U::splat(s, u32::MAX);
        let mut greatest = U::splat(s, 0);
        for &elements in chunks {
            least = least.min(Chunk(elements).u(s));
            greatest = greatest.max(Chunk(elements).u(s));
        }
        let is_inside = |element: u32| source.element_offset(element).is_some();
        if !has_vector_path(source.format) || !is_inside(least.reduce_min()) || !is_inside(greatest.reduce_max()) {
            return fetch_one_by_one(inputs, source, chunks);
        }
        for (chunk, elements) in chunks.iter().enumerate() {
            // SAFETY: the least and the greatest element are inside the data, so all are.
            let words = unsafe { load_words(s, source, elements) };
            for (input, value) in inputs.iter().zip(decode(s, source.format, words)) {
                if let Some(input) = input {
                    input[chunk % CHUNKS].set(Chunk::of(value));
                }
            }
        }
    });
}

/// The instruction sets cannot convert doubles, nor unsigned words, as a vector of 16.
fn has_vector_path(format: VertexFormat) -> bool {
    match format.scalar {
        VertexScalar::F64 => false,
        VertexScalar::U32 => format.conversion == VertexConversion::Integer,
        _ => true,
    }
}

/// The first four words of each element. Those past an element's end hold anything.
///
/// # Safety
/// Every element must be inside the source's data.
#[inline(always)]
unsafe fn load_words<S: Isa>(s: S, source: &VertexSource, elements: &[u32; WIDTH]) -> [U<S>; 4] {
    let first = source.data.as_ptr().wrapping_offset(source.offset as isize);
    let address = |lane: usize| first.wrapping_add(elements[lane] as usize * source.stride as usize);
    if source.format.bytes() <= 4 {
        let mut words = [0; WIDTH];
        for (lane, word) in words.iter_mut().enumerate() {
            // SAFETY: the element starts inside the storage, which is followed by 16 bytes of slack.
            *word = unsafe { address(lane).cast::<u32>().read_unaligned() };
        }
        return [Chunk(words).u(s); 4];
    }
    // SAFETY: as above.
    let element = |lane: usize| unsafe { address(lane).cast::<[f32; 4]>().read_unaligned() };
    let mut vectors = [F::splat(s, 0.0); 4];
    for (lane, vector) in vectors.iter_mut().enumerate() {
        *vector = from_quarters(s, [element(lane), element(lane + 4), element(lane + 8), element(lane + 12)]);
    }
    let [x, y, z, w] = transpose(s, vectors);
    [x.bits(), y.bits(), z.bits(), w.bits()]
}

/// [`VertexFormat::decode`] for sixteen elements.
#[inline(always)]
fn decode<S: Isa>(s: S, format: VertexFormat, words: [U<S>; 4]) -> [U<S>; 4] {
    use VertexScalar::*;
    let mut values = format.defaults().map(
        #[inline(always)]
        |word| U::splat(s, word),
    );
    for (component, value) in values.iter_mut().enumerate().take(format.components.into()) {
        if format.scalar == F32 {
            *value = words[component];
            continue;
        }
        let (first_bit, bits) = format.field(component);
        // With the field at the top of the word, one shift down extends it with its sign or with zeros.
        let at_top = words[first_bit as usize / 32 % 4] << (32 - first_bit % 32 - bits);
        let is_signed = matches!(format.scalar, I8 | I16 | I32 | Fixed | I2_10_10_10);
        let whole = if is_signed { at_top.signed() >> (32 - bits) } else { (at_top >> (32 - bits)).signed() };
        let largest = u32::MAX >> (32 - bits + u32::from(is_signed));
        *value = match (format.scalar, format.conversion) {
            (F16, _) => math::half_to_float(whole.unsigned()).bits(),
            (Fixed, _) => (whole.float() / 65536.0).bits(),
            (_, VertexConversion::Integer) => whole.unsigned(),
            (_, VertexConversion::Float) => whole.float().bits(),
            (_, VertexConversion::Normalized) => (whole.float() / largest as f32).at_least(-1.0).bits(),
        };
    }
    if format.bgra {
        values.swap(0, 2);
    }
    values
}

/// The plain path, for any format and any element.
#[inline(never)]
fn fetch_one_by_one(inputs: &Inputs, source: &VertexSource, chunks: &[[u32; WIDTH]]) {
    for (chunk, elements) in chunks.iter().enumerate() {
        let values = elements.map(|element| source.format.decode(&source.element(element)));
        for (component, input) in inputs.iter().enumerate() {
            if let Some(input) = input {
                input[chunk].set(Chunk(values.map(|value| value[component])));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use simd::{Level, dispatch};

    use super::*;

    fn any_format() -> impl Strategy<Value = VertexFormat> {
        use {VertexConversion::*, VertexScalar::*};
        let scalars = select(&[I8, U8, I16, U16, I32, U32, F16, F32, Fixed, I2_10_10_10, U2_10_10_10][..]);
        (scalars, 1..=4u8, select(&[Float, Normalized, Integer][..]), any::<bool>())
            .prop_map(|(scalar, components, conversion, bgra)| VertexFormat { scalar, components, conversion, bgra })
            .prop_filter("only the plain path reads it", |&format| has_vector_path(format))
    }

    proptest! {
        #![proptest_config(crate::seeded(600))]
        #[test]
        fn vectors_decode_as_single_elements_do(format in any_format(), elements in any::<[[u32; 4]; WIDTH]>()) {
            let expected = elements.map(|words| format.decode(bytemuck::bytes_of(&words)));
            let words = [0, 1, 2, 3].map(|word| Chunk(elements.map(|element| element[word])));
            for level in Level::all() {
                let decoded = dispatch!(level, s => decode(s, format, words.map(|chunk| chunk.u(s))).map(Chunk::of));
                let found: [[u32; 4]; WIDTH] = std::array::from_fn(|lane| decoded.map(|chunk| chunk.0[lane]));
                prop_assert_eq!(found, expected);
            }
        }
    }
}
