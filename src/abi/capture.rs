//! A call as a display list holds it: the arguments, and copies of what they pointed to.

use super::command::{Command, Word};
use super::{client, dispatch};
use crate::api::pixel::{UnpackState, unpack_state};
use pixel::Bytes;
use smallvec::SmallVec;
use state::{Context, Result, ensure};

pub struct Call {
    command: &'static Command,
    /// Pointers among these are null or point into `data`.
    words: SmallVec<[Word; 4]>,
    data: Vec<Bytes>,
    /// The pixel-store state that the images in `data` are laid out by.
    unpack: Option<Box<UnpackState>>,
}

pub enum Captured {
    Compiled,
    /// With these arguments the command runs at once.
    NotCompiled,
}

impl Call {
    pub(super) fn new(command: &'static Command, words: &[Word]) -> Self {
        Self { command, words: words.into(), data: Vec::new(), unpack: None }
    }

    /// Copies the array that argument `index` points to. With no valid count, the argument becomes null.
    ///
    /// # Safety
    /// `pointer` is null or valid for reading `count` elements.
    pub(super) unsafe fn keep<T>(&mut self, index: usize, pointer: *const T, count: Option<usize>) -> Result<()> {
        self.words[index] = 0;
        let size = count.and_then(|count| count.checked_mul(size_of::<T>()));
        let Some(size) = size.filter(|_| !pointer.is_null()) else { return Ok(()) };
        // SAFETY: the caller's promise.
        self.store(index, unsafe { client::slice(pointer.cast(), size, "data")? })
    }

    /// Copies the first `size` bytes of an image, from the unpack buffer if one is bound.
    ///
    /// # Safety
    /// With no unpack buffer, argument `index` is null or valid for reading `size` bytes.
    pub(super) unsafe fn keep_image(&mut self, ctx: &mut Context, index: usize, size: Option<usize>) -> Result<()> {
        self.unpack = Some(Box::new(*unpack_state(ctx)));
        let address = self.words[index] as usize;
        let (Some(buffer), Some(size)) = (&ctx.buffers.pixel_unpack, size) else {
            // SAFETY: the caller's promise.
            return unsafe { self.keep(index, address as *const u8, size) };
        };
        let buffer = buffer.read();
        buffer.check_unmapped()?;
        let bytes = buffer.contents().get(address..).and_then(|rest| rest.get(..size));
        ensure!(bytes.is_some(), InvalidOperation, "the image reaches past the end of the unpack buffer");
        self.store(index, bytes.unwrap_or_default())
    }

    fn store(&mut self, index: usize, bytes: &[u8]) -> Result<()> {
        let copy = Bytes::copy_of(bytes)?;
        self.words[index] = copy.as_ptr() as Word;
        self.data.push(copy);
        Ok(())
    }
}

impl state::list::Replay for Call {
    fn is_for_reports(&self) -> bool {
        self.command.for_reports
    }

    fn replay(&self, ctx: &mut Context) {
        // The list's copy of an image is read under the modes that it was compiled with, and from no buffer.
        let saved = self.unpack.as_deref().map(|&unpack| {
            let modes = std::mem::replace(unpack_state(ctx), unpack);
            (modes, ctx.buffers.pixel_unpack.take())
        });
        // SAFETY: each pointer is null or points to a copy of all that the command reads through it.
        if let Err(error) = unsafe { dispatch::execute(ctx, self.command, &self.words) } {
            dispatch::raise(ctx, self.command, &self.words, &error);
        }
        if let Some((unpack, buffer)) = saved {
            *unpack_state(ctx) = unpack;
            ctx.buffers.pixel_unpack = buffer;
        }
    }
}

/// What the metadata's size expressions may yield.
pub trait Count {
    fn count(self) -> Option<usize>;
}

macro_rules! count {
    ($($integer:ty)+) => {$(
        impl Count for $integer {
            fn count(self) -> Option<usize> {
                self.try_into().ok()
            }
        }
    )+};
}
count!(i32 u32 i64 usize);

impl<T: Count> Count for Option<T> {
    fn count(self) -> Option<usize> {
        self?.count()
    }
}

impl<T: Count> Count for Result<T> {
    fn count(self) -> Option<usize> {
        self.ok()?.count()
    }
}
