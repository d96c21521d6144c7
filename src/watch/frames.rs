//! Finding the ends of frames, and counting and saving them.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use capture::{Event, FrameEnd, PROBE_SIZE};
use parking_lot::Mutex;
use pixel::{Encoding, Image, OutOfMemory, View};
use state::Context;
use state::framebuffer::{Revision, Side, WindowBuffers, WindowColor};

use super::report;
use super::save::{Alpha, save};
use super::settings::{Settings, settings};

/// The frames of this process so far.
static COUNT: AtomicU64 = AtomicU64::new(0);
/// Whether the swap of a back buffer has ended a frame. From then on, only swaps do.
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
        let counted = end_frame(settings, FrameEnd::Swap, buffers.resolved(buffer)?.view());
        HAS_SWAPPED.fetch_or(is_back && counted, Relaxed);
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
        end_frame(settings, FrameEnd::Flush, front.view());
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
        end_frame(settings, FrameEnd::Read, whole.resolved()?.view());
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

/// Whether an image has been written since it was last asked about.
fn is_new(image: &Image) -> bool {
    /// Nobody tells us when an image is freed, so the one that was asked about longest ago is forgotten.
    const REMEMBERED: usize = 1024;
    static SEEN: Mutex<VecDeque<Revision>> = Mutex::new(VecDeque::new());

    let revision = Revision::of(image);
    let mut seen = SEEN.lock();
    let place = seen.iter().position(|seen| seen.storage == revision.storage);
    let earlier = place.and_then(|place| seen.remove(place));
    seen.push_front(revision);
    seen.truncate(REMEMBERED);
    earlier != Some(revision)
}

/// Returns whether the picture has counted as a frame.
fn end_frame(settings: &Settings, end: FrameEnd, picture: View<'_>) -> bool {
    // No thread may end the process while another is writing an earlier frame.
    static TURN: Mutex<()> = Mutex::new(());
    let extent = picture.extent();
    if extent.is_empty() {
        return false;
    }
    let _turn = TURN.lock();
    let is_probe = (extent.width, extent.height) == PROBE_SIZE && !settings.count_probes;
    if is_probe {
        report::tell(Event::Probe);
    } else {
        record(settings, end, picture);
    }
    // A probe steps the clock too. Stored pictures depend on that.
    if let Some(step) = settings.step_clock {
        step();
    }
    !is_probe
}

/// Counts and saves a frame, and ends the process if it is the last.
fn record(settings: &Settings, end: FrameEnd, picture: View<'_>) {
    let _environment = simd::FloatEnv::enter();
    let number = COUNT.fetch_add(1, Relaxed) + 1;
    let upright = picture.flipped();
    if let Some(folder) = &settings.capture
        && settings.capture_frames.as_ref().is_none_or(|chosen| chosen.contains(number))
    {
        save(&folder.join(format!("frame-{number:04}.png")), upright, Alpha::Drop);
    }
    let is_last = settings.frames.is_some_and(|limit| number >= limit.get());
    // Without a limit, any frame may turn out to be the last.
    if let Some(path) = &settings.last_frame
        && (is_last || settings.frames.is_none())
    {
        save(path, upright, Alpha::Drop);
    }
    report::tell(Event::Frame(Some(end)));
    if is_last {
        report::end_process(0);
    }
}
