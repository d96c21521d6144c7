//! `glBlitFramebuffer`.

use crate::api::prelude::*;
use pixel::{Format, WriteMask};
use state::framebuffer::{Blit, Bound, Point, Side, Span};
use state::texture::Filter;

fn check_colors(source: Format, destination: Format, filter: Filter) -> Result<()> {
    let integer_kind = |format: Format| format.is_integer().then(|| format.descriptor().kind());
    let alike = integer_kind(source) == integer_kind(destination);
    ensure!(
        alike,
        InvalidOperation,
        "the read buffer and a draw buffer differ in holding signed, unsigned or no integers"
    );
    ensure!(
        filter == Filter::Nearest || !source.is_integer(),
        InvalidOperation,
        "filter must be GL_NEAREST for integers"
    );
    Ok(())
}

/// The copies to make. A buffer that either framebuffer lacks is left out.
fn plan(ctx: &Context, read: &Bound, draw: &Bound, mask: GLbitfield, filter: Filter) -> Result<Vec<Blit>> {
    let mut pairs = Vec::new();
    if mask & gl::COLOR_BUFFER_BIT != 0
        && let Some(source) = Point::named_by(ctx.selection(read).read).next()
    {
        pairs.extend(ctx.selection(draw).draw.into_iter().flat_map(Point::named_by).map(|point| (source, point)));
    }
    pairs.extend((mask & gl::DEPTH_BUFFER_BIT != 0).then_some((Point::Depth, Point::Depth)));
    pairs.extend((mask & gl::STENCIL_BUFFER_BIT != 0).then_some((Point::Stencil, Point::Stencil)));

    let mut blits: Vec<Blit> = Vec::new();
    for (from, to) in pairs {
        let Some(source) = ctx.surface(read, from)? else { continue };
        let Some(destination) = ctx.surface(draw, to)? else { continue };
        let mask = match to {
            Point::Depth => WriteMask { index: 0, ..WriteMask::ALL },
            Point::Stencil => WriteMask { depth: false, ..WriteMask::ALL },
            _ => check_colors(source.format, destination.format, filter).map(|()| WriteMask::ALL)?,
        };
        let depths = source.format.descriptor().depth.zip(destination.format.descriptor().depth);
        ensure!(depths.is_none_or(|(a, b)| a == b), InvalidOperation, "the depth formats of the framebuffers differ");
        match blits.last_mut() {
            // Packed depth and stencil move as whole texels.
            Some(last) if to == Point::Stencil && last.source == source && last.destination == destination => {
                last.mask = WriteMask::ALL
            }
            _ => blits.push(Blit { source, destination, mask }),
        }
    }
    Ok(blits)
}

/// The framebuffer that `glBlitFramebuffer` draws to. A program that draws into a framebuffer object and blits that
/// to its window sets no viewport for the window, so the blit is the only sign of a resize.
pub fn destination(ctx: &Context) -> Result<Bound> {
    ctx.doubt_window_size();
    Ok(ctx.framebuffer(Side::Draw))
}

pub fn gl_blit_framebuffer(
    ctx: &mut Context,
    read: Bound,
    draw: Bound,
    source_x0: GLint,
    source_y0: GLint,
    source_x1: GLint,
    source_y1: GLint,
    x0: GLint,
    y0: GLint,
    x1: GLint,
    y1: GLint,
    mask: GLbitfield,
    filter: Filter,
) -> Result<()> {
    let multisampled = ctx.dimensions(&read)?.samples + ctx.dimensions(&draw)?.samples > 0;
    let depth_stencil = gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT;
    ensure!(mask & !(gl::COLOR_BUFFER_BIT | depth_stencil) == 0, InvalidValue, "mask has bits that name no buffer");
    ensure!(
        mask & depth_stencil == 0 || filter == Filter::Nearest,
        InvalidOperation,
        "filter must be GL_NEAREST for depth and stencil"
    );
    let same_size =
        source_x0.abs_diff(source_x1) == x0.abs_diff(x1) && source_y0.abs_diff(source_y1) == y0.abs_diff(y1);
    ensure!(
        same_size || !multisampled,
        InvalidOperation,
        "the rectangles of a multisample blit must have the same size"
    );
    let blits = plan(ctx, &read, &draw, mask, filter)?;

    let span = |source: [GLint; 2], destination: [GLint; 2]| Span {
        source: source.map(f64::from),
        destination: destination.map(f64::from),
    };
    let spans = [span([source_x0, source_x1], [x0, x1]), span([source_y0, source_y1], [y0, y1])];
    if source_x0 != source_x1 && source_y0 != source_y1 && ctx.condition_passes() {
        blits.iter().try_for_each(|blit| ctx.blit(&draw, blit, spans, filter == Filter::Linear))?;
    }
    Ok(())
}
