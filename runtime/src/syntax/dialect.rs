//! The dialects, and what each changes in how text is read.

use super::{DoubleQuotes, Specifier, Syntax};

/// Whose behaviour a program gets where Prolog systems differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// ISO Prolog's.
    #[default]
    Standard,
    /// SWI-Prolog's.
    Swi,
}

impl Dialect {
    /// The name of each dialect.
    pub const NAMES: [&str; 2] = ["demolog", "swi"];

    /// The dialect with this name, or else a message that lists them.
    pub fn from_name(name: &str) -> Result<Dialect, String> {
        let found = [Dialect::Standard, Dialect::Swi].into_iter().find(|one| one.name() == name);
        found.ok_or_else(|| format!("there is no dialect {name}: use {}", Self::NAMES.join(" or ")))
    }

    /// The value of the `dialect` flag.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

/// Where SWI-Prolog's table differs from ours.
const SWI_OPERATORS: [(u16, Specifier, &str); 6] = [
    (1200, Specifier::Xfx, "=>"),
    (
        1150,
        Specifier::Fx,
        "module_transparent public table thread_initialization thread_local volatile",
    ),
    (800, Specifier::Xfx, ":="),
    (700, Specifier::Xfx, "as >:< :<"),
    (400, Specifier::Yfx, "rdiv"),
    (1, Specifier::Fx, "$"),
];

impl Syntax {
    /// Changes to SWI-Prolog's dialect, with its operators and its strings.
    pub fn adopt_swi(&mut self) {
        (self.dialect, self.double_quotes) = (Dialect::Swi, DoubleQuotes::String);
        for (priority, specifier, names) in SWI_OPERATORS {
            // Only a program that has made one of them postfix is refused, and it keeps its own.
            names
                .split(' ')
                .for_each(|name| _ = self.operators.define(priority, specifier, name.into()));
        }
    }

    /// Whether the dialect is SWI-Prolog's.
    #[inline]
    pub fn is_swi(&self) -> bool {
        self.dialect == Dialect::Swi
    }
}
