//! Finding the ends of frames, and counting and saving them.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use capture::{Event, FrameEnd};
use parking_lot::Mutex;
use pixel::{Encoding, Image, OutOfMemory, View};
use state::Context;
use state::framebuffer::{Side, WindowBuffers, WindowColor};

use super::report;
use super::save::{Alpha, save};
use super::settings::{Settings, settings};

static COUNT: AtomicU64 = AtomicU64::new(0);
static HAS_SWAPPED: AtomicBool = AtomicBool::new(false);

pub(super) fn count() -> u64 {
    COUNT.load(Relaxed)
}

/// Call with the buffer that a new surface has allocated, which is blank and so no frame.
pub fn created(buffers: &WindowBuffers, buffer: WindowColor) {
    if settings().is_some() {
        has_new_drawing(buffers, buffer);
    }
}

/// Call when a swap is about to show `buffer`.
pub fn swapped(buffers: &WindowBuffers, buffer: WindowColor) -> Result<(), OutOfMemory> {
    let Some(settings) = counting(FrameEnd::Swap) else { return Ok(()) };
    let is_back = buffer == WindowColor::Back;
    // Programs that draw only to framebuffer objects often swap a surface that stays blank.
    if (is_back && HAS_SWAPPED.load(Relaxed)) || has_new_drawing(buffers, buffer) {
        HAS_SWAPPED.fetch_or(is_back, Relaxed);
        end_frame(settings, buffers.resolved(buffer)?.view());
    } else if is_back {
        // The swap has written the front and is going to allocate the back. Neither must look like drawing later.
        has_new_drawing(buffers, WindowColor::Front);
        is_new(&buffers.color(buffer)?.snapshot());
    }
    Ok(())
}

/// Call when all drawing has been flushed.
pub fn flushed(buffers: &WindowBuffers) {
    if let Some(settings) = counting(FrameEnd::Flush)
        && has_new_drawing(buffers, WindowColor::Front)
        && let Ok(front) = buffers.resolved(WindowColor::Front)
    {
        end_frame(settings, front.view());
    }
}

/// Call when pixels like `wanted` have been read from the read framebuffer.
pub fn read(ctx: &mut Context, wanted: &Encoding) -> state::Result<()> {
    let Some(settings) = counting(FrameEnd::Read).filter(|_| wanted.is_color() && !wanted.is_integer()) else {
        return Ok(());
    };
    let Some(point) = ctx.read_point() else { return Ok(()) };
    let Some(surface) = ctx.surface(&ctx.framebuffer(Side::Read), point)? else { return Ok(()) };
    let whole = ctx.read_surface(&surface, surface.bounds);
    if is_new(whole.image()) {
        end_frame(settings, whole.resolved()?.view());
    }
    Ok(())
}

/// The settings, if this kind of call now ends a frame.
fn counting(kind: FrameEnd) -> Option<&'static Settings> {
    settings().filter(|settings| match settings.frame_end {
        Some(chosen) => kind == chosen,
        None => kind == FrameEnd::Swap || !HAS_SWAPPED.load(Relaxed),
    })
}

fn has_new_drawing(buffers: &WindowBuffers, buffer: WindowColor) -> bool {
    buffers.is_allocated(buffer) && buffers.color(buffer).is_ok_and(|image| is_new(&image.snapshot()))
}

/// Whether an image has been written since it was last asked about. Images are copied on write, and a weak reference
/// is enough to make a writer move to another.
fn is_new(image: &Arc<Image>) -> bool {
    static SEEN: Mutex<Vec<Weak<Image>>> = Mutex::new(Vec::new());
    let mut seen = SEEN.lock();
    seen.retain(|old| old.strong_count() > 0);
    let new = !seen.iter().any(|old| old.as_ptr() == Arc::as_ptr(image));
    seen.extend(new.then(|| Arc::downgrade(image)));
    new
}

fn end_frame(settings: &Settings, picture: View<'_>) {
    // No thread may end the process while another is writing an earlier frame.
    static TURN: Mutex<()> = Mutex::new(());
    if picture.extent().is_empty() {
        return;
    }
    let (_turn, _environment) = (TURN.lock(), simd::FloatEnv::enter());
    let (number, upright) = (COUNT.fetch_add(1, Relaxed) + 1, picture.flipped());
    let is_last = settings.frames.map(|limit| number >= limit.get());
    if let Some(folder) = &settings.capture
        && settings.capture_frames.as_ref().is_none_or(|chosen| chosen.contains(number))
    {
        save(&folder.join(format!("frame-{number:04}.png")), upright, Alpha::Drop);
    }
    // Without a limit, any frame may turn out to be the last.
    if let Some(path) = settings.last_frame.as_ref().filter(|_| is_last != Some(false)) {
        save(path, upright, Alpha::Drop);
    }
    report::tell(Event::Frame);
    if is_last == Some(true) {
        report::end_process(0);
    }
    if let Some(step) = settings.step_clock {
        step();
    }
}
