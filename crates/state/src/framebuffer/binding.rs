//! The changes to framebuffer objects and renderbuffers that a context's draws must learn of.

use super::{Attached, Framebuffer, Point, Renderbuffer};
use crate::texture::{Level, Shape};
use crate::{Context, Dirty, Result, Shared};

impl Context {
    /// `None` binds the default framebuffer.
    pub fn bind_draw_framebuffer(&mut self, framebuffer: Option<Shared<Framebuffer>>) {
        if *self.framebuffers.draw != framebuffer || self.has_unseen_changes() {
            self.begin_change(Dirty::FRAMEBUFFER);
            *self.framebuffers.draw.write() = framebuffer;
        }
    }

    /// Frees a name, and binds the default framebuffer wherever this context had its object bound.
    pub fn delete_framebuffer(&mut self, name: u32) {
        let Some(deleted) = self.shared.framebuffers.lock().remove(name) else { return };
        self.framebuffers.read.take_if(|bound| *bound == deleted);
        if *self.framebuffers.draw == Some(deleted) {
            self.bind_draw_framebuffer(None);
        }
    }

    /// `None` empties the points.
    pub fn attach(&mut self, framebuffer: &Shared<Framebuffer>, points: &[Point], attached: Option<Attached>) {
        self.change_object(Dirty::FRAMEBUFFER, |_| {
            let mut framebuffer = framebuffer.write();
            for &point in points {
                framebuffer.attach(point, attached.clone());
            }
        });
    }

    /// Deleting a texture or renderbuffer detaches it from the bound framebuffers, and from no others (OpenGL 3.3,
    /// section 4.4.2).
    pub(crate) fn detach_from_bound_framebuffers(&mut self, matches: impl Fn(&Attached) -> bool) {
        self.flush_vertices();
        let mut detached = false;
        for framebuffer in [&*self.framebuffers.draw, &self.framebuffers.read].into_iter().flatten() {
            detached |= framebuffer.write().detach(&matches);
        }
        if detached {
            self.object_changed(Dirty::FRAMEBUFFER);
        }
    }

    pub fn delete_renderbuffer(&mut self, name: u32) {
        let Some(deleted) = self.shared.renderbuffers.lock().remove(name) else { return };
        self.framebuffers.renderbuffer.take_if(|bound| *bound == deleted);
        let deleted = Attached::Renderbuffer(deleted);
        self.detach_from_bound_framebuffers(|attached| *attached == deleted);
    }

    /// A renderbuffer that already has this shape keeps its image.
    pub fn set_renderbuffer_storage(&mut self, renderbuffer: &Shared<Renderbuffer>, shape: Shape) -> Result<()> {
        if renderbuffer.read().shape() != Some(shape) {
            self.flush_vertices();
            renderbuffer.write().storage = Some(Level::new(shape)?);
            self.image_replaced();
        }
        Ok(())
    }
}
