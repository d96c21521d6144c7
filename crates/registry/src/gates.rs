//! Works out which versions and extensions provide each command and enum, and writes that as `gl::Gate`s.

use crate::offers::{APIS, Api, Offers, PerApi, Version, parse_version};
use crate::{Interface, Registry, Requirement, Result};
use std::collections::{BTreeMap, BTreeSet};

/// What provides one command or enum value.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Gate {
    /// The first version of each API that has it.
    since: PerApi<Option<Version>>,
    /// The APIs in which `extensions` provide it.
    extended: PerApi<bool>,
    /// Names without `GL_`.
    extensions: BTreeSet<String>,
}

impl Gate {
    /// A constant expression of type `gl::Gate`.
    pub fn rust(&self) -> String {
        let mut source = "Gate::NEVER".to_owned();
        for extension in &self.extensions {
            source += &format!(".or(Extension::{extension})");
        }
        for (index, since) in self.since.iter().enumerate() {
            match since {
                Some((major, minor)) => source += &format!(".since(Api::ALL[{index}], {major}, {minor})"),
                None if !self.extended[index] => source += &format!(".except(Api::ALL[{index}])"),
                None => {}
            }
        }
        source
    }

    /// Lets through whatever `other` does.
    fn widen(&mut self, other: &Self) {
        for api in 0..APIS.len() {
            self.since[api] = self.since[api].into_iter().chain(other.since[api]).min();
            self.extended[api] |= other.extended[api];
        }
        self.extensions.extend(other.extensions.iter().cloned());
    }
}

/// The gate of each command. `principal` maps all of a command's names to one, so that they share a gate.
pub fn of_commands<'a>(
    registry: &'a Registry,
    offers: &Offers,
    principal: impl Fn(&'a str) -> Option<&'a str>,
) -> Result<BTreeMap<&'a str, Gate>> {
    let names = |block: &'a Requirement| block.commands.as_slice();
    let mut gates = of_versions(registry, names, &principal)?;
    add_extensions(&mut gates, registry, offers, names, &principal)?;
    Ok(gates)
}

/// The gate of each enum value that a version or an offered extension has, under any name.
pub fn of_enums<'a>(registry: &'a Registry, offers: &Offers) -> Result<BTreeMap<u16, Gate>> {
    let names = |block: &'a Requirement| block.enums.as_slice();
    let value = |name: &str| registry.enums.get(name)?.distinct_value();
    let mut gates = of_versions(registry, names, value)?;
    let of_versions_alone = gates.clone();
    add_extensions(&mut gates, registry, offers, names, value)?;

    // An extension that is older than the core profile does not bring back what the profile removed:
    // ARB_point_sprite is offered there, but GL_POINT_SPRITE is not.
    let [compatibility, core] = [0, 1];
    for (value, gate) in of_versions_alone {
        if gate.since[compatibility].is_some() && gate.since[core].is_none() {
            gates.entry(value).or_default().extended[core] = false;
        }
    }
    for (api, extras) in offers.extra_enums.iter().enumerate() {
        for name in extras {
            let value = value(name).ok_or_else(|| format!("offered.xml accepts {name}, which has no gate"))?;
            gates.entry(value).or_default().since[api] = Some((1, 0));
        }
    }
    Ok(gates)
}

/// `names` picks the commands or the enums of a block, and all names with one `key` share a gate.
fn of_versions<'a, Key: Ord>(
    registry: &'a Registry,
    names: impl Fn(&'a Requirement) -> &'a [String],
    key: impl Fn(&'a str) -> Option<Key>,
) -> Result<BTreeMap<Key, Gate>> {
    // A version removes a name, and another name for the same thing may stay: GL_CLIP_PLANE0, GL_CLIP_DISTANCE0.
    let mut by_name = BTreeMap::<&str, Gate>::new();
    for (index, api) in APIS.iter().enumerate() {
        for feature in registry.features.iter().filter(|feature| feature.is_for(api.registry_api)) {
            let version = parse_version(&feature.number)?;
            for block in blocks(feature, api) {
                for name in names(block) {
                    let since = &mut by_name.entry(name).or_default().since[index];
                    *since = if block.removes { None } else { since.or(Some(version)) };
                }
            }
        }
    }
    let mut gates = BTreeMap::<Key, Gate>::new();
    for (name, gate) in by_name {
        if let Some(key) = key(name) {
            gates.entry(key).or_default().widen(&gate);
        }
    }
    Ok(gates)
}

fn add_extensions<'a, Key: Ord>(
    gates: &mut BTreeMap<Key, Gate>,
    registry: &'a Registry,
    offers: &Offers,
    names: impl Fn(&'a Requirement) -> &'a [String],
    key: impl Fn(&'a str) -> Option<Key>,
) -> Result<()> {
    for offer in &offers.extensions {
        let mut definitions = registry.extensions.iter().filter(|extension| extension.name == offer.name).peekable();
        if offer.registered && definitions.peek().is_none() {
            return Err(format!("{} is offered, but neither the registry nor gl.xml has it", offer.name));
        }
        for extension in definitions {
            for (index, api) in APIS.iter().enumerate().filter(|&(index, _)| offer.apis[index]) {
                for key in blocks(extension, api).flat_map(&names).filter_map(|name| key(name)) {
                    let gate = gates.entry(key).or_default();
                    gate.extended[index] = true;
                    gate.extensions.insert(offer.name.trim_start_matches("GL_").to_owned());
                }
            }
        }
    }
    Ok(())
}

/// The blocks of a version or an extension that apply to an API.
fn blocks<'a>(interface: &'a Interface, api: &Api) -> impl Iterator<Item = &'a Requirement> {
    interface.requirements.iter().filter(|block| {
        block.api.as_ref().is_none_or(|name| name == api.registry_api)
            && block.profile.as_ref().is_none_or(|name| name == api.registry_profile)
    })
}
