//! Images of any format as 8-bit PNG files.

use std::path::Path;

use capture::{Effort, Samples, write_png};
use pixel::{Bytes, Channel, DataType, Encoding, Kind, Layout, Options, Order, View, ViewMut};

use super::report;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alpha {
    Drop,
    Keep,
}

/// Writes the first row at the top, and each plane below the one before.
pub fn save(path: &Path, image: View<'_>, alpha: Alpha) {
    let extent = image.extent();
    let order = if alpha == Alpha::Keep { Order::Rgba } else { Order::Rgb };
    let encoding = Encoding::color(order, DataType::U8, false).expect("bytes have every order");
    let layout = Layout::tight(encoding, extent);
    let Some(mut bytes) = layout.end().and_then(|size| Bytes::zeroed(size).ok()) else {
        report::give_up(format_args!("there is no memory to write {}", path.display()))
    };
    pixel::convert(image.reinterpret(visible), ViewMut::new(&mut bytes[..], layout), &Options::PLAIN);
    let samples = if alpha == Alpha::Keep { Samples::Rgba(&bytes) } else { Samples::Rgb(&bytes) };
    if let Err(message) = write_png(path, (extent.width, extent.height * extent.depth), samples, Effort::Quick) {
        report::give_up(format_args!("{message}"));
    }
}

/// The same bits as colours: depth, stencil and indices are red, and integers are fractions of their range.
fn visible(encoding: Encoding) -> Encoding {
    let mut encoding = encoding.linear().depth_as_red();
    let descriptor = &mut encoding.descriptor;
    descriptor.channels[0] = descriptor.channels[0].or(descriptor.stencil.take());
    for Channel { kind, .. } in descriptor.channels.iter_mut().flatten() {
        *kind = match *kind {
            Kind::Uint => Kind::Unorm,
            Kind::Sint => Kind::Snorm,
            other => other,
        };
    }
    Encoding { index: false, ..encoding }
}
