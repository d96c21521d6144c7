//! `ARB_vertex_program`, `ARB_fragment_program` and `EXT_gpu_program_parameters`.

use crate::api::prelude::*;
use gl::limits::*;
use state::Shared;
use state::program::{Assembly, AssemblyTarget, Parameters};

gl_enum!(AssemblyTarget { VERTEX_PROGRAM_ARB => Vertex, FRAGMENT_PROGRAM_ARB => Fragment });

rows! { |c|
    custom_switch(VERTEX_PROGRAM_ARB, c.programs.assembly[AssemblyTarget::Vertex].is_enabled(),
        |enabled| c.enable_assembly(AssemblyTarget::Vertex, enabled));
    custom_switch(FRAGMENT_PROGRAM_ARB, c.programs.assembly[AssemblyTarget::Fragment].is_enabled(),
        |enabled| c.enable_assembly(AssemblyTarget::Fragment, enabled));
    value(PROGRAM_ERROR_POSITION_ARB, c.programs.assembly.error_position);
}

pub fn bound(ctx: &Context, target: AssemblyTarget) -> Result<Shared<Assembly>> {
    Ok(ctx.programs.assembly[target].bound.clone())
}

pub fn bound_locals(ctx: &Context, target: AssemblyTarget) -> Result<Parameters> {
    Ok(Parameters::Local(ctx.programs.assembly[target].bound.read().locals.clone()))
}

pub fn environment(_: &Context, target: AssemblyTarget) -> Result<Parameters> {
    Ok(Parameters::Environment(target))
}

fn check_range(parameters: &Parameters, first: usize, count: usize) -> Result<()> {
    let limit = match parameters {
        Parameters::Environment(_) => PROGRAM_ENV_PARAMETERS,
        Parameters::Local(_) => PROGRAM_LOCAL_PARAMETERS,
    };
    ensure!(first.saturating_add(count) <= limit, InvalidValue, "there are only {limit} parameters");
    Ok(())
}

pub unsafe fn gl_gen_programs_arb(ctx: &mut Context, count: usize, programs: *mut GLuint) -> Result<()> {
    // SAFETY: the program passes room for `count` names.
    ctx.shared.assemblies.lock().generate(unsafe { client::slice_mut(programs, count, "programs")? })
}

pub unsafe fn gl_delete_programs_arb(ctx: &mut Context, count: usize, programs: *const GLuint) -> Result<()> {
    // SAFETY: the program passes `count` names.
    unsafe { client::slice(programs, count, "programs")? }.iter().for_each(|&name| ctx.delete_assembly(name));
    Ok(())
}

pub fn gl_is_program_arb(ctx: &mut Context, program: GLuint) -> bool {
    ctx.shared.assemblies.lock().get(program).is_some()
}

pub fn gl_bind_program_arb(ctx: &mut Context, target: AssemblyTarget, program: GLuint) -> Result<()> {
    ctx.bind_assembly(target, program)
}

pub unsafe fn gl_program_string_arb(
    ctx: &mut Context,
    assembly: Shared<Assembly>,
    format: GLenum,
    length: usize,
    string: *const c_void,
) -> Result<()> {
    one_of(format, &[gl::PROGRAM_FORMAT_ASCII_ARB], "format")?;
    // SAFETY: the program passes `length` bytes.
    let source = unsafe { client::slice(string.cast(), length, "string")? };
    let result = ctx.load_assembly(&assembly, source);
    crate::watch::shaders::assembled(source, &result);
    result
}

pub unsafe fn gl_get_program_string_arb(
    _: &mut Context,
    assembly: Shared<Assembly>,
    pname: GLenum,
    string: *mut c_void,
) -> Result<()> {
    one_of(pname, &[gl::PROGRAM_STRING_ARB], "pname")?;
    let source = &assembly.read().source;
    // SAFETY: the program passes room for GL_PROGRAM_LENGTH_ARB bytes.
    unsafe { client::slice_mut(string.cast(), source.len(), "string")? }.copy_from_slice(source);
    Ok(())
}

pub fn gl_program_parameter(ctx: &mut Context, parameters: Parameters, index: usize, v: Params) -> Result<()> {
    check_range(&parameters, index, 1)?;
    ctx.set_parameters(&parameters, index, &[v.floats()?]);
    Ok(())
}

pub unsafe fn gl_program_parameters(
    ctx: &mut Context,
    parameters: Parameters,
    index: usize,
    count: usize,
    params: *const GLfloat,
) -> Result<()> {
    check_range(&parameters, index, count)?;
    // SAFETY: the program passes `count` vectors.
    ctx.set_parameters(&parameters, index, unsafe { client::slice(params.cast(), count, "params")? });
    Ok(())
}

pub fn gl_get_program_parameter(ctx: &mut Context, parameters: Parameters, index: usize, params: Output) -> Result<()> {
    check_range(&parameters, index, 1)?;
    params.put(ctx.parameter(&parameters, index));
    Ok(())
}

/// Nothing is emulated, so the native figures are the plain ones.
pub fn gl_get_programiv_arb(_: &mut Context, object: Shared<Assembly>, pname: GLenum, params: Output) -> Result<()> {
    use gl::*;
    let assembly = object.read();
    let is_fragment = assembly.target == AssemblyTarget::Fragment;
    let usage = assembly.program.as_ref().map(|program| program.usage).unwrap_or_default();
    params.put(match pname {
        PROGRAM_LENGTH_ARB => assembly.source.len() as u32,
        PROGRAM_FORMAT_ARB => PROGRAM_FORMAT_ASCII_ARB,
        PROGRAM_BINDING_ARB => object.name(),
        PROGRAM_UNDER_NATIVE_LIMITS_ARB => assembly.program.is_some().into(),
        PROGRAM_INSTRUCTIONS_ARB | PROGRAM_NATIVE_INSTRUCTIONS_ARB => usage.instructions,
        PROGRAM_TEMPORARIES_ARB | PROGRAM_NATIVE_TEMPORARIES_ARB => usage.temporaries,
        PROGRAM_PARAMETERS_ARB | PROGRAM_NATIVE_PARAMETERS_ARB => usage.parameters,
        PROGRAM_ATTRIBS_ARB | PROGRAM_NATIVE_ATTRIBS_ARB => usage.attributes,
        PROGRAM_ADDRESS_REGISTERS_ARB | PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB => usage.address_registers,
        MAX_PROGRAM_INSTRUCTIONS_ARB | MAX_PROGRAM_NATIVE_INSTRUCTIONS_ARB => PROGRAM_INSTRUCTIONS as u32,
        MAX_PROGRAM_TEMPORARIES_ARB | MAX_PROGRAM_NATIVE_TEMPORARIES_ARB => PROGRAM_TEMPORARIES as u32,
        MAX_PROGRAM_PARAMETERS_ARB | MAX_PROGRAM_NATIVE_PARAMETERS_ARB => PROGRAM_PARAMETERS as u32,
        MAX_PROGRAM_ATTRIBS_ARB | MAX_PROGRAM_NATIVE_ATTRIBS_ARB => GENERIC_ATTRIBUTES as u32,
        MAX_PROGRAM_ADDRESS_REGISTERS_ARB | MAX_PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB => {
            u32::from(!is_fragment) * PROGRAM_ADDRESS_REGISTERS as u32
        }
        MAX_PROGRAM_LOCAL_PARAMETERS_ARB => PROGRAM_LOCAL_PARAMETERS as u32,
        MAX_PROGRAM_ENV_PARAMETERS_ARB => PROGRAM_ENV_PARAMETERS as u32,
        _ if !is_fragment => return Err(GlError::invalid_enum("pname", pname)),
        PROGRAM_ALU_INSTRUCTIONS_ARB | PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB => {
            usage.instructions - usage.texture_instructions
        }
        PROGRAM_TEX_INSTRUCTIONS_ARB | PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB => usage.texture_instructions,
        PROGRAM_TEX_INDIRECTIONS_ARB | PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB => usage.texture_indirections,
        MAX_PROGRAM_ALU_INSTRUCTIONS_ARB..=MAX_PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB => PROGRAM_INSTRUCTIONS as u32,
        _ => return Err(GlError::invalid_enum("pname", pname)),
    });
    Ok(())
}
