//! The part of the Khronos registry schema that describes commands, enums, versions and extensions.

use crate::Result;
use roxmltree::Node;
use std::collections::BTreeMap;
use std::path::Path;

/// One API: a Khronos file, and whatever has been added to it.
#[derive(Default)]
pub struct Registry {
    pub commands: BTreeMap<String, Command>,
    pub enums: BTreeMap<String, Enum>,
    pub features: Vec<Interface>,
    pub extensions: Vec<Interface>,
}

pub struct Command {
    pub name: String,
    pub returns: CType,
    pub params: Vec<Param>,
    /// The command that this one is another name for.
    pub alias: Option<String>,
}

pub struct Param {
    pub name: String,
    pub ty: CType,
    /// How many elements a pointer covers: a number, a parameter's name, a product, or `COMPSIZE(..)`.
    pub len: Option<String>,
}

pub struct Enum {
    pub name: String,
    /// As C spells it, such as `0x0DE0` or `-2`.
    pub value: String,
    /// The suffix of the C literal: empty, `u` or `ull`.
    suffix: String,
}

/// A C type as the registry spells it, such as `const GLchar *const*`.
pub struct CType(pub String);

/// A version or an extension.
pub struct Interface {
    pub name: String,
    /// The version number; empty for an extension.
    pub number: String,
    /// The APIs that have it, such as `gl` and `gles2`.
    pub apis: Vec<String>,
    pub requirements: Vec<Requirement>,
}

/// A `<require>` or `<remove>` block.
pub struct Requirement {
    pub removes: bool,
    pub api: Option<String>,
    pub profile: Option<String>,
    pub commands: Vec<String>,
    pub enums: Vec<String>,
}

impl Registry {
    /// gl.xml, with the additions in `gl.xml` of the `khronos-xml` folder.
    pub fn gl(xml_folder: &Path) -> Result<Self> {
        let mut registry = Self::default();
        registry.add(&String::from_utf8_lossy(khronos_api::GL_XML))?;
        registry.add(&crate::read(&xml_folder.join("gl.xml"))?)?;
        Ok(registry)
    }

    /// Adds the definitions of one XML file.
    pub fn add(&mut self, xml: &str) -> Result<()> {
        let document = roxmltree::Document::parse(xml).map_err(|error| error.to_string())?;
        let root = document.root_element();
        for node in children(root, "commands").flat_map(|list| children(list, "command")) {
            let command = Command::parse(node).ok_or("a <command> has no <proto> or no <name>")?;
            self.commands.insert(command.name.clone(), command);
        }
        for item in children(root, "enums").flat_map(|list| children(list, "enum")) {
            // A few names have another value in OpenGL ES, which the registry lists second.
            let item = Enum::parse(item).ok_or("an <enum> has no name or no value")?;
            self.enums.entry(item.name.clone()).or_insert(item);
        }
        self.features.extend(children(root, "feature").map(Interface::parse));
        let extensions = children(root, "extensions").flat_map(|list| children(list, "extension"));
        self.extensions.extend(extensions.map(Interface::parse));
        Ok(())
    }
}

impl Command {
    fn parse(node: Node) -> Option<Self> {
        let proto = Param::parse(children(node, "proto").next()?)?;
        Some(Self {
            name: proto.name,
            returns: proto.ty,
            params: children(node, "param").map(Param::parse).collect::<Option<_>>()?,
            alias: children(node, "alias").find_map(|alias| alias.attribute("name")).map(String::from),
        })
    }
}

impl Param {
    fn parse(node: Node) -> Option<Self> {
        let name = children(node, "name").next()?.text()?.to_owned();
        let before_name = node.children().take_while(|child| !child.has_tag_name("name"));
        let mut ty: String = before_name.filter_map(|child| child.text()).collect();
        // An array parameter, such as `GLuint baseAndCount[2]`, is a pointer.
        if node.last_child().is_some_and(|last| last.is_text() && last.text().is_some_and(|text| text.contains('['))) {
            ty.push('*');
        }
        Some(Self { name, ty: CType(ty.trim().to_owned()), len: node.attribute("len").map(String::from) })
    }

    /// The name as a Rust identifier.
    pub fn identifier(&self) -> String {
        match self.name.as_str() {
            "type" | "ref" | "in" | "box" => format!("{}_", self.name),
            name => name.to_owned(),
        }
    }
}

impl Enum {
    fn parse(node: Node) -> Option<Self> {
        Some(Self {
            name: node.attribute("name")?.to_owned(),
            value: node.attribute("value")?.to_owned(),
            suffix: node.attribute("type").unwrap_or_default().to_owned(),
        })
    }

    pub fn rust_type(&self) -> &'static str {
        match self.suffix.as_str() {
            "ull" => "GLuint64",
            _ if self.value.starts_with('-') => "GLint",
            _ if self.name == "GL_TRUE" || self.name == "GL_FALSE" => "GLboolean",
            _ => "GLenum",
        }
    }

    /// The value, unless it is a small number or a bit: those mean different things to different commands.
    pub fn distinct_value(&self) -> Option<u16> {
        let value = u16::from_str_radix(self.value.strip_prefix("0x")?, 16).ok()?;
        let is_bit = value.is_power_of_two() && self.name.split('_').any(|word| word == "BIT");
        (value >= 0x100 && !is_bit).then_some(value)
    }
}

impl CType {
    /// The type without `const` and `*`.
    pub fn base(&self) -> &str {
        self.0.split([' ', '*']).find(|word| !matches!(*word, "" | "const" | "struct")).unwrap_or_default()
    }

    pub fn is_void(&self) -> bool {
        self.0 == "void"
    }

    pub fn is_pointer(&self) -> bool {
        self.0.contains('*')
    }

    /// Whether the callee may write through it.
    pub fn is_output(&self) -> bool {
        self.is_pointer() && !self.0.contains("const")
    }

    pub fn rust(&self) -> String {
        if self.is_void() {
            return "()".to_owned();
        }
        let base = if self.base() == "void" { "c_void" } else { self.base() };
        let qualifier = if self.is_output() { "*mut " } else { "*const " };
        qualifier.repeat(self.0.matches('*').count()) + base
    }
}

impl Interface {
    fn parse(node: Node) -> Self {
        let text = |node: Node, name: &str| node.attribute(name).map(String::from);
        let apis = node.attribute("api").or(node.attribute("supported")).unwrap_or_default();
        let blocks = node.children().filter(|child| child.has_tag_name("require") || child.has_tag_name("remove"));
        let requirement = |block: Node| Requirement {
            removes: block.has_tag_name("remove"),
            api: text(block, "api"),
            profile: text(block, "profile"),
            commands: children(block, "command").filter_map(|command| text(command, "name")).collect(),
            enums: children(block, "enum").filter_map(|item| text(item, "name")).collect(),
        };
        Self {
            name: text(node, "name").unwrap_or_default(),
            number: text(node, "number").unwrap_or_default(),
            apis: apis.split('|').map(String::from).collect(),
            requirements: blocks.map(requirement).collect(),
        }
    }

    pub fn is_for(&self, api: &str) -> bool {
        self.apis.iter().any(|found| found == api)
    }
}

fn children<'a, 'input>(node: Node<'a, 'input>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'input>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}
