//! The grammar of qualifiers, `layout` among them.

use gl::Extension;
use ir::{GeometryInput, GeometryOutput, Interpolation, Stage};

use super::Parser;
use crate::dialect::{Gate, NEVER};
use crate::layout::MemoryLayout;
use crate::log::{Location, Result, fail, require};
use crate::module::{FragCoord, Packing};
use crate::preprocess::{self, IntegerLiteral, TokenKind};

pub const UNIFORM_BLOCKS: Gate = Gate::V140.or(Extension::ARB_uniform_buffer_object);
pub const FRAG_COORD_CONVENTIONS: Gate =
    Gate::since(150, NEVER).or(Extension::ARB_fragment_coord_conventions).only(Stage::Fragment);
const LOCATIONS: Gate = Gate::since(330, 300).or(Extension::ARB_explicit_attrib_location);
const GEOMETRY: Gate = Gate::V150.only(Stage::Geometry);

/// All that one `layout(...)` can say (section 4.3.8 of GLSL 3.30).
#[derive(Clone, Copy, Default, PartialEq)]
pub struct LayoutQualifiers {
    pub location: Option<u32>,
    pub index: Option<u32>,
    pub packing: Option<Packing>,
    /// From `row_major` or `column_major`.
    pub matrices: Option<MemoryLayout>,
    pub frag_coord: FragCoord,
    pub input: Option<GeometryInput>,
    pub output: Option<GeometryOutput>,
    pub max_vertices: Option<u32>,
}

/// The qualifiers of a declaration. Each kind of declaration takes those that it allows out of a copy, usually called
/// `rest`, and [`Qualifiers::forbid`] refuses whatever is left.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Qualifiers<'a> {
    pub invariant: bool,
    pub interpolation: Interpolation,
    pub centroid: bool,
    /// `const`.
    pub constant: bool,
    /// The keyword, such as `uniform` or `inout`, or the empty string.
    pub storage: &'a str,
    /// There is a precision. Which does not matter, since all are computed alike.
    pub precision: bool,
    pub layout: LayoutQualifiers,
}

impl Qualifiers<'_> {
    /// Fails unless nothing is left once the caller has taken out what `subject` may have.
    pub fn forbid(self, subject: impl std::fmt::Display, at: Location) -> Result<()> {
        let present = [
            (self.invariant, "invariant"),
            (self.interpolation == Interpolation::Flat, "flat"),
            (self.interpolation == Interpolation::Smooth, "smooth"),
            (self.interpolation == Interpolation::NoPerspective, "noperspective"),
            (self.centroid, "centroid"),
            (self.constant, "const"),
            (!self.storage.is_empty(), self.storage),
        ];
        if let Some((_, keyword)) = present.iter().find(|(present, _)| *present) {
            fail!(at, "{subject} cannot be `{keyword}`");
        }
        require!(!self.precision, at, "{subject} cannot have a precision");
        require!(self.layout == LayoutQualifiers::default(), at, "{subject} cannot have that layout qualifier");
        Ok(())
    }
}

/// The place of a qualifier in the order that they must be written in (section 4.7 of GLSL 3.30).
pub fn rank(terminal: &str) -> Option<u8> {
    Some(match terminal {
        "invariant" => 1,
        "flat" | "smooth" | "noperspective" => 2,
        "layout" | "centroid" => 3,
        "const" => 4,
        "attribute" | "varying" | "uniform" | "in" | "out" | "inout" => 5,
        "lowp" | "mediump" | "highp" => 6,
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub(super) fn qualifiers(&mut self) -> Result<Qualifiers<'a>> {
        let mut qualifiers = Qualifiers::default();
        let mut last_keyword = "";
        let mut has_layout = false;
        while let Some(own_rank) = rank(self.terminal()) {
            let keyword = self.terminal();
            let at = self.advance().at;
            let is_in_order = rank(last_keyword).is_none_or(|last_rank| own_rank > last_rank);
            require!(is_in_order, at, "`{keyword}` cannot follow `{last_keyword}`");
            match keyword {
                "layout" => {
                    require!(!has_layout, at, "expected only one `layout`");
                    has_layout = true;
                    self.layout_qualifiers(&mut qualifiers.layout)?;
                    // It may also come before the qualifiers of lower rank.
                    continue;
                }
                "invariant" => qualifiers.invariant = true,
                "flat" => qualifiers.interpolation = Interpolation::Flat,
                "smooth" => qualifiers.interpolation = Interpolation::Smooth,
                "noperspective" => qualifiers.interpolation = Interpolation::NoPerspective,
                "centroid" => qualifiers.centroid = true,
                "const" => qualifiers.constant = true,
                "lowp" | "mediump" | "highp" => qualifiers.precision = true,
                _ => qualifiers.storage = keyword,
            }
            last_keyword = keyword;
        }
        // `points` names both an input and an output.
        match qualifiers.storage {
            "in" => _ = qualifiers.layout.output.take_if(|output| *output == GeometryOutput::Points),
            "out" => _ = qualifiers.layout.input.take_if(|input| *input == GeometryInput::Points),
            _ => {}
        }
        Ok(qualifiers)
    }

    fn layout_qualifiers(&mut self, layout: &mut LayoutQualifiers) -> Result<()> {
        self.expect("(")?;
        loop {
            self.layout_qualifier(layout)?;
            if !self.eat(",") {
                return self.expect(")");
            }
        }
    }

    fn layout_qualifier(&mut self, layout: &mut LayoutQualifiers) -> Result<()> {
        if self.token().kind != TokenKind::Word {
            return self.unexpected("a layout qualifier");
        }
        let token = self.advance();
        let at = token.at;
        // These are the only words of the language whose case does not matter (section 4.3.8 of GLSL 3.30).
        let text = self.names[token.name].to_ascii_lowercase();
        let gate = match &*text {
            "location" | "index" => LOCATIONS,
            "shared" | "packed" | "std140" | "row_major" | "column_major" => UNIFORM_BLOCKS,
            "origin_upper_left" | "pixel_center_integer" => FRAG_COORD_CONVENTIONS,
            _ => GEOMETRY,
        };
        match &*text {
            "location" => layout.location = Some(self.layout_value()?),
            "index" => layout.index = Some(self.layout_value()?),
            "max_vertices" => agree(&mut layout.max_vertices, Some(self.layout_value()?), "max_vertices", at)?,
            "shared" => layout.packing = Some(Packing::Shared),
            "packed" => layout.packing = Some(Packing::Packed),
            "std140" => layout.packing = Some(Packing::Std140),
            "row_major" => layout.matrices = Some(MemoryLayout::Std140RowMajor),
            "column_major" => layout.matrices = Some(MemoryLayout::Std140),
            "origin_upper_left" => layout.frag_coord.origin_upper_left = true,
            "pixel_center_integer" => layout.frag_coord.pixel_center_integer = true,
            _ => {
                let (input, output) = match &*text {
                    "points" => (Some(GeometryInput::Points), Some(GeometryOutput::Points)),
                    "lines" => (Some(GeometryInput::Lines), None),
                    "lines_adjacency" => (Some(GeometryInput::LinesAdjacency), None),
                    "triangles" => (Some(GeometryInput::Triangles), None),
                    "triangles_adjacency" => (Some(GeometryInput::TrianglesAdjacency), None),
                    "line_strip" => (None, Some(GeometryOutput::LineStrip)),
                    "triangle_strip" => (None, Some(GeometryOutput::TriangleStrip)),
                    _ => fail!(at, "`{text}` is not a layout qualifier of {}", self.dialect),
                };
                require!(layout.input.is_none() || input.is_none(), at, "expected only one input primitive");
                layout.input = layout.input.or(input);
                agree(&mut layout.output, output, "output primitive", at)?;
            }
        }
        self.dialect.require(gate, at, format_args!("`layout({text})`"))
    }

    fn layout_value(&mut self) -> Result<u32> {
        self.expect("=")?;
        match preprocess::integer(&self.names[self.token().name]) {
            Some(IntegerLiteral { value: Some(value), .. }) if value <= i32::MAX as u64 => {
                self.advance();
                Ok(value as u32)
            }
            _ => self.unexpected("an integer literal"),
        }
    }
}

/// Records a property that may be stated many times, always alike.
pub fn agree<T: PartialEq>(
    known: &mut Option<T>,
    new: Option<T>,
    what: &str,
    at: impl Into<Option<Location>>,
) -> Result<()> {
    require!(known.is_none() || new.is_none() || *known == new, at, "the declarations of the {what} disagree");
    *known = known.take().or(new);
    Ok(())
}
