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
        /// The text of each, by number.
        pub(crate) const TEXTS: &[&str] = &[$($text),*];
    };
}

/// The atom with this text, if it is one of these.
pub(crate) fn find(text: &str) -> Option<Cell> {
    TEXTS.iter().position(|known| *known == text).map(Cell::atom)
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
}
