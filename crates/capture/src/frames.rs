//! Settings about frames, as they are typed.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The size of a picture that is no frame. Programs draw one pixel to try a context out, or to keep it company while
/// they draw to framebuffer objects.
pub const PROBE_SIZE: (u32, u32) = (1, 1);

/// A choice of frames, such as `1,5,10-20,100-`.
#[derive(Clone, Debug)]
pub struct FrameList {
    text: String,
    ranges: Vec<RangeInclusive<u64>>,
}

impl FrameList {
    pub fn contains(&self, frame: u64) -> bool {
        self.ranges.iter().any(|range| range.contains(&frame))
    }

    pub fn first(&self) -> u64 {
        self.ranges.iter().map(|range| *range.start()).min().unwrap_or(1)
    }
}

impl FromStr for FrameList {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().ok().filter(|&frame: &u64| frame > 0);
        let range = |part: &str| {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let last = if last.trim().is_empty() { u64::MAX } else { number(last)? };
            Some(number(first)?..=last).filter(|range| !range.is_empty())
        };
        let ranges = text.split(',').map(range).collect::<Option<_>>();
        let ranges = ranges.ok_or("expected frames from 1 up, such as 1,5,10-20,100-")?;
        Ok(Self { text: text.into(), ranges })
    }
}

impl fmt::Display for FrameList {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The kind of call that ends a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameEnd {
    Swap,
    /// `glFlush` or `glFinish`, after drawing to the front buffer.
    Flush,
    /// `glReadPixels` of colours, after drawing to the buffer that is read.
    Read,
}

impl FrameEnd {
    pub const NAMES: [&str; 3] = ["swap", "flush", "read"];

    /// The calls of this kind, for messages.
    pub fn calls(self) -> &'static str {
        match self {
            Self::Swap => "a swap",
            Self::Flush => "glFlush or glFinish",
            Self::Read => "glReadPixels",
        }
    }
}

impl FromStr for FrameEnd {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "swap" => Ok(Self::Swap),
            "flush" => Ok(Self::Flush),
            "read" => Ok(Self::Read),
            _ => Err("expected swap, flush or read"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_has_single_frames_and_closed_and_open_ranges() {
        let list: FrameList = "4-5, 2,9-".parse().unwrap();
        assert_eq!((1..=11).filter(|&frame| list.contains(frame)).collect::<Vec<_>>(), [2, 4, 5, 9, 10, 11]);
        assert_eq!(list.first(), 2);
    }

    #[test]
    fn a_list_that_cannot_be_meant_is_refused() {
        for text in ["", "0", "3-2", "-3", "1,,2", "1-2-3", "last", "1.5"] {
            assert!(text.parse::<FrameList>().is_err(), "{text}");
        }
    }
}
