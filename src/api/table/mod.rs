//! The state table. Each topic declares its rows once, and they serve `glGet*`, `glEnable`, `glIsEnabled` and both
//! attribute stacks.

pub mod enable;
pub mod get;
pub mod stack;

use crate::api::{self, prelude::*};
use once_cell::sync::Lazy;
use rustc_hash::FxHashMap;

/// Every topic's rows.
static TOPICS: &[&[Row]] = &[
    api::buffer::binding::ROWS,
    api::context::ROWS,
    api::depth_stencil::ROWS,
    api::feedback::ROWS,
    api::fixed::fog::ROWS,
    api::fixed::lighting::ROWS,
    api::fixed::matrix::ROWS,
    api::fixed::texture_env::ROWS,
    api::fixed::texture_gen::ROWS,
    api::framebuffer::clear::ROWS,
    api::framebuffer::query::ROWS,
    api::framebuffer::select::ROWS,
    api::list::ROWS,
    api::output::ROWS,
    api::pixel::convolution::ROWS,
    api::pixel::modes::ROWS,
    api::pixel::statistics::ROWS,
    api::pixel::table::ROWS,
    api::primitive::ROWS,
    api::program::assembly::ROWS,
    api::program::limits::ROWS,
    api::query::ROWS,
    api::strings::ROWS,
    api::sync::ROWS,
    api::texture::object::ROWS,
    api::vertex::array::ROWS,
    api::vertex::conventional::ROWS,
    api::vertex::evaluator::ROWS,
    api::vertex::generic::ROWS,
    api::vertex::immediate::ROWS,
    api::viewport::ROWS,
    api::debug::ROWS,
    stack::ROWS,
];

pub struct Row {
    /// The `pname`, capability or attribute bit.
    pub key: GLenum,
    /// Narrows the contexts that have the row. Most rows need no more than the gate of `key` itself.
    pub gate: &'static Gate,
    pub kind: Kind,
}

pub enum Kind {
    Value(fn(&mut Context) -> Result<Value>),
    /// A value for `glGet*i_v`, with the number of indices.
    Indexed(usize, fn(&mut Context, usize) -> Result<Value>),
    Switch(Switch),
    /// What `glPushAttrib` saves for the bit. Several rows may share a bit.
    Group(fn(&mut Context) -> Saved),
    /// What `glPushClientAttrib` saves for the bit.
    ClientGroup(fn(&mut Context) -> Saved),
}

/// Puts saved state back.
pub type Saved = state::Restore;

/// A capability of `glEnable`.
pub struct Switch {
    pub scope: Scope,
    /// Reads and writes one of the flags that `scope` counts.
    pub get: fn(&mut Context, usize) -> bool,
    pub set: fn(&mut Context, usize, bool),
}

/// How many flags a capability stands for, and what picks one.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Single,
    /// A single flag that `GL_ENABLE_BIT` does not save.
    Unsaved,
    /// This many consecutive enum values, as from `GL_LIGHT0`.
    Range(usize),
    /// One for each fixed-function texture unit.
    TextureUnit,
    /// One for each draw buffer.
    DrawBuffer,
}

/// Declares a topic's rows as `pub static ROWS`; list that in `TOPICS`. Each expression sees the context under the name
/// given first, and a value may use `?`.
///
/// A context has a row if the registry gives it the row's enum. Where an enum has several uses, `if` adds a gate.
///
/// ```ignore
/// rows! { |c|
///     value(DEPTH_FUNC, c.depth.func);                        // anything that converts into a `Value`
///     indexed(COLOR_WRITEMASK, 8, |i| c.color.masks[i]);
///     switch(DEPTH_TEST, c.depth.test);                       // a flag that `set!` can write
///     switches(TEXTURE_2D, TextureUnit, |unit| c.texturing.units[unit].enabled[1]) if Gate::FIXED_FUNCTION;
///     group(FOG_BIT, c.fog);                                  // what an attribute bit saves: a group, or a field of one
///
///     // State that no draw caches is not `Tracked`, and is simply assigned to.
///     untracked switch(AUTO_NORMAL, c.evaluators.settings.auto_normal);
///     untracked client_group(CLIENT_PIXEL_STORE_BIT, c.pixel.pack, c.pixel.unpack);
///
///     custom_switch(COLOR_MATERIAL, c.lighting.color_material, |enabled| c.enable_color_material(enabled));
///     custom_group(TEXTURE_BIT, save_textures);               // fn(&mut Context) -> Saved; custom_client_group too
/// }
/// ```
macro_rules! rows {
    (|$c:ident| $($($word:ident)+ ($key:ident, $($arguments:tt)+) $(if $gate:expr)?;)*) => {
        #[allow(unused_variables)]
        pub static ROWS: &[Row] = &[$({
            #[allow(unused_imports)]
            use $crate::api::table::{Kind, Scope, Switch};
            Row { key: gl::$key, gate: &rows!(@gate $($gate)?), kind: rows!(@$($word)+ |$c| $($arguments)+) }
        }),*];
    };
    (@gate) => { Gate::ALWAYS };
    (@gate $gate:expr) => { $gate };

    (@value |$c:ident| $value:expr) => {
        Kind::Value(|$c| Ok(Value::from($value)))
    };
    (@indexed |$c:ident| $count:expr, |$index:pat_param| $value:expr) => {
        Kind::Indexed($count, |$c, $index| Ok(Value::from($value)))
    };

    (@switch |$c:ident| $($place:tt)+) => { rows!(@switches |$c| Single, |_| $($place)+) };
    (@switches |$c:ident| $scope:ident $(($count:expr))?, |$index:pat_param| $($place:tt)+) => {
        Kind::Switch(Switch {
            scope: Scope::$scope $(($count))?,
            get: |$c, $index| $($place)+,
            set: |$c, $index, enabled| set!($($place)+ = enabled),
        })
    };
    (@untracked switch |$c:ident| $place:expr) => { rows!(@untracked switches |$c| Single, |_| $place) };
    (@untracked switches |$c:ident| $scope:ident $(($count:expr))?, |$index:pat_param| $place:expr) => {
        Kind::Switch(Switch {
            scope: Scope::$scope $(($count))?,
            get: |$c, $index| $place,
            set: |$c, $index, enabled| $place = enabled,
        })
    };
    (@custom_switch |$c:ident| $get:expr, |$enabled:ident| $set:expr) => {
        Kind::Switch(Switch { scope: Scope::Single, get: |$c, _| $get, set: |$c, _, $enabled| $set })
    };

    (@group |$c:ident| $_:ident . $group:ident) => {
        Kind::Group(|$c| {
            let saved = Clone::clone(&*$c.$group);
            Box::new(move |$c: &mut Context| $c.store(|$c| &mut $c.$group, saved))
        })
    };
    (@group |$c:ident| $($field:tt)+) => {
        Kind::Group(|$c| {
            let saved = $($field)+;
            Box::new(move |$c: &mut Context| set!($($field)+ = saved))
        })
    };
    (@untracked group |$c:ident| $($place:expr),+) => { Kind::Group(rows!(@save |$c| $($place),+)) };
    (@untracked client_group |$c:ident| $($place:expr),+) => { Kind::ClientGroup(rows!(@save |$c| $($place),+)) };
    (@custom_group |$c:ident| $save:expr) => { Kind::Group($save) };
    (@custom_client_group |$c:ident| $save:expr) => { Kind::ClientGroup($save) };
    (@save |$c:ident| $($place:expr),+) => {
        |$c| {
            let saved = ($(Clone::clone(&$place),)+);
            Box::new(move |$c: &mut Context| ($($place,)+) = saved)
        }
    };
}
pub(crate) use rows;

fn all_rows() -> impl Iterator<Item = &'static Row> {
    TOPICS.iter().copied().flatten()
}

/// Finds a value or a switch, or with `indexed` an indexed value, if the context has it. The dispatcher has
/// already refused a `key` that the context has no use for at all.
fn find(ctx: &Context, key: GLenum, indexed: bool) -> Option<&'static Row> {
    static INDEX: Lazy<FxHashMap<(GLenum, bool), &Row>> = Lazy::new(|| all_rows().flat_map(index_entries).collect());
    INDEX.get(&(key, indexed)).copied().filter(|row| ctx.has(row.gate))
}

fn index_entries(row: &Row) -> impl Iterator<Item = ((GLenum, bool), &Row)> {
    let count = match row.kind {
        Kind::Switch(Switch { scope: Scope::Range(count), .. }) => count as GLenum,
        Kind::Group(_) | Kind::ClientGroup(_) => 0,
        _ => 1,
    };
    (0..count).map(move |offset| ((row.key + offset, matches!(row.kind, Kind::Indexed(..))), row))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_value_has_the_length_that_programs_make_room_for() {
        let mut ctx = Context::new(Default::default(), None);
        for row in all_rows() {
            let value = match row.kind {
                Kind::Value(get) => get(&mut ctx),
                Kind::Indexed(_, get) => get(&mut ctx, 0),
                _ => continue,
            };
            // A few rows describe the read framebuffer, and this context has none.
            let Ok(value) = value else { continue };
            assert_eq!(value.count(), api::answers::count(row.key), "{}", gl::Name(row.key));
        }
    }

    #[test]
    fn the_compatibility_profile_has_every_row() {
        let ctx = Context::new(Default::default(), None);
        for ((key, _), row) in all_rows().flat_map(index_entries) {
            assert!(ctx.has_enum(key) && ctx.has(row.gate), "{} is out of reach", gl::Name(key));
        }
    }

    #[test]
    fn no_state_is_declared_twice() {
        let mut seen = std::collections::HashSet::new();
        for (key, _) in all_rows().flat_map(index_entries) {
            assert!(seen.insert(key), "{} has two rows", gl::Name(key.0));
        }
    }
}
