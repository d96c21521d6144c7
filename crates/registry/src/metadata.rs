//! Per-command metadata, from `khronos-xml/commands/`. The README in `khronos-xml/` describes each attribute.

use crate::{Registry, Result, pattern};
use std::collections::BTreeMap;
use std::path::Path;

const ATTRIBUTES: [&str; 15] = [
    "alias",
    "begin-end",
    "body",
    "data",
    "failure",
    "fast",
    "find",
    "flush",
    "gather",
    "list",
    "pass",
    "proxy",
    "reports",
    "ungated",
    "unpack",
];

/// The attributes of every command that has any.
#[derive(Default)]
pub struct Metadata(BTreeMap<String, BTreeMap<String, String>>);

impl Metadata {
    pub fn load(folder: &Path, registry: &Registry) -> Result<Self> {
        let mut metadata = Self::default();
        for file in crate::files_under(folder, "xml")? {
            metadata.add(&crate::read(&file)?, registry).map_err(|error| format!("{}: {error}", file.display()))?;
        }
        Ok(metadata)
    }

    fn add(&mut self, xml: &str, registry: &Registry) -> Result<()> {
        let document = roxmltree::Document::parse(xml).map_err(|error| error.to_string())?;
        for node in document.descendants().filter(|node| node.has_tag_name("command")) {
            let patterns = node.attribute("name").ok_or("a <command> has no name")?;
            for member in patterns.split_whitespace().flat_map(pattern::expand) {
                if !registry.commands.contains_key(&member.name) {
                    return Err(format!("the registry has no command {}", member.name));
                }
                let attributes = self.0.entry(member.name.clone()).or_default();
                for attribute in node.attributes().filter(|attribute| attribute.name() != "name") {
                    if !ATTRIBUTES.contains(&attribute.name()) {
                        return Err(format!("{} has the unknown attribute {}", member.name, attribute.name()));
                    }
                    attributes.insert(attribute.name().to_owned(), member.substitute(attribute.value()));
                }
            }
        }
        Ok(())
    }

    pub fn get(&self, command: &str, attribute: &str) -> Option<&str> {
        self.0.get(command)?.get(attribute).map(String::as_str)
    }
}
