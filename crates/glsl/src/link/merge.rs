//! Whether two declarations of one global agree, and what they say together (section 4.3 of GLSL 3.30).

use ir::Interpolation;

use crate::log::{Result, require};
use crate::module::Variable;
use crate::parse::agree;
use crate::types::{Type, UNSIZED};

/// The length of an array that has been declared twice, and indexed below `extent`. Any of the lengths may be
/// [`UNSIZED`].
pub fn common_length(first: u32, second: u32, extent: u32, name: &str) -> Result<u32> {
    let agree = first == second || first == UNSIZED || second == UNSIZED;
    require!(agree, None, "`{name}` has both {first} and {second} elements");
    let length = if first == UNSIZED { second } else { first };
    let fits = length == UNSIZED || extent <= length;
    require!(fits, None, "`{name}` has {length} elements, but is indexed with {}", extent - 1);
    Ok(length)
}

/// Whether two types are the same but for an array size that one of them leaves open.
fn compatible(a: &Type, b: &Type) -> bool {
    let are_arrays = a.length().is_some() && b.length().is_some();
    a == b || are_arrays && a.element() == b.element() && (a.is_unsized() || b.is_unsized())
}

/// Whether two blocks have the same members in the same order (section 4.3.7 of GLSL 3.30).
pub fn same_members<'v>(
    a: impl ExactSizeIterator<Item = &'v Variable>,
    b: impl ExactSizeIterator<Item = &'v Variable>,
) -> bool {
    let same = |(a, b): (&Variable, &Variable)| {
        // `row_major` means nothing to scalars and vectors.
        let is_free_of_matrices = a.ty.element().shape().is_some_and(|shape| !shape.is_matrix());
        a.name == b.name
            && a.interpolation == b.interpolation
            && a.centroid == b.centroid
            && compatible(&a.ty, &b.ty)
            && (a.layout == b.layout || is_free_of_matrices)
    };
    a.len() == b.len() && a.zip(b).all(same)
}

/// Adds what a further declaration says to what all the earlier ones have.
pub fn merge_variable(all: &mut Variable, own: &Variable) -> Result<()> {
    let name = &own.name;
    let noun = own.storage.noun();
    require!(all.storage == own.storage, None, "`{name}` is declared both as {} and as {noun}", all.storage.noun());
    let same_type = compatible(&all.ty, &own.ty);
    require!(same_type, None, "{noun} `{name}` is declared both as `{}` and as `{}`", all.ty, own.ty);
    all.extent = all.extent.max(own.extent);
    if let Type::Array(_, length) = &mut all.ty
        && let Some(own_length) = own.ty.length()
    {
        *length = common_length(*length, own_length, all.extent, name)?;
    }

    if own.initialized {
        let agrees = !all.initialized || all.constant.is_some() && all.constant == own.constant;
        require!(agrees, None, "the initializers of `{name}` must be equal constants");
        all.constant = own.constant.clone();
        all.initialized = true;
    }

    // A built-in variable need be redeclared in only one shader.
    let same_qualifiers =
        all.invariant == own.invariant && all.centroid == own.centroid && all.interpolation == own.interpolation;
    require!(same_qualifiers || own.builtin.is_some(), None, "{noun} `{name}` is declared with different qualifiers");
    if all.interpolation == Interpolation::Default {
        all.interpolation = own.interpolation;
    }
    agree(&mut all.location, own.location, &format!("location of `{name}`"), None)?;
    agree(&mut all.index, own.index, &format!("index of `{name}`"), None)?;
    all.used |= own.used;
    all.written |= own.written;
    Ok(())
}
