//! The built-in variables and functions. They are tables, consulted only for the names that a shader uses.

pub mod functions;
pub mod math;
mod state;
mod textures;
pub mod variables;

pub use state::StateUniform;
pub use textures::TextureCall;
pub use variables::BuiltinValue;
