//! The fuzzer's bytes, read from the front. Past their end, all is zero.

pub struct Input<'a>(pub &'a [u8]);

impl<'a> Input<'a> {
    pub fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.0.split_at(count.min(self.0.len()));
        self.0 = rest;
        taken
    }

    pub fn byte(&mut self) -> u8 {
        self.take(1).first().copied().unwrap_or(0)
    }

    pub fn bytes<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| self.byte())
    }

    pub fn below(&mut self, limit: usize) -> usize {
        let value = if limit > 256 { u16::from_le_bytes(self.bytes()) } else { self.byte().into() };
        usize::from(value) % limit
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// The bytes that are left, repeated to fill an allocation of exactly this size.
    pub fn fill(&self, size: usize) -> Box<[u8]> {
        let mut bytes = if self.0.is_empty() { vec![0; size] } else { self.0.repeat(size.div_ceil(self.0.len())) };
        bytes.truncate(size);
        bytes.into_boxed_slice()
    }
}
