//! Turns state into draw descriptions.

use crate::Context;

impl Context {
    /// Runs all recorded work.
    pub fn flush(&mut self) {}
}
