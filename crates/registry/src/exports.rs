//! Writes the Rust source of the `gl*` exports. `src/abi/command.rs` of the library defines what they refer to.

use crate::metadata::Metadata;
use crate::{Command, Offers, Param, Registry, Result, bodies, gates};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// One export for each command of the registry, and the sorted table that GetProcAddress searches.
pub fn gl_exports(xml_folder: &Path, api_folder: &Path) -> Result<String> {
    let registry = Registry::gl(xml_folder)?;
    let generator = Generator {
        metadata: Metadata::load(&xml_folder.join("commands"), &registry)?,
        bodies: bodies::find(api_folder)?,
        registry: &registry,
    };
    let principal_name = |name: &str| Some(generator.principal(registry.commands.get(name)?).name.as_str());
    let gates = gates::of_commands(&registry, &Offers::load(xml_folder)?, principal_name)?;
    // Many commands have the same gate, which is written once, as `GATE_<its position here>`.
    let distinct_gates: Vec<&gates::Gate> = gates.values().collect::<BTreeSet<_>>().into_iter().collect();
    let mut unused: BTreeSet<&String> = generator.bodies.values().collect();
    let mut source = String::new();
    for (position, gate) in distinct_gates.iter().enumerate() {
        source += &format!("static GATE_{position}: Gate = {};\n", gate.rust());
    }
    for (index, command) in registry.commands.values().enumerate() {
        let name = &command.name;
        let principal = generator.principal(command);
        source += &match generator.body(principal)? {
            None => format!(
                "#[unsafe(no_mangle)] pub unsafe extern \"C\" fn {name}() -> Word {{ unsafe {{ not_offered({index}) }} }}\n"
            ),
            Some(_) if principal.name != *name => {
                let call = format!("{}({})", principal.name, join(&principal.params, Param::identifier));
                format!("{} {{ unsafe {{ {call} }} }}\n", signature(name, principal))
            }
            Some(body) => {
                unused.remove(body);
                let export = Export { command, body, metadata: &generator.metadata };
                let gate = gates.get(name.as_str()).and_then(|gate| distinct_gates.binary_search(&gate).ok());
                let gate =
                    gate.ok_or_else(|| format!("{name} has a body, but no version or offered extension has it"))?;
                export.descriptor(index, gate)? + &export.function()?
            }
        };
    }
    match unused.first() {
        Some(body) => Err(format!("{body} is named after no command, and no <command> has it as its body")),
        None => Ok(source + &name_table(&registry)),
    }
}

struct Generator<'a> {
    registry: &'a Registry,
    metadata: Metadata,
    bodies: BTreeMap<String, String>,
}

impl<'a> Generator<'a> {
    /// The command whose export does this one's work. An alias with a body of its own stands alone.
    fn principal(&self, command: &'a Command) -> &'a Command {
        let alias = self.metadata.get(&command.name, "alias").or(command.alias.as_deref());
        match alias.and_then(|name| self.registry.commands.get(name)) {
            Some(target) if matches!(self.body(command), Ok(None)) => self.principal(target),
            _ => command,
        }
    }

    fn body(&self, command: &Command) -> Result<Option<&String>> {
        let Some(name) = self.metadata.get(&command.name, "body") else {
            return Ok(self.bodies.get(&bodies::key(&command.name)));
        };
        let body = self.bodies.get(&bodies::key(name));
        body.map(Some).ok_or_else(|| format!("{}: there is no `pub fn {name}` under src/api", command.name))
    }
}

/// A command that has a body.
struct Export<'a> {
    command: &'a Command,
    body: &'a str,
    metadata: &'a Metadata,
}

impl Export<'_> {
    fn attribute(&self, name: &str) -> Option<&str> {
        self.metadata.get(&self.command.name, name)
    }

    /// The C function, which packs its arguments into words and hands them to the dispatcher.
    fn function(&self) -> Result<String> {
        let Command { name, params, .. } = self.command;
        let fast = match self.attribute("fast") {
            Some(path) => {
                let (single, gathered) = self.split_params()?;
                let vector = match gathered {
                    [] => None,
                    [pointer] if pointer.ty.is_pointer() => {
                        Some(format!("{}.cast::<[{}; {}]>()", pointer.name, pointer.ty.base(), self.count(pointer)?))
                    }
                    scalars => Some(format!("&[{}]", join(scalars, Param::identifier))),
                };
                let passed = self.attribute("pass").map(String::from).into_iter();
                let arguments: Vec<String> = passed.chain(single.iter().map(Param::identifier)).chain(vector).collect();
                format!("if unsafe {{ fast::{path}({}) }} {{ return; }} ", arguments.join(", "))
            }
            None => String::new(),
        };
        let words = join(params, |param| format!("{}.to_word()", param.identifier()));
        let call = format!("Raw::from_word(unsafe {{ dispatch(&{name}_COMMAND, &[{words}]) }})");
        Ok(format!("{} {{ {fast}{call} }}\n", signature(name, self.command)))
    }

    /// The static that tells the dispatcher about the command.
    fn descriptor(&self, index: usize, gate: usize) -> Result<String> {
        let Command { name, params, .. } = self.command;
        let kinds = join(params, |param| format!("{}:{}", param.name, kind(param)));
        Ok(format!(
            "static {name}_COMMAND: Command = Command {{ index: {index}, params: \"{kinds}\", gate: &GATE_{gate}, \
             when_lost: {}, in_begin_end: {}, flushes: {}, for_reports: {}, \
             failure: {}_i64 as Word, listing: {},\n  \
             run: |ctx, words| unsafe {{ {} {} {} {}(ctx, {}).finish() }} }};\n",
            matches!(name.as_str(), "glGetError" | "glGetGraphicsResetStatus"),
            self.attribute("begin-end") == Some("yes"),
            self.attribute("begin-end") != Some("yes") && self.attribute("flush") != Some("no"),
            self.attribute("reports") == Some("yes"),
            self.attribute("failure").unwrap_or("0"),
            self.listing()?,
            self.unpack_words(),
            self.enum_checks(),
            self.lookups()?,
            self.body,
            self.arguments()?,
        ))
    }

    fn unpack_words(&self) -> String {
        let binding = |(index, param): (usize, &Param)| {
            format!("let {}: {} = word(words, {index}); ", param.identifier(), param.ty.rust())
        };
        self.command.params.iter().enumerate().map(binding).collect()
    }

    /// Statements that refuse the enums that the context lacks.
    fn enum_checks(&self) -> String {
        let unchecked = self.attribute("ungated").unwrap_or_default();
        let is_gated = |param: &&Param| param.ty.0 == "GLenum" && !unchecked.split(' ').any(|name| name == param.name);
        let check = |param: &Param| format!("ctx.check_enum({}, \"{}\")?; ", param.identifier(), param.name);
        self.command.params.iter().filter(is_gated).map(check).collect()
    }

    /// The parameters that the body takes one by one, and those that it takes as one `Params`.
    fn split_params(&self) -> Result<(&[Param], &[Param])> {
        let params = &self.command.params;
        let first = self.attribute("gather").map_or(Some(params.len()), |first| first.parse().ok());
        let parts = first.and_then(|first| params.split_at_checked(first));
        parts.ok_or_else(|| format!("{}: gather must be the position of a parameter", self.command.name))
    }

    fn arguments(&self) -> Result<String> {
        let (single, gathered) = self.split_params()?;
        let vector = match gathered {
            [] => None,
            [pointer] if pointer.ty.is_pointer() => {
                Some(format!("Params::vector({}, {})", pointer.name, self.count(pointer)?))
            }
            scalars => Some(format!("Params::scalars([{}])", join(scalars, Param::identifier))),
        };
        let finders = self.finders()?;
        let is_used_up = |param: &&Param| finders.iter().any(|finder| finder.arguments.contains(&param.name.as_str()));
        let passed = self.attribute("pass").map(String::from).into_iter();
        let objects = (0..finders.len()).map(|index| format!("object_{index}"));
        let converted = single.iter().filter(|param| !is_used_up(param)).map(|param| self.conversion(param));
        let arguments: Vec<_> = objects.chain(passed).chain(converted).chain(vector).collect();
        Ok(arguments.join(", "))
    }

    /// The calls in the `find` attribute.
    fn finders(&self) -> Result<Vec<Finder<'_>>> {
        let calls = self.attribute("find").into_iter().flat_map(|calls| calls.split(';'));
        let malformed = || format!("{}: find holds calls such as `buffer::bound(target)`", self.command.name);
        calls.map(|call| Finder::parse(call).ok_or_else(malformed)).collect()
    }

    /// Statements that find the objects that the body works on.
    fn lookups(&self) -> Result<String> {
        let argument = |text: &&str| match self.command.params.iter().find(|param| param.name == *text) {
            Some(param) => self.conversion(param),
            None => (*text).to_owned(),
        };
        let mut source = String::new();
        for (index, Finder { path, arguments }) in self.finders()?.iter().enumerate() {
            source += &format!("let object_{index} = api::{path}(ctx, {})?; ", join(arguments, argument));
        }
        Ok(source)
    }

    /// An expression that turns one argument into whichever type the body takes for it.
    fn conversion(&self, param: &Param) -> String {
        let argument = param.identifier();
        let points_to_numbers = param.ty.0.matches('*').count() == 1 && param.ty.base() != "void";
        match self.count(param).ok().filter(|_| points_to_numbers) {
            Some(count) => format!("FromPointer::from_pointer({argument}, || Count::count({count}))"),
            None => format!("FromRaw::from_raw({argument}, \"{}\")?", param.name),
        }
    }

    /// An expression for the number of elements behind a pointer.
    fn count(&self, pointer: &Param) -> Result<String> {
        let Command { name, params, .. } = self.command;
        if let Some(count) = self.expression("data", pointer) {
            return Ok(count.to_owned());
        }
        let has_param = |name: &str| params.iter().any(|param| param.name == name);
        let len = pointer.len.as_deref().unwrap_or_default();
        // The registry says `COMPSIZE(pname)` for most queries, but a wrong number or nothing for some.
        if pointer.ty.is_output() && has_param("pname") && !has_param(len) {
            return Ok("api::answers::count(pname)".to_owned());
        }
        if len.parse::<usize>().is_ok() {
            return Ok(len.to_owned());
        }
        if len.split('*').all(|factor| has_param(factor) || factor.parse::<usize>().is_ok()) {
            let factors: Vec<String> = len.split('*').map(|factor| format!("{factor} as i64")).collect();
            return Ok(factors.join(" * "));
        }
        Err(format!("{name}: give the size of `{}` with data= or unpack=, or list=\"no\"", pointer.name))
    }

    /// Finds `pointer: expression` in an attribute that lists them, with semicolons between.
    fn expression(&self, attribute: &str, pointer: &Param) -> Option<&str> {
        let mut entries = self.attribute(attribute)?.split(';').filter_map(|entry| entry.split_once(':'));
        entries.find(|(name, _)| name.trim() == pointer.name).map(|(_, expression)| expression.trim())
    }

    fn listing(&self) -> Result<String> {
        let Command { name, returns, params, .. } = self.command;
        let manages_names = ["glGet", "glDelete"].iter().any(|prefix| name.starts_with(prefix));
        let answers = !returns.is_void() || params.iter().any(|param| param.ty.is_output());
        match self.attribute("list") {
            Some("no") => return Ok("Listing::Never".into()),
            Some("body") => return Ok("Listing::ByBody".into()),
            Some(other) => return Err(format!("{name}: list is \"no\" or \"body\", not \"{other}\"")),
            None if manages_names || answers => return Ok("Listing::Never".into()),
            None => {}
        }
        let mut steps = String::new();
        if let Some(condition) = self.attribute("proxy") {
            steps += &format!("if {condition} {{ return Ok(Captured::NotCompiled); }} ");
        }
        for (index, param) in params.iter().enumerate().filter(|(_, param)| param.ty.is_pointer()) {
            steps += &match self.expression("unpack", param) {
                Some(bytes) => format!("let size = Count::count({bytes}); call.keep_image(ctx, {index}, size)?; "),
                None => format!("call.keep({index}, {}, Count::count({}))?; ", param.identifier(), self.count(param)?),
            };
        }
        Ok(if steps.is_empty() {
            "Listing::Arguments".into()
        } else {
            let bindings = self.unpack_words();
            format!("Listing::Data(|ctx, words, call| unsafe {{ {bindings}{steps}Ok(Captured::Compiled) }})")
        })
    }
}

/// A call of a function under `src/api` that finds an object, by its binding or by its name.
struct Finder<'a> {
    path: &'a str,
    /// Parameters of the command, or constants.
    arguments: Vec<&'a str>,
}

impl<'a> Finder<'a> {
    fn parse(call: &'a str) -> Option<Self> {
        let (path, arguments) = call.trim().strip_suffix(')')?.split_once('(')?;
        let arguments = arguments.split(',').map(str::trim).filter(|argument| !argument.is_empty()).collect();
        Some(Self { path, arguments })
    }
}

fn signature(name: &str, command: &Command) -> String {
    let params = join(&command.params, |param| format!("{}: {}", param.identifier(), param.ty.rust()));
    format!("#[unsafe(no_mangle)] pub unsafe extern \"C\" fn {name}({params}) -> {}", command.returns.rust())
}

/// The letter that tells debug messages how to print an argument.
fn kind(param: &Param) -> char {
    match param.ty.base() {
        _ if param.ty.is_pointer() => 'x',
        "GLenum" => 'e',
        _ if param.name == "internalformat" => 'e',
        "GLbitfield" | "GLsync" | "GLDEBUGPROC" => 'x',
        "GLfloat" | "GLclampf" => 'f',
        "GLdouble" | "GLclampd" => 'd',
        _ => 'i',
    }
}

/// The names are one string, so that loading the library relocates none of them.
fn name_table(registry: &Registry) -> String {
    let names: Vec<&String> = registry.commands.keys().collect();
    let mut text = String::new();
    let mut starts = vec![0];
    for name in &names {
        text += name;
        starts.push(text.len());
    }
    format!(
        "pub static NAMES: &str = \"{text}\";\npub static NAME_STARTS: [u32; {}] = {starts:?};\n\
         #[unsafe(export_name = \"{}\")] pub static ADDRESSES: [Address; {}] = [{}];\n",
        starts.len(),
        crate::winsys::table_symbol(&names),
        names.len(),
        join(&names, |name| format!("Address({name} as _)")),
    )
}

fn join<T>(items: &[T], text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(", ")
}
