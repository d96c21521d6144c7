//! Builds the preload with the C compiler that links the rest of the build.

use std::error::Error;
use std::process::Command;

const SOURCES: [&str; 7] = ["callers", "ids", "seeds", "stalls", "time", "timers", "waits"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=preload");
    let compiler = std::env::var("RUSTC_LINKER").unwrap_or_else(|_| "cc".to_owned());
    let status = Command::new(&compiler)
        .args(["-std=gnu11", "-O2", "-s", "-shared", "-fPIC", "-D_GNU_SOURCE", "-U_FORTIFY_SOURCE"])
        .args(SOURCES.map(|name| format!("preload/{name}.c")))
        .args(["-ldl", "-pthread", "-o", &format!("{}/libferrogl-clock.so", std::env::var("OUT_DIR")?)])
        .status()
        .map_err(|error| format!("cannot run the C compiler `{compiler}`: {error}"))?;
    if status.success() { Ok(()) } else { Err("the fixed clock did not compile".into()) }
}
