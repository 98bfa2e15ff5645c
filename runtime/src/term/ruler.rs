//! Finding a character of a text by its position, without reading all that comes before.

/// The length of a text in characters, and where some of them start.
pub(crate) struct Ruler {
    length: usize,
    /// The byte offset of every [`Ruler::STRIDE`]th character after the first. None for ASCII.
    marks: Vec<usize>,
}

impl Ruler {
    pub(crate) const STRIDE: usize = 128;

    pub(crate) fn new(text: &str) -> Ruler {
        if text.is_ascii() {
            return Ruler { length: text.len(), marks: Vec::new() };
        }
        let starts = text.char_indices().map(|(offset, _)| offset);
        let marks = starts.step_by(Ruler::STRIDE).skip(1).collect();
        Ruler { length: text.chars().count(), marks }
    }

    /// How many characters the text has.
    pub(crate) fn length(&self) -> usize {
        self.length
    }

    /// The byte offset of the character at `position`, or of the end.
    pub(crate) fn offset(&self, text: &str, position: usize) -> usize {
        if position >= self.length {
            return text.len();
        }
        if self.length == text.len() {
            return position;
        }
        let start = (position / Ruler::STRIDE).checked_sub(1).map_or(0, |mark| self.marks[mark]);
        let before = text[start..].chars().take(position % Ruler::STRIDE);
        start + before.map(char::len_utf8).sum::<usize>()
    }
}
