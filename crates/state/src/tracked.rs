//! State groups that mark themselves dirty. Anyone may read one, but only [`set!`] and the context's own methods
//! can write one.

use crate::{Context, Dirty};
use std::ops::Deref;

/// A group of state that draws cache something of.
pub trait Group: Clone {
    /// What a draw must bring up to date when the group goes from `old` to this.
    fn changes_from(&self, old: &Self) -> Dirty;
}

/// A [`Group`] in its place in a context or an object, where it can be read but not written.
pub struct Tracked<G>(G);

impl<G> Tracked<G> {
    pub(crate) fn new(group: G) -> Self {
        Self(group)
    }

    /// For the methods of [`Context`] that mark the change themselves.
    pub(crate) fn write(&mut self) -> &mut G {
        &mut self.0
    }
}

impl<G> Deref for Tracked<G> {
    type Target = G;

    #[inline(always)]
    fn deref(&self) -> &G {
        &self.0
    }
}

impl Context {
    /// Replaces a whole group. If that changes what is drawn, the pending vertices are drawn first.
    pub fn store<G: Group>(&mut self, place: fn(&mut Context) -> &mut Tracked<G>, group: G) {
        let changes = group.changes_from(place(self));
        if !changes.is_empty() {
            self.begin_change(changes);
        }
        place(self).0 = group;
    }

    /// Draws the pending vertices with the state as it still is, and marks what is about to change.
    #[inline]
    pub(crate) fn begin_change(&mut self, changes: Dirty) {
        self.flush_vertices();
        self.dirty |= changes;
    }
}

/// Writes one field of a [`Tracked`] group: `set!(ctx.lighting.lights[2].enabled = true)`.
///
/// A value that the field already has costs one comparison, and leaves pending vertices pending.
#[macro_export]
macro_rules! set {
    ($ctx:ident . $group:ident $(. $field:ident $([$index:expr])*)+ = $value:expr) => {{
        let value = $value;
        if $ctx.$group$(.$field$([$index])*)+ != value {
            let mut group = Clone::clone(&*$ctx.$group);
            group$(.$field$([$index])*)+ = value;
            $ctx.store(|ctx| &mut ctx.$group, group);
        }
    }};
}

/// Implements [`Group`] from the dirty bits of each field. A field that is left out does not compile.
///
/// ```ignore
/// group!(Lighting {
///     enabled, two_side => MODES;
///     flat_shading => MODES | RASTER;
/// } with lights);                         // fields that are groups themselves
/// ```
macro_rules! group {
    ($name:ident { $($($field:ident),+ => $($bit:ident)|+;)+ } $(with $($nested:ident),+)?) => {
        impl $crate::Group for $name {
            fn changes_from(&self, old: &Self) -> $crate::Dirty {
                let Self { $($($field,)+)+ $($($nested,)+)? } = self;
                let mut changes = $crate::Dirty::NONE;
                $(
                    if $(*$field != old.$field)||+ {
                        changes |= $($crate::Dirty::$bit)|+;
                    }
                )+
                $($(changes |= $crate::Group::changes_from($nested, &old.$nested);)+)?
                changes
            }
        }
    };
}
pub(crate) use group;

impl<G: Group, const N: usize> Group for [G; N] {
    fn changes_from(&self, old: &Self) -> Dirty {
        self.iter().zip(old).fold(Dirty::NONE, |changes, (new, old)| changes | new.changes_from(old))
    }
}
