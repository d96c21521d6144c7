//! Assembles and links the front libraries with the C compiler that links the rest of the build.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const CORE: &str = "libferrogl.so";
/// The first one loads the others.
const SONAMES: [&str; 5] = ["libGL.so.1", "libGLX.so.0", "libOpenGL.so.0", "libEGL.so.1", "libOSMesa.so.8"];
const NO_EXECUTABLE_STACK: &str = ".section .note.GNU-stack, \"\", %progbits\n";

fn main() -> Result<()> {
    let xml_folder = Path::new("../../khronos-xml");
    println!("cargo::rerun-if-changed={}", xml_folder.join("gl.xml").display());
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("jumps.s"), jumps(xml_folder)? + NO_EXECUTABLE_STACK)?;
    std::fs::write(out.join("empty.s"), NO_EXECUTABLE_STACK)?;
    compile(&out, &["-c", "jumps.s", "empty.s"])?;

    // The only portable way to have a name recorded as needed is to link with a library of that name.
    let stand_in = |name: &str| {
        let file = format!("stand-in-{name}");
        compile(&out, &["-shared", "-nostdlib", "empty.o", &format!("-Wl,-soname,{name}"), "-o", &file]).map(|()| file)
    };
    let core = stand_in(CORE)?;
    let other_names = SONAMES[1..].iter().copied().chain(SONAMES.map(bare_name));
    let siblings = other_names.map(stand_in).collect::<Result<Vec<_>>>()?;

    let mut list = String::new();
    for soname in SONAMES {
        // RPATH, unlike RUNPATH, comes before LD_LIBRARY_PATH, where the system's libEGL may be.
        let options = format!("-Wl,-soname,{soname},-z,nodelete,--disable-new-dtags,-rpath,$ORIGIN,--no-as-needed");
        let mut arguments = vec!["-shared", "-nostdlib", "-s", "jumps.o", &options, &core, "-o", soname];
        arguments.extend(siblings.iter().map(String::as_str).filter(|_| soname == SONAMES[0]));
        compile(&out, &arguments)?;
        let (bare_name, path) = (bare_name(soname), out.join(soname));
        list +=
            &format!("Front {{ soname: {soname:?}, bare_name: {bare_name:?}, contents: include_bytes!({path:?}) }},\n");
    }
    Ok(std::fs::write(out.join("fronts.rs"), format!("[{list}]"))?)
}

fn bare_name(soname: &str) -> &str {
    soname.rsplit_once('.').map_or(soname, |(bare, _version)| bare)
}

/// The assembly source of a jump for each exported entry point.
fn jumps(xml_folder: &Path) -> Result<String> {
    let gl = registry::Registry::gl(xml_folder)?.commands.into_keys().map(|name| (name, true)).collect();
    let others = registry::winsys::entry_points()?.into_iter().map(|entry| (entry.name, entry.exported)).collect();
    let architecture = std::env::var("CARGO_CFG_TARGET_ARCH")?;
    let mut source = String::from(".text\n");
    for entries in [gl, others] {
        let entries: Vec<(String, bool)> = entries;
        let table = registry::winsys::table_symbol(&entries.iter().map(|entry| &entry.0).collect::<Vec<_>>());
        for (index, (name, _)) in entries.iter().enumerate().filter(|(_, (_, exported))| *exported) {
            let offset = 8 * index;
            // Each uses the register that its ABI leaves to procedure linkage.
            let jump = match architecture.as_str() {
                "x86_64" => format!("movq {table}@GOTPCREL(%rip), %r11\njmp *{offset}(%r11)"),
                "aarch64" => format!(
                    "adrp x16, :got:{table}\nldr x16, [x16, :got_lo12:{table}]\nldr x16, [x16, {offset}]\nbr x16"
                ),
                other => return Err(format!("ferrogl runs on x86_64 and aarch64, not on {other}").into()),
            };
            source += &format!(
                ".balign 16\n.globl {name}\n.type {name}, %function\n{name}:\n{jump}\n.size {name}, . - {name}\n"
            );
        }
    }
    Ok(source)
}

fn compile(folder: &Path, arguments: &[&str]) -> Result<()> {
    let compiler = std::env::var("RUSTC_LINKER").unwrap_or_else(|_| "cc".to_owned());
    let status = Command::new(&compiler).args(arguments).current_dir(folder).status();
    match status.map_err(|error| format!("cannot run the C compiler `{compiler}`: {error}"))?.success() {
        true => Ok(()),
        false => Err(format!("`{compiler} {}` failed", arguments.join(" ")).into()),
    }
}
