//! From the bytes of a file to its characters.

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. A byte that is not UTF-8 is taken
/// as Windows-1252, which covers the printable characters of Latin-1.
pub fn decode(bytes: Vec<u8>) -> String {
    Decoded::new(bytes).content
}

#[derive(Default)]
pub(super) struct Decoded {
    pub content: String,
    /// The offset in `content` of the first few characters that are guesses.
    pub strays: Vec<usize>,
}

/// A file in a legacy code page has many strays, and the first few make the point.
const MOST_STRAYS: usize = 5;

impl Decoded {
    pub fn new(mut bytes: Vec<u8>) -> Decoded {
        let is_even = bytes.len().is_multiple_of(2);
        match bytes[..] {
            [0xff, 0xfe, ..] => return Decoded::utf16(&bytes[2..], u16::from_le_bytes),
            [0xfe, 0xff, ..] => return Decoded::utf16(&bytes[2..], u16::from_be_bytes),
            [1..=255, 0, ..] if is_even => return Decoded::utf16(&bytes, u16::from_le_bytes),
            [0, 1..=255, ..] if is_even => return Decoded::utf16(&bytes, u16::from_be_bytes),
            [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
            _ => {}
        }

        match String::from_utf8(bytes) {
            Ok(content) => Decoded { content, strays: Vec::new() },
            Err(error) => Decoded::mixed(error.as_bytes()),
        }
    }

    fn mixed(bytes: &[u8]) -> Decoded {
        let mut decoded = Decoded::default();
        for chunk in bytes.utf8_chunks() {
            decoded.content += chunk.valid();
            chunk.invalid().iter().for_each(|&byte| decoded.push_stray(windows_1252(byte)));
        }
        decoded
    }

    fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
        let mut decoded = Decoded::default();
        for character in char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit)) {
            match character {
                Ok(character) => decoded.content.push(character),
                Err(_) => decoded.push_stray(char::REPLACEMENT_CHARACTER),
            }
        }
        decoded
    }

    fn push_stray(&mut self, guess: char) {
        if self.strays.len() < MOST_STRAYS {
            self.strays.push(self.content.len());
        }
        self.content.push(guess);
    }
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let special = byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into()));
    special.unwrap_or(byte.into())
}
