//! Effects: what a shader does to the world outside it.

/// An action that something other than the shader's own outputs can see.
///
/// Unlike an expression, an effect is never shared, moved or removed. Effects happen in the order in which they are
/// written, and only in the lanes that reach them; a discarded fragment goes on running, but has no more effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    /// Takes an index and a value, and hands the value to whoever runs the shader, in the lane's cell
    /// `first + index * stride`. An index that is not below `count` hands on nothing.
    ///
    /// A geometry shader emits vertices this way: with 5 words a vertex, word 2 of vertex `index` has `first` 2 and
    /// `stride` 5.
    Export { first: u32, stride: u32, count: u32 },
}
