//! Atoms that have the same number in every program.

use super::Cell;

macro_rules! known_atoms {
    ($($name:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Number { $($name),* }
        $(
            #[doc = concat!("`` ", $text, " ``")]
            pub const $name: Cell = Cell::atom(Number::$name as usize);
        )*
        const NAMED: &[&str] = &[$($text),*];
    };
}

const PRINTABLE: &str = concat!(
    " !\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~"
);

/// The number of the atom of each printable character. Those that have no name come after the rest.
const CHARACTERS: [u8; PRINTABLE.len()] = {
    let mut numbers = [0; PRINTABLE.len()];
    let (mut position, mut unnamed) = (0, NAMED.len());
    while position < numbers.len() {
        let mut number = 0;
        while number < NAMED.len()
            && !matches!(NAMED[number].as_bytes(), &[only] if only == PRINTABLE.as_bytes()[position])
        {
            number += 1;
        }
        if number == NAMED.len() {
            (number, unnamed) = (unnamed, unnamed + 1);
        }
        assert!(number <= u8::MAX as usize);
        numbers[position] = number as u8;
        position += 1;
    }
    numbers
};

/// The text of each, by number.
pub(crate) fn texts() -> impl Iterator<Item = &'static str> {
    let unnamed = (0..PRINTABLE.len()).filter(|&at| usize::from(CHARACTERS[at]) >= NAMED.len());
    NAMED.iter().copied().chain(unnamed.map(|at| &PRINTABLE[at..=at]))
}

/// The atom with this text, if it is one of these.
pub(crate) fn find(text: &str) -> Option<Cell> {
    texts().position(|known| known == text).map(Cell::atom)
}

/// The atom of a printable character of ASCII.
#[inline]
pub(crate) fn of_ascii(character: char) -> Option<Cell> {
    let number = CHARACTERS.get((character as usize).wrapping_sub(' ' as usize))?;
    Some(Cell::atom(usize::from(*number)))
}

known_atoms! {
    NIL = "[]",
    DOT = ".",
    TRUE = "true",
    FAIL = "fail",
    FALSE = "false",
    COMMA = ",",
    SEMICOLON = ";",
    ARROW = "->",
    SOFT_ARROW = "*->",
    NOT = "\\+",
    CUT = "!",
    NECK = ":-",
    CALL = "call",
    CATCH = "catch",
    FINDALL = "findall",
    COLON = ":",
    CURLY = "{}",
    ERROR = "error",
    CONTEXT = "context",
    EQUALS = "=",
    IS = "is",
    LESS = "<",
    GREATER = ">",
    LESS_EQUAL = "=<",
    GREATER_EQUAL = ">=",
    ARITH_EQUAL = "=:=",
    ARITH_UNEQUAL = "=\\=",
    UNIV = "=..",
    CURRENT_CHOICE = "prolog_current_choice",
    CUT_TO = "prolog_cut_to",
    PLUS = "+",
    MINUS = "-",
    TIMES = "*",
    SLASH = "/",
    INT_DIVIDE = "//",
    MOD = "mod",
    REM = "rem",
    DIV = "div",
    MIN = "min",
    MAX = "max",
    SHIFT_LEFT = "<<",
    SHIFT_RIGHT = ">>",
    BIT_AND = "/\\",
    BIT_OR = "\\/",
    XOR = "xor",
    BIT_NOT = "\\",
    ABS = "abs",
    SIGN = "sign",
    OBJECT_VAR = "$var",
    MODULE = "$module",
    UNION = "&",
    FREEZE = "freeze",
    DIF = "dif",
    WHEN = "when",
    NONVAR = "nonvar",
    GROUND = "ground",
    DECIDED = "?=",
    INSTANCE = "$instance",
    ATTRIBUTES = "$attributes",
    ATT = "att",
    PUT_ATTR = "put_attr",
    DOMAIN = "$domain",
    PROPAGATOR = "$propagator",
    VECTOR = "$vector",
    RANGE = "..",
    INF = "inf",
    SUP = "sup",
    OUTLINE = "$outline",
    UNKNOWN = "$unknown",
    SUCCESSOR = "s",
    SYSTEM = "system",
    SOLVE = "$solve",
    BRACKETS = "[]",
    SWI_LIST = "[|]",
    TABLED_CALL = "$tabled_call",
    ARG = "arg",
    COMPARE = "compare",
    RETRACT = "retract",
    ALNUM = "alnum",
    ALPHA = "alpha",
    CSYM = "csym",
    CSYMF = "csymf",
    DIGIT = "digit",
    LOWER = "lower",
    UPPER = "upper",
    PUNCT = "punct",
    SPACE = "space",
}
