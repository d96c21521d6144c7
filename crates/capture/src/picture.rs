//! Reading and writing PNG files.

use std::error::Error;
use std::fs::File;
use std::io::{BufReader, Cursor};
use std::path::Path;

use png::{BitDepth, ColorType, Compression, Transformations};

/// That of the largest surface, which keeps a damaged header from taking all memory.
const MAX_PIXELS: u64 = 16384 * 16384;

/// Tight rows of 8-bit pixels, the top one first.
#[derive(Clone, Copy)]
pub enum Samples<'a> {
    Rgb(&'a [u8]),
    Rgba(&'a [u8]),
}

/// How hard to compress.
#[derive(Clone, Copy)]
pub enum Effort {
    /// For files that are written while a program waits.
    Quick,
    /// For files that are kept.
    Thorough,
}

pub fn write_png(path: &Path, (width, height): (u32, u32), samples: Samples, effort: Effort) -> Result<(), String> {
    let write = || -> Result<(), Box<dyn Error>> {
        let (color, bytes) = match samples {
            Samples::Rgb(bytes) => (ColorType::Rgb, bytes),
            Samples::Rgba(bytes) => (ColorType::Rgba, bytes),
        };
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(color);
        if let Effort::Quick = effort {
            encoder.set_compression(Compression::Fast);
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(bytes)?;
        writer.finish()?;
        Ok(std::fs::write(path, file)?)
    };
    write().map_err(|error| format!("cannot write {}: {error}", path.display()))
}

/// The width and height of a PNG file, from its header.
pub fn png_size(path: &Path) -> Option<(u32, u32)> {
    let file = BufReader::new(File::open(path).ok()?);
    Some(png::Decoder::new(file).read_header_info().ok()?.size())
}

/// The stored values of a PNG file. Its gamma and colour profile are not applied.
pub struct Picture {
    pub width: u32,
    pub height: u32,
    /// Whether the file has 16 bits a sample.
    pub deep: bool,
    /// RGBA from 0 to 65535, the top row first.
    pixels: Vec<[u16; 4]>,
}

impl Picture {
    pub fn read(path: &Path) -> Result<Self, String> {
        let file = std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        Self::decode(&file).map_err(|error| format!("cannot read {} as a PNG: {error}", path.display()))
    }

    pub(crate) fn decode(file: &[u8]) -> Result<Self, Box<dyn Error>> {
        if file.starts_with(b"version https://git-lfs") {
            return Err("it is a Git LFS pointer; `git lfs pull` fetches the picture".into());
        }
        let mut decoder = png::Decoder::new(Cursor::new(file));
        decoder.set_transformations(Transformations::EXPAND);
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        let mut reader = decoder.read_info()?;
        let (width, height) = reader.info().size();
        let size = reader.output_buffer_size().filter(|_| u64::from(width) * u64::from(height) <= MAX_PIXELS);
        let mut bytes = vec![0; size.ok_or_else(|| format!("{width}x{height} is too large"))?];
        let frame = reader.next_frame(&mut bytes)?;
        if (frame.width, frame.height) != (width, height) {
            return Err("its first frame does not cover the picture".into());
        }

        let deep = frame.bit_depth == BitDepth::Sixteen;
        let channels = frame.color_type.samples();
        let sample_size = if deep { 2 } else { 1 };
        let widen = |pixel: &[u8]| {
            // A lone byte stands for both halves, which takes 255 to 65535.
            let sample = |n: usize| u16::from_be_bytes([pixel[n * sample_size], pixel[(n + 1) * sample_size - 1]]);
            match channels {
                1 => [sample(0), sample(0), sample(0), u16::MAX],
                2 => [sample(0), sample(0), sample(0), sample(1)],
                3 => [sample(0), sample(1), sample(2), u16::MAX],
                _ => [sample(0), sample(1), sample(2), sample(3)],
            }
        };
        Ok(Self { width, height, deep, pixels: bytes.chunks_exact(channels * sample_size).map(widen).collect() })
    }

    pub(crate) fn pixel(&self, x: u32, y: u32) -> Option<[u16; 4]> {
        (x < self.width && y < self.height).then(|| self.pixels[y as usize * self.width as usize + x as usize])
    }

    /// Writes the colours with 8 bits each, and without alpha.
    pub fn write_opaque(&self, path: &Path) -> Result<(), String> {
        let bytes: Vec<u8> = self.pixels.iter().flat_map(|pixel| &pixel[..3]).copied().map(narrow).collect();
        write_png(path, (self.width, self.height), Samples::Rgb(&bytes), Effort::Thorough)
    }
}

/// The size of an 8-bit step among 16-bit values.
pub(crate) const STEP: u16 = 257;

/// The nearest 8-bit value.
pub(crate) fn narrow(sample: u16) -> u8 {
    (sample.saturating_add(STEP / 2) / STEP) as u8
}
