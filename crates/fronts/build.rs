//! Builds the front libraries and the redirect, with the C compiler that links the rest of the build.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const CORE: &str = "libferrogl.so";
/// Each front's SONAME, and the bare name that stands for it too. The first one loads the others.
const FRONTS: [(&str, Option<&str>); 6] = [
    ("libGL.so.1", Some("libGL.so")),
    ("libGLX.so.0", Some("libGLX.so")),
    ("libOpenGL.so.0", Some("libOpenGL.so")),
    ("libEGL.so.1", Some("libEGL.so")),
    ("libOSMesa.so.8", Some("libOSMesa.so")),
    ("libOSMesa.so.6", None),
];
const NO_EXECUTABLE_STACK: &str = ".section .note.GNU-stack, \"\", %progbits\n";

fn main() -> Result<()> {
    let xml_folder = Path::new("../../khronos-xml");
    println!("cargo::rerun-if-changed={}", xml_folder.join("gl.xml").display());
    println!("cargo::rerun-if-changed=redirect.c");
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    build_fronts(&out, xml_folder)?;
    build_redirect(&out)
}

fn build_fronts(out: &Path, xml_folder: &Path) -> Result<()> {
    std::fs::write(out.join("jumps.s"), jumps(xml_folder)? + NO_EXECUTABLE_STACK)?;
    std::fs::write(out.join("empty.s"), NO_EXECUTABLE_STACK)?;
    compile(out, &["-c", "jumps.s", "empty.s"])?;

    // The only portable way to have a name recorded as needed is to link with a library of that name.
    let stand_in = |name: &str| {
        let file = format!("stand-in-{name}");
        compile(out, &["-shared", "-nostdlib", "empty.o", &format!("-Wl,-soname,{name}"), "-o", &file]).map(|()| file)
    };
    let core = stand_in(CORE)?;
    let other_sonames = FRONTS[1..].iter().map(|(soname, _)| *soname);
    let bare_names = FRONTS.iter().filter_map(|(_, bare_name)| *bare_name);
    let siblings = other_sonames.chain(bare_names).map(stand_in).collect::<Result<Vec<_>>>()?;

    let mut list = String::new();
    for (index, (soname, bare_name)) in FRONTS.into_iter().enumerate() {
        // RPATH, unlike RUNPATH, comes before LD_LIBRARY_PATH, where the system's libEGL may be.
        let options = format!("-Wl,-soname,{soname},-z,nodelete,--disable-new-dtags,-rpath,$ORIGIN,--no-as-needed");
        let mut arguments = vec!["-shared", "-nostdlib", "-s", "jumps.o", &options, &core, "-o", soname];
        if index == 0 {
            arguments.extend(siblings.iter().map(String::as_str));
        }
        compile(out, &arguments)?;
        let path = out.join(soname);
        list +=
            &format!("Front {{ soname: {soname:?}, bare_name: {bare_name:?}, contents: include_bytes!({path:?}) }},\n");
    }
    Ok(std::fs::write(out.join("fronts.rs"), format!("[{list}]"))?)
}

fn build_redirect(out: &Path) -> Result<()> {
    let source = std::fs::canonicalize("redirect.c")?;
    let sonames = format!("-DSONAMES={}", FRONTS.map(|(soname, _)| format!("{soname:?}")).join(","));
    let mut arguments = vec!["-std=gnu11", "-O2", "-s", "-shared", "-fPIC", "-D_GNU_SOURCE", &sonames];
    arguments.push(source.to_str().ok_or("the path of the source is not UTF-8")?);
    arguments.extend(["-Wl,-z,initfirst", "-ldl", "-o", "libferrogl-redirect.so"]);
    compile(out, &arguments)
}

/// The assembly source of a jump for each exported entry point.
fn jumps(xml_folder: &Path) -> Result<String> {
    // The core library has two tables of addresses. These are their entries' names, with whether each is exported.
    let gl = registry::Registry::gl(xml_folder)?.commands.into_keys().map(|name| (name, true)).collect();
    let others = registry::winsys::entry_points()?.into_iter().map(|entry| (entry.name, entry.exported)).collect();
    let tables: [Vec<(String, bool)>; 2] = [gl, others];

    let architecture = std::env::var("CARGO_CFG_TARGET_ARCH")?;
    let mut source = String::from(".text\n");
    for entries in tables {
        let names: Vec<_> = entries.iter().map(|(name, _)| name).collect();
        let table = registry::winsys::table_symbol(&names);
        for (index, (name, _)) in entries.iter().enumerate().filter(|(_, (_, exported))| *exported) {
            let jump = jump(&architecture, &table, index)?;
            source += &format!(
                ".balign 16\n.globl {name}\n.type {name}, %function\n{name}:\n{jump}\n.size {name}, . - {name}\n"
            );
        }
    }
    Ok(source)
}

/// A jump to the address at `index` of `table`, through the register that the ABI leaves to procedure linkage.
fn jump(architecture: &str, table: &str, index: usize) -> Result<String> {
    let offset = 8 * index;
    match architecture {
        "x86_64" => Ok(format!("movq {table}@GOTPCREL(%rip), %r11\njmp *{offset}(%r11)")),
        "aarch64" => {
            Ok(format!("adrp x16, :got:{table}\nldr x16, [x16, :got_lo12:{table}]\nldr x16, [x16, {offset}]\nbr x16"))
        }
        other => Err(format!("ferrogl runs on x86_64 and aarch64, not on {other}").into()),
    }
}

fn compile(folder: &Path, arguments: &[&str]) -> Result<()> {
    let compiler = std::env::var("RUSTC_LINKER").unwrap_or_else(|_| "cc".to_owned());
    let status = Command::new(&compiler).args(arguments).current_dir(folder).status();
    let status = status.map_err(|error| format!("cannot run the C compiler `{compiler}`: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("`{compiler} {}` failed", arguments.join(" ")).into()) }
}
