//! The classes of characters that tokens are made of.

use unicode_ident::{is_xid_continue, is_xid_start};

/// Whether `c` starts a variable.
pub(super) fn starts_variable(c: char) -> bool {
    c == '_' || (c.is_uppercase() && !is_symbol(c))
}

/// Whether `c` starts an unquoted alphanumeric atom.
pub(super) fn starts_name(c: char) -> bool {
    // The tables leave out a few letters that change under normalization.
    let is_letter = is_xid_start(c) || c.is_alphabetic();
    is_letter && !c.is_uppercase() && !is_symbol(c)
}

/// Whether `c` continues a variable or an alphanumeric atom.
#[inline]
pub(super) fn continues_name(c: char) -> bool {
    const ASCII: [bool; 128] = {
        let (mut table, mut byte) = ([false; 128], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte == b'_' || byte.is_ascii_alphanumeric();
            byte += 1;
        }
        table
    };
    ASCII.get(c as usize).copied().unwrap_or_else(|| continues_wide_name(c))
}

fn continues_wide_name(c: char) -> bool {
    (is_xid_continue(c) || c.is_alphanumeric()) && !is_symbol(c) && !is_invisible(c)
}

/// Whether `c` belongs in a symbolic atom such as `=..` or `→`.
#[inline]
pub(crate) fn is_symbol(c: char) -> bool {
    matches!(c,
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<'..='@' | '\\' | '^' | '~'
        | '¡'..='©' | '¬' | '®' | '°' | '±' | '¶' | '·' | '¿' | '×' | '÷'
        | '\u{20a0}'..='\u{20c0}' | '\u{2190}'..='\u{2bff}' | '\u{1f300}'..='\u{1faff}')
}

/// Whether `c` shows as nothing, or changes how the text around it shows.
pub(crate) fn is_invisible(c: char) -> bool {
    c.is_control()
        || (c.is_whitespace() && c != ' ')
        || matches!(c,
            '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{feff}')
}

/// Whether `byte` is white space between tokens.
#[inline]
pub(super) fn is_layout(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
