//! Writes the generated parts of the `gl` crate: enum values with their names and gates, and the extensions.

use crate::offers::Offers;
use crate::{Interface, Registry, Result, gates};
use std::collections::{BTreeMap, BTreeSet};

/// A constant for each enum, and the table that names them in messages.
pub fn constants(registry: &Registry, offers: &Offers) -> String {
    let is_offered = |extension: &Interface| offers.extensions.iter().any(|offer| offer.name == extension.name);
    let extensions = registry.extensions.iter().filter(|extension| extension.is_for("gl") || is_offered(extension));
    let blocks = registry.features.iter().chain(extensions).flat_map(|interface| &interface.requirements);
    let wanted: BTreeSet<&String> = blocks.flat_map(|block| &block.enums).collect();

    let mut source = String::new();
    let mut names = BTreeMap::<u16, &str>::new();
    for item in wanted.into_iter().filter_map(|name| registry.enums.get(name)) {
        let name = item.name.trim_start_matches("GL_");
        let prefix = if name.starts_with(|first: char| first.is_ascii_digit()) { "_" } else { "" };
        source += &format!("pub const {prefix}{name}: {} = {};\n", item.rust_type(), item.value);
        if let Some(value) = item.distinct_value() {
            let best = names.entry(value).or_insert(name);
            *best = std::cmp::min_by_key(*best, name, |name| (has_vendor(name), name.len()));
        }
    }

    // The names are one string, so that loading the library relocates none of them.
    let mut text = String::new();
    let mut rows = Vec::new();
    for (value, name) in names {
        rows.push((value, name.len(), text.len()));
        text += name;
    }
    source += &format!("static NAMES: &str = \"{text}\";\n");
    source + &format!("static NAME_ROWS: [(u16, u16, u32); {}] = {rows:?};\n", rows.len())
}

fn has_vendor(name: &str) -> bool {
    const VENDORS: [&str; 12] =
        ["AMD", "APPLE", "ARB", "ATI", "EXT", "IBM", "MESA", "NV", "OES", "SGI", "SGIS", "SGIX"];
    name.rsplit('_').next().is_some_and(|suffix| VENDORS.contains(&suffix))
}

/// The `Extension` enum, the table of its facts, and the newest version of each API.
pub fn offers(offers: &Offers) -> String {
    let mut variants = String::new();
    let mut rows = String::new();
    for offer in &offers.extensions {
        let variant = offer.name.trim_start_matches("GL_");
        variants += &format!("{variant},\n");
        rows += &format!(
            "Offer {{ extension: Extension::{variant}, name: c\"{}\", apis: {:?}, year: {}, from: Version::new{:?} }},\n",
            offer.name, offer.apis, offer.year, offer.from
        );
    }
    let newest = offers.versions.map(|version| match version {
        Some(version) => format!("Some(Version::new{version:?})"),
        None => "None".to_owned(),
    });
    format!(
        "/// An extension that the library offers. They are numbered from the oldest.\n\
         #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)] #[allow(non_camel_case_types)]\n\
         pub enum Extension {{ {variants} }}\n\
         const COUNT: usize = {};\nstatic OFFERS: [Offer; COUNT] = [{rows}];\n\
         pub(crate) const NEWEST_VERSIONS: [Option<Version>; Api::ALL.len()] = [{}];\n",
        offers.extensions.len(),
        newest.join(", "),
    )
}

/// The distinct gates of enums, each with the values that it governs.
pub fn enum_gates(registry: &Registry, offers: &Offers) -> Result<String> {
    let mut governed = BTreeMap::<gates::Gate, Vec<u16>>::new();
    for (value, gate) in gates::of_enums(registry, offers)? {
        governed.entry(gate).or_default().push(value);
    }
    let rows: String = governed.iter().map(|(gate, values)| format!("({}, &{values:?}),\n", gate.rust())).collect();
    Ok(format!("static ENUM_GATES: &[(Gate, &[u16])] = &[{rows}];\n"))
}
