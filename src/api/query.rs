//! Query objects and conditional rendering.

use crate::api::prelude::*;
use once_cell::sync::Lazy;
use state::query::{ActiveQuery, Query, QueryTarget};
use std::time::Instant;

gl_enum!(QueryTarget {
    SAMPLES_PASSED => SamplesPassed, ANY_SAMPLES_PASSED => AnySamplesPassed,
    PRIMITIVES_GENERATED => PrimitivesGenerated, TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => PrimitivesWritten,
    TIME_ELAPSED => TimeElapsed, TIMESTAMP => Timestamp,
});

rows! { |c|
    value(TIMESTAMP, now());
}

/// Nanoseconds since the first use. It starts at 1, because programs take 0 for a missing timer.
fn now() -> u64 {
    static START: Lazy<Instant> = Lazy::new(Instant::now);
    START.elapsed().as_nanos() as u64 + 1
}

/// The time at which all earlier commands are complete.
fn completion_time(ctx: &mut Context) -> u64 {
    ctx.flush();
    now()
}

pub unsafe fn gl_gen_queries(ctx: &mut Context, n: usize, ids: *mut GLuint) -> Result<()> {
    // SAFETY: the program passes room for `n` names.
    ctx.queries.names.generate(unsafe { client::slice_mut(ids, n, "ids")? })
}

pub unsafe fn gl_delete_queries(ctx: &mut Context, n: usize, ids: *const GLuint) -> Result<()> {
    // SAFETY: the program passes `n` names.
    for &name in unsafe { client::slice(ids, n, "ids")? } {
        if let Some(target) = ctx.queries.active_target(name) {
            gl_end_query(ctx, target)?;
        }
        ctx.queries.names.remove(name);
    }
    Ok(())
}

pub fn gl_is_query(ctx: &mut Context, id: GLuint) -> bool {
    ctx.queries.names.get(id).is_some()
}

/// Starts a query object afresh. The first use gives it its target for good. With `any_name`, `id` need not
/// come from `glGenQueries`.
fn restart(ctx: &mut Context, target: QueryTarget, id: GLuint, any_name: bool) -> Result<Query> {
    let names = &ctx.queries.names;
    ensure!(id != 0 && (any_name || names.is_taken(id)), InvalidOperation, "id is not from glGenQueries");
    ensure!(ctx.queries.active_target(id).is_none(), InvalidOperation, "the query is active");
    ensure!(names.get(id).is_none_or(|query| query.target == target), InvalidOperation, "the query has another target");
    let query = Query { target, counter: Default::default() };
    ctx.queries.names.insert(id, query.clone());
    Ok(query)
}

fn check_spans(target: QueryTarget) -> Result<()> {
    ensure!(target != QueryTarget::Timestamp, InvalidEnum, "a timestamp has no beginning or end");
    Ok(())
}

pub fn gl_begin_query(ctx: &mut Context, target: QueryTarget, id: GLuint) -> Result<()> {
    check_spans(target)?;
    ensure!(ctx.queries.active(target).is_none(), InvalidOperation, "a query of this kind is already active");
    let query = restart(ctx, target, id, ctx.has(&Gate::COMPATIBILITY))?;
    let started = if target == QueryTarget::TimeElapsed { completion_time(ctx) } else { 0 };
    ctx.set_active_query(target, Some(ActiveQuery { name: id, query, started }));
    Ok(())
}

pub fn gl_end_query(ctx: &mut Context, target: QueryTarget) -> Result<()> {
    check_spans(target)?;
    let is_active = ctx.queries.active(target).is_some_and(|active| active.query.target == target);
    ensure!(is_active, InvalidOperation, "no query is active for this target");
    let ended = ctx.set_active_query(target, None);
    if let Some(timer) = ended.filter(|_| target == QueryTarget::TimeElapsed) {
        timer.query.counter.add(completion_time(ctx) - timer.started);
    }
    Ok(())
}

pub fn gl_query_counter(ctx: &mut Context, id: GLuint, target: GLenum) -> Result<()> {
    one_of(target, &[gl::TIMESTAMP], "target")?;
    restart(ctx, QueryTarget::Timestamp, id, false)?.counter.add(completion_time(ctx));
    Ok(())
}

pub fn gl_get_queryiv(ctx: &mut Context, target: QueryTarget, pname: GLenum, params: Output) -> Result<()> {
    let active = ctx.queries.active(target).filter(|active| active.query.target == target);
    match pname {
        gl::CURRENT_QUERY => params.put(active.map_or(0, |active| active.name)),
        gl::QUERY_COUNTER_BITS => params.put(if target == QueryTarget::AnySamplesPassed { 1 } else { 64 }),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}

/// A result always counts as available: asking for it finishes the draws that add to it.
fn result(ctx: &mut Context, query: &Query) -> u64 {
    ctx.flush();
    if query.target == QueryTarget::AnySamplesPassed { query.counter.get().min(1) } else { query.counter.get() }
}

/// A query object that has been begun and ended.
pub fn finished(ctx: &Context, id: GLuint) -> Result<Query> {
    let Some(query) = ctx.queries.names.get(id).cloned() else { bail!(InvalidOperation, "id names no query object") };
    ensure!(ctx.queries.active_target(id).is_none(), InvalidOperation, "the query is active");
    Ok(query)
}

pub fn gl_get_query_object(ctx: &mut Context, query: Query, pname: GLenum, params: Output) -> Result<()> {
    match pname {
        gl::QUERY_RESULT => params.put(result(ctx, &query)),
        gl::QUERY_RESULT_AVAILABLE => params.put(true),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}

pub fn gl_begin_conditional_render(ctx: &mut Context, id: GLuint, mode: GLenum) -> Result<()> {
    ensure!(ctx.queries.condition.is_none(), InvalidOperation, "conditional rendering is already active");
    let Some(query) = ctx.queries.names.get(id).cloned() else { bail!(InvalidValue, "id names no query object") };
    one_of(mode, &[gl::QUERY_WAIT, gl::QUERY_NO_WAIT, gl::QUERY_BY_REGION_WAIT, gl::QUERY_BY_REGION_NO_WAIT], "mode")?;
    let occlusion = matches!(query.target, QueryTarget::SamplesPassed | QueryTarget::AnySamplesPassed);
    ensure!(occlusion, InvalidOperation, "id is not an occlusion query");
    ensure!(ctx.queries.active_target(id).is_none(), InvalidOperation, "the query is active");
    ctx.queries.condition = Some(result(ctx, &query) != 0);
    Ok(())
}

pub fn gl_end_conditional_render(ctx: &mut Context) -> Result<()> {
    ensure!(ctx.queries.condition.take().is_some(), InvalidOperation, "conditional rendering is not active");
    Ok(())
}
