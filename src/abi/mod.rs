//! The C boundary of OpenGL: exports, the current context, the dispatcher, and client memory.

#[cfg(test)]
mod batches;
pub mod capture;
pub mod client;
mod command;
pub mod convert;
pub mod current;
mod dispatch;
mod exports;
mod fast;
mod fault;
pub mod numbers;

pub use exports::address_of;
pub use fault::guard;
