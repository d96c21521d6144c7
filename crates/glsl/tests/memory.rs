//! Large shaders in a process that is short of memory. This file has one test, since the budget is the process's.

mod support;

use ferrogl_glsl as glsl;
use ir::{Stage, Var};
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Holds the bytes that are left.
struct Budget(AtomicUsize);

#[global_allocator]
static BUDGET: Budget = Budget(AtomicUsize::new(16 << 20));

// SAFETY: each call fails or goes to the system's allocator.
unsafe impl GlobalAlloc for Budget {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let mut left = self.0.load(Relaxed);
        while let Some(rest) = left.checked_sub(layout.size()) {
            match self.0.compare_exchange(left, rest, Relaxed, Relaxed) {
                // SAFETY: the caller's promise.
                Ok(_) => return unsafe { System.alloc(layout) },
                Err(now) => left = now,
            }
        }
        std::ptr::null_mut()
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        self.0.fetch_add(layout.size(), Relaxed);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Whether there was room. Any other failure is the test's.
fn fits(declarations: &str, body: &str) -> bool {
    let source =
        format!("#version 130\n{declarations}\nin vec4 v; void main() {{ vec4 x = v; {body} gl_FragColor = x; }}");
    let compiled = support::compile(source, Stage::Fragment, &support::lenient());
    let Some(module) = compiled.result else {
        assert!(compiled.out_of_memory, "{}", compiled.log);
        return false;
    };
    let linked = glsl::link(&[&module], &Default::default(), &support::lenient());
    assert_eq!(linked.result.is_none(), linked.out_of_memory, "{}", linked.log);
    for code in linked.result.iter().flat_map(|program| program.stages.values().flatten()) {
        ir::optimize(&code.shader, &[0, 1, 2, 3].map(Var::output));
    }
    !linked.out_of_memory
}

#[test]
fn a_growing_shader_fails_before_an_allocation_does() {
    let kinds: [fn(usize) -> bool; 4] = [
        |n| fits("", &"x = x * x.yzwx + v;".repeat(n)),
        |n| fits("", &"if (x.x > v.y) x = x.yzwx;".repeat(n)),
        |n| fits(&format!("#define M {}", "x += v;".repeat(50)), &"M ".repeat(n / 50)),
        |n| fits(&format!("void f(inout vec4 x) {{ {} }}", "x *= x.yzwx;".repeat(50)), &"f(x);".repeat(n / 50)),
    ];
    for kind in kinds {
        let first_failure = (0..20).map(|step| 100 * 1.5_f64.powi(step) as usize).find(|&size| !kind(size));
        assert!(first_failure.is_some_and(|size| size > 1000), "{first_failure:?}");
    }
}
