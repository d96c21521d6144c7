//! The GL, GLX and EGL headers, from the Khronos registry.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use roxmltree::{Document, Node};

use crate::{Result, frame};

const SOURCE: &str = "the Khronos registry\n * (copyright The Khronos Group Inc., Apache-2.0)";

/// An API's pair of headers: a base one with prototypes, and one for the rest, whose prototypes are optional.
struct Api {
    name: &'static str,
    /// The versions and extensions of the base header.
    in_base: fn(&str) -> bool,
    /// Each header's path and include guard.
    files: [(&'static str, &'static str); 2],
    /// What the base header starts with, and what the other one starts with.
    preludes: [&'static str; 2],
    /// What goes before a prototype, before its name, and before the name of a pointer to it.
    decoration: [&'static str; 3],
    prototypes_switch: &'static str,
    /// The macro that keeps the base header from including the other; without one it never does.
    legacy_switch: Option<&'static str>,
}

const GL: Api = Api {
    name: "gl",
    in_base: |name| {
        matches!(
            name,
            "GL_VERSION_1_0"
                | "GL_VERSION_1_1"
                | "GL_VERSION_1_2"
                | "GL_VERSION_1_3"
                | "GL_ARB_imaging"
                | "GL_ARB_multitexture"
        )
    },
    files: [("GL/gl.h", "__gl_h_"), ("GL/glext.h", "__gl_glext_h_")],
    preludes: [
        "#include <KHR/khrplatform.h>\n#include <stddef.h>\n#include <stdint.h>\n\n\
         #ifndef GLAPI\n#define GLAPI KHRONOS_APICALL\n#endif\n\
         #ifndef GLAPIENTRY\n#define GLAPIENTRY\n#endif\n\
         #ifndef APIENTRY\n#define APIENTRY GLAPIENTRY\n#endif\n\
         #ifndef GLAPIENTRYP\n#define GLAPIENTRYP GLAPIENTRY *\n#endif\n\
         #ifndef APIENTRYP\n#define APIENTRYP APIENTRY *\n#endif\n",
        "#include <GL/gl.h>\n\n#define GL_GLEXT_VERSION 20180525\n",
    ],
    decoration: ["GLAPI ", "APIENTRY ", "APIENTRYP "],
    prototypes_switch: "GL_GLEXT_PROTOTYPES",
    legacy_switch: Some("GL_GLEXT_LEGACY"),
};

const GLX: Api = Api {
    name: "glx",
    in_base: |name| name.starts_with("GLX_VERSION") || name == "GLX_ARB_get_proc_address",
    files: [("GL/glx.h", "GLX_H"), ("GL/glxext.h", "__glx_glxext_h_")],
    preludes: ["#include <GL/gl.h>\n#include <X11/Xlib.h>\n#include <X11/Xutil.h>\n", "#include <GL/glx.h>\n"],
    decoration: ["", "", "*"],
    prototypes_switch: "GLX_GLXEXT_PROTOTYPES",
    legacy_switch: Some("GLX_GLXEXT_LEGACY"),
};

const EGL: Api = Api {
    name: "egl",
    in_base: |name| name.starts_with("EGL_VERSION"),
    files: [("EGL/egl.h", "__egl_h_"), ("EGL/eglext.h", "__eglext_h_")],
    preludes: ["#include <EGL/eglplatform.h>\n", "#include <EGL/egl.h>\n"],
    decoration: ["EGLAPI ", "EGLAPIENTRY ", "EGLAPIENTRYP "],
    prototypes_switch: "EGL_EGLEXT_PROTOTYPES",
    legacy_switch: None,
};

pub fn headers(root: &Path) -> Result<Vec<(&'static str, String)>> {
    let additions = std::fs::read(root.join("khronos-xml/gl.xml"))?;
    let mut headers = Vec::new();
    for (api, files) in
        [(GL, &[khronos_api::GL_XML, &additions][..]), (GLX, &[khronos_api::GLX_XML]), (EGL, &[khronos_api::EGL_XML])]
    {
        let parse = |file| Ok(Document::parse(std::str::from_utf8(file)?)?);
        let documents = files.iter().copied().map(parse).collect::<Result<Vec<_>>>()?;
        headers.extend(Writer::new(&api, &documents).headers());
    }
    Ok(headers)
}

struct Writer<'a> {
    api: &'a Api,
    /// Every element of the API, in order.
    nodes: Vec<Node<'a, 'a>>,
    /// The enums and commands that have not been written yet.
    pending: HashMap<&'a str, Node<'a, 'a>>,
}

fn text_of(node: Node) -> String {
    node.descendants().filter(Node::is_text).filter_map(|text| text.text()).collect()
}

fn child<'a>(node: Node<'a, 'a>, tag: &str) -> Option<Node<'a, 'a>> {
    node.children().find(|child| child.has_tag_name(tag))
}

fn has_parent(node: &Node, tag: &str) -> bool {
    node.parent().is_some_and(|parent| parent.has_tag_name(tag))
}

impl Api {
    fn includes(&self, node: &Node) -> bool {
        let apis = node.attribute("api").or(node.attribute("supported"));
        node.is_element() && apis.is_none_or(|apis| apis.split('|').any(|api| api == self.name))
    }
}

impl<'a> Writer<'a> {
    fn new(api: &'a Api, documents: &'a [Document<'a>]) -> Self {
        let nodes: Vec<_> =
            documents.iter().flat_map(Document::descendants).filter(|node| api.includes(node)).collect();
        let definition = |node: &Node<'a, 'a>| match node.tag_name().name() {
            "enum" if has_parent(node, "enums") => Some((node.attribute("name")?, *node)),
            "command" => Some((child(child(*node, "proto")?, "name")?.text()?, *node)),
            _ => None,
        };
        Self { api, pending: nodes.iter().filter_map(definition).collect(), nodes }
    }

    fn headers(mut self) -> [(&'static str, String); 2] {
        let Api { files, preludes, legacy_switch, in_base, .. } = *self.api;
        // Extensions with `protect` need another vendor's headers.
        let is_interface =
            |node: &Node| matches!(node.tag_name().name(), "feature" | "extension") && !node.has_attribute("protect");
        let name = |node: &Node<'a, 'a>| node.attribute("name").unwrap_or_default();
        let (base, rest): (Vec<_>, Vec<_>) =
            self.nodes.iter().copied().filter(is_interface).partition(|node| in_base(name(node)));
        let base = self.types() + &base.into_iter().map(|node| self.interface(node, true)).collect::<String>();
        let rest: String = rest.into_iter().map(|node| self.interface(node, false)).collect();
        let include_rest =
            legacy_switch.map(|switch| format!("\n#ifndef {switch}\n#include <{}>\n#endif\n", files[1].0));
        [
            (files[0].0, frame(SOURCE, files[0].1, preludes[0], &base, &include_rest.unwrap_or_default())),
            (files[1].0, frame(SOURCE, files[1].1, preludes[1], &rest, "")),
        ]
    }

    fn types(&self) -> String {
        // The preludes include the headers that these stand for.
        let mut seen = HashSet::from(["stddef", "khrplatform", "eglplatform", "inttypes"]);
        let mut text = String::new();
        for &node in self.nodes.iter().filter(|node| has_parent(node, "types") && node.has_tag_name("type")) {
            let name = node.attribute("name").or_else(|| child(node, "name")?.text()).unwrap_or_default();
            if seen.insert(name) && node.has_children() {
                text += &(text_of(node) + "\n");
            }
        }
        text
    }

    fn interface(&mut self, interface: Node<'a, 'a>, in_base: bool) -> String {
        let [mut defines, mut pointers, mut prototypes] = [const { String::new() }; 3];
        let [linkage, convention, pointer] = self.api.decoration;
        let blocks = interface.children().filter(|block| block.has_tag_name("require") && self.api.includes(block));
        for name in blocks.flat_map(|block| block.children()).filter_map(|item| item.attribute("name")) {
            let Some(node) = self.pending.remove(name) else { continue };
            if let Some(proto) = child(node, "proto") {
                let returns = text_of(proto);
                let returns = returns.strip_suffix(name).unwrap_or(&returns);
                let parameters: Vec<_> = node.children().filter(|it| it.has_tag_name("param")).map(text_of).collect();
                let parameters = if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
                pointers += &format!("typedef {returns}({pointer}PFN{}PROC)({parameters});\n", name.to_uppercase());
                prototypes += &format!("{linkage}{returns}{convention}{name}({parameters});\n");
            } else {
                let [value, suffix] = ["value", "type"].map(|key| node.attribute(key).unwrap_or_default());
                defines += &format!("#define {name} {value}{suffix}\n");
            }
        }
        if !in_base && !prototypes.is_empty() {
            prototypes = format!("#ifdef {}\n{prototypes}#endif\n", self.api.prototypes_switch);
        }
        let name = interface.attribute("name").unwrap_or_default();
        format!("\n#ifndef {name}\n#define {name} 1\n{defines}{pointers}{prototypes}#endif\n")
    }
}
