//! The server and client attribute stacks.

use super::{Kind, Scope, Switch};
use crate::api::prelude::*;
use once_cell::sync::Lazy;

rows! { |c|
    value(ATTRIB_STACK_DEPTH, c.attribute_stack.len());
    value(CLIENT_ATTRIB_STACK_DEPTH, c.client_attribute_stack.len());
    value(MAX_ATTRIB_STACK_DEPTH, limits::ATTRIBUTE_STACK_DEPTH);
    value(MAX_CLIENT_ATTRIB_STACK_DEPTH, limits::ATTRIBUTE_STACK_DEPTH);
    custom_group(ENABLE_BIT, save_switches);
}

/// Every flag that `GL_ENABLE_BIT` saves.
static FLAGS: Lazy<Vec<(&Switch, usize)>> = Lazy::new(|| {
    let switches = super::all_rows().filter_map(|row| match &row.kind {
        Kind::Switch(switch) if switch.scope != Scope::Unsaved => Some(switch),
        _ => None,
    });
    switches.flat_map(|switch| switch.all().map(move |index| (switch, index))).collect()
});

static GROUPS: Lazy<Vec<&Row>> =
    Lazy::new(|| super::all_rows().filter(|row| matches!(row.kind, Kind::Group(_) | Kind::ClientGroup(_))).collect());

fn save_switches(ctx: &mut Context) -> Saved {
    let flags: Vec<bool> = FLAGS.iter().map(|&(switch, index)| (switch.get)(ctx, index)).collect();
    Box::new(|ctx| FLAGS.iter().zip(flags).for_each(|(&(switch, index), flag)| (switch.set)(ctx, index, flag)))
}

fn stack(ctx: &mut Context, client: bool) -> &mut Vec<Vec<Saved>> {
    if client { &mut ctx.client_attribute_stack } else { &mut ctx.attribute_stack }
}

pub fn gl_push_attributes(ctx: &mut Context, client: bool, mask: GLbitfield) -> Result<()> {
    ensure!(stack(ctx, client).len() < limits::ATTRIBUTE_STACK_DEPTH, StackOverflow, "the attribute stack is full");
    let saved = save(ctx, client, mask);
    stack(ctx, client).push(saved);
    Ok(())
}

/// The attribute groups that `mask` selects, each ready to be put back into this context or another.
pub(crate) fn save(ctx: &mut Context, client: bool, mask: GLbitfield) -> Vec<state::Restore> {
    let groups = GROUPS.iter().filter_map(|row| match (&row.kind, client) {
        (Kind::Group(save), false) | (Kind::ClientGroup(save), true) if row.key & mask != 0 => Some(save),
        _ => None,
    });
    groups.map(|save| save(ctx)).collect()
}

pub fn gl_pop_attributes(ctx: &mut Context, client: bool) -> Result<()> {
    let Some(saved) = stack(ctx, client).pop() else { bail!(StackUnderflow, "the attribute stack is empty") };
    saved.into_iter().for_each(|restore| restore(ctx));
    Ok(())
}
