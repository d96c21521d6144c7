//! What the library offers, from `khronos-xml/offered.xml`.

use crate::Result;
use roxmltree::Node;
use std::path::Path;

/// One of the four APIs, under each of the names that it goes by.
pub struct Api {
    /// Its name in `offered.xml`.
    pub name: &'static str,
    /// The `api` of its versions in the registry.
    pub registry_api: &'static str,
    /// The `profile` of the blocks that apply to it alone.
    pub registry_profile: &'static str,
}

/// In the order of `gl::Api`.
pub const APIS: [Api; 4] = [
    Api { name: "compatibility", registry_api: "gl", registry_profile: "compatibility" },
    Api { name: "core", registry_api: "gl", registry_profile: "core" },
    Api { name: "es1", registry_api: "gles1", registry_profile: "common" },
    Api { name: "es2", registry_api: "gles2", registry_profile: "" },
];

/// The major and the minor number.
pub type Version = (u8, u8);

/// One value for each of [`APIS`].
pub type PerApi<T> = [T; APIS.len()];

pub struct Offers {
    /// The newest version of each API that is offered at all.
    pub versions: PerApi<Option<Version>>,
    /// The oldest first. A position here is the extension's number in `gl::Extension`.
    pub extensions: Vec<Offer>,
    /// Enums that an API accepts although the registry does not give them to it.
    pub extra_enums: PerApi<Vec<String>>,
}

/// An extension that the library advertises.
pub struct Offer {
    /// With its prefix: `GL_ARB_sync`.
    pub name: String,
    pub apis: PerApi<bool>,
    pub year: u16,
    /// The lowest version setting that shows it.
    pub from: Version,
    /// False for the few that drivers advertise but Khronos never registered.
    pub registered: bool,
}

impl Offers {
    pub fn load(xml_folder: &Path) -> Result<Self> {
        let text = crate::read(&xml_folder.join("offered.xml"))?;
        Self::parse(&text).map_err(|error| format!("offered.xml: {error}"))
    }

    fn parse(text: &str) -> Result<Self> {
        let document = roxmltree::Document::parse(text).map_err(|error| error.to_string())?;
        let mut offers = Self { versions: Default::default(), extensions: Vec::new(), extra_enums: Default::default() };
        for node in document.root_element().children().filter(Node::is_element) {
            match node.tag_name().name() {
                "version" => {
                    let api = api_index(attribute(node, "api")?)?;
                    offers.versions[api] = Some(parse_version(attribute(node, "number")?)?);
                }
                "extension" => offers.extensions.push(Offer::parse(node)?),
                "accept" => {
                    let api = api_index(attribute(node, "api")?)?;
                    let names = attribute(node, "enums")?.split_whitespace();
                    offers.extra_enums[api].extend(names.map(|name| format!("GL_{name}")));
                }
                other => return Err(format!("<{other}> is not a <version>, an <extension> or an <accept>")),
            }
        }
        offers.extensions.sort_by_cached_key(|offer| (offer.year, offer.name.clone()));
        Ok(offers)
    }
}

impl Offer {
    fn parse(node: Node) -> Result<Self> {
        let name = format!("GL_{}", attribute(node, "name")?);
        let mut apis = PerApi::default();
        for api in attribute(node, "apis")?.split_whitespace() {
            apis[api_index(api)?] = true;
        }
        let year = attribute(node, "year")?.parse().map_err(|_| format!("the year of {name} is not a number"))?;
        let from = parse_version(attribute(node, "from")?)?;
        let registered = node.attribute("registered") != Some("no");
        Ok(Self { name, apis, year, from, registered })
    }
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Result<&'a str> {
    node.attribute(name).ok_or_else(|| format!("a <{}> has no {name}", node.tag_name().name()))
}

fn api_index(name: &str) -> Result<usize> {
    APIS.iter().position(|api| api.name == name).ok_or_else(|| format!("{name} is not an API"))
}

pub fn parse_version(text: &str) -> Result<Version> {
    let numbers = text.split_once('.').and_then(|(major, minor)| Some((major.parse().ok()?, minor.parse().ok()?)));
    numbers.ok_or_else(|| format!("{text} is not a version"))
}
