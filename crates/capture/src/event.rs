//! What the library tells `ferrogl run`.

use crate::FrameEnd;

/// In the file, an event is one byte. That of a refusal is followed by a line of text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// The process has made its first context.
    Context,
    /// A frame has ended. A program may be linked to a release of the library that does not say how.
    Frame(Option<FrameEnd>),
    /// A picture was not counted as a frame, since it has [`PROBE_SIZE`](crate::PROBE_SIZE).
    Probe,
    /// The program has asked for a context or a config that is not on offer. The text says which.
    Refusal(String),
    /// The library has said why, and is ending the process with [`FAILED`](crate::FAILED).
    Failure,
    /// The same with [`TROUBLE`](crate::TROUBLE).
    Trouble,
}

const REFUSAL: u8 = b'!';
/// The bytes of the other events.
const PLAIN: [(u8, Event); 8] = [
    (b'c', Event::Context),
    (b'f', Event::Frame(None)),
    (b'S', Event::Frame(Some(FrameEnd::Swap))),
    (b'F', Event::Frame(Some(FrameEnd::Flush))),
    (b'R', Event::Frame(Some(FrameEnd::Read))),
    (b'p', Event::Probe),
    (b'x', Event::Failure),
    (b't', Event::Trouble),
];

impl Event {
    pub fn encode(&self) -> Vec<u8> {
        match self {
            Self::Refusal(text) => [&[REFUSAL], text.replace('\n', " ").as_bytes(), b"\n"].concat(),
            _ => PLAIN.iter().filter(|(_, event)| event == self).map(|(byte, _)| *byte).collect(),
        }
    }

    /// Takes the first event from `bytes`, unless some of it has yet to come. Unknown bytes are passed over.
    pub fn decode(bytes: &mut &[u8]) -> Option<Self> {
        loop {
            let (&first, rest) = bytes.split_first()?;
            if first == REFUSAL {
                let length = rest.iter().position(|&byte| byte == b'\n')?;
                *bytes = &rest[length + 1..];
                return Some(Self::Refusal(String::from_utf8_lossy(&rest[..length]).into_owned()));
            }
            *bytes = rest;
            if let Some((_, event)) = PLAIN.into_iter().find(|(byte, _)| *byte == first) {
                return Some(event);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_is_decoded_only_when_it_is_whole() {
        let refusal = Event::Refusal("no context for x".into());
        let file = [Event::Probe.encode(), refusal.encode()].concat();
        let mut cut = &file[..9];
        assert_eq!(Event::decode(&mut cut), Some(Event::Probe));
        assert_eq!(Event::decode(&mut cut), None);
        assert_eq!(cut, &file[1..9]);
        assert_eq!(Event::decode(&mut &file[1..]), Some(refusal));
    }
}
