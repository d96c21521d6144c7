//! What flattening needs to know ahead: where each construct ends, and when each variable is last read.

use crate::{Shader, Stmt, Var};

pub struct Structure {
    /// For an opening statement or an `Else`, the `Else` or `End` that closes it.
    pub closer: Vec<u32>,
    /// For each variable, a statement after which it is never read.
    last_read: Vec<u32>,
}

impl Structure {
    /// Whether the statement `at`, or a later one, may read `var`. Any of the walk's hidden flags may be read.
    pub fn may_be_read_from(&self, var: Var, at: usize) -> bool {
        self.last_read.get(var.0 as usize).is_none_or(|&last| last as usize >= at)
    }

    pub fn of(shader: &Shader, outputs: &[Var]) -> Structure {
        let mut closer = vec![0; shader.body.len()];
        let mut open = Vec::new();
        for (at, stmt) in shader.body.iter().enumerate() {
            if matches!(stmt, Stmt::Else | Stmt::End) {
                closer[open.pop().expect("a construct is open")] = at as u32;
            }
            if matches!(stmt, Stmt::If(_) | Stmt::Else | Stmt::Block | Stmt::Loop) {
                open.push(at);
            }
        }

        let mut last_read = vec![0; shader.vars as usize];
        let mut loop_end = 0;
        // Only the last load from each array counts, which spares visiting its elements for every load.
        let mut arrays = rustc_hash::FxHashMap::default();
        for (at, stmt) in shader.body.iter().enumerate() {
            // A read within a loop may come again until the outermost loop ends.
            let until = loop_end.max(at as u32);
            match *stmt {
                Stmt::Loop => loop_end = loop_end.max(closer[at]),
                Stmt::Load(var) => last_read[var.0 as usize] = until,
                Stmt::LoadAt(array) => _ = arrays.insert((array.first, array.stride, array.count), (array, until)),
                _ => {}
            }
        }
        for (array, until) in arrays.into_values() {
            for var in array.elements() {
                let last = &mut last_read[var.0 as usize];
                *last = until.max(*last);
            }
        }
        for var in outputs.iter().chain([&Var::output(crate::slot::DISCARDED)]) {
            last_read[var.0 as usize] = u32::MAX;
        }
        Structure { closer, last_read }
    }
}
