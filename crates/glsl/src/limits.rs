//! The limits that keep the compiler's time, memory and stack bounded. `docs/shaders.md` lists the same figures.
//!
//! Those that `glGet*` reports are in [`gl::limits`].

/// Of all the strings of one shader.
pub const SOURCE_BYTES: usize = 16 << 20;
/// Tokens after preprocessing, and also tokens that macro expansion may handle on the way.
pub const TOKENS: usize = 1 << 21;
/// Open statements, and separately the operators and brackets that wait for an operand.
pub const NESTING: usize = 2048;
/// Macro calls within arguments, and brackets in `#if`. These recurse, as does the next.
pub const PREPROCESSOR_NESTING: usize = 64;
/// Structures within structures, and types within array sizes.
pub const TYPE_NESTING: usize = 16;
/// Members of one structure or block. It also limits a shader's blocks and a macro's parameters.
pub const MEMBERS: usize = 4096;
/// Of one structure, with each structure within it counted as its own members. Comparing types visits them all.
pub const NESTED_MEMBERS: u32 = 1 << 16;
/// Scalars in one variable or value that the code uses. A type that is only declared may have any size.
pub const VALUE_SCALARS: u32 = 1 << 20;
/// Scalars in all the arrays of a stage that are written and also indexed at run time.
pub const INDEXED_SCALARS: u32 = 1 << 17;
/// Scalar operations in one stage, with every call inlined.
pub const OPERATIONS: usize = 1 << 22;
