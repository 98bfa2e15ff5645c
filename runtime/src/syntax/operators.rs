//! The operator table.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::term::Atom;

/// An operator's position and associativity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the names are the standard's own")]
pub enum Specifier {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

/// Where an operator stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// Before its operand.
    Prefix,
    /// Between its operands.
    Infix,
    /// After its operand.
    Postfix,
}

use Specifier::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

impl Specifier {
    /// The specifier with this name.
    pub fn from_name(name: &str) -> Option<Specifier> {
        [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf].into_iter().find(|specifier| specifier.name() == name)
    }

    /// The specifier's name in Prolog.
    pub fn name(self) -> &'static str {
        ["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"][self as usize]
    }

    fn fixity(self) -> Fixity {
        match self {
            Fx | Fy => Fixity::Prefix,
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
        }
    }
}

/// One definition of an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Operator {
    /// From 1, which binds tightest, to 1200.
    pub priority: u16,
    /// Position and associativity.
    pub specifier: Specifier,
}

impl Operator {
    /// The highest priority of the operand on the left.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Yfx | Yf))
    }

    /// The highest priority of the operand on the right.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Xfy | Fy))
    }
}

/// Why an operator cannot be defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorError {
    /// The comma cannot be changed.
    Comma,
    /// The name cannot be an operator of this kind.
    Reserved,
}

type Table = FxHashMap<Atom, [Option<Operator>; 3]>;

/// The operators in force. The default is ISO's table with SWI-Prolog's common additions.
/// Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Operators {
    changed: Option<Arc<Table>>,
}

static STANDARD: LazyLock<Table> = LazyLock::new(|| {
    let groups = [
        (1200, Xfx, ":- -->"),
        (1200, Fx, ":- ?-"),
        (1150, Fx, "dynamic discontiguous initialization meta_predicate multifile"),
        (1105, Xfy, "|"),
        (1100, Xfy, ";"),
        (1050, Xfy, "-> *->"),
        (1000, Xfy, ","),
        (990, Xfx, ":="),
        (900, Fy, r"\+"),
        (700, Xfx, r"= \= == \== @< @> @=< @>= =.. is =:= =\= < > =< >= =@= \=@="),
        (600, Xfy, ":"),
        (500, Yfx, r"+ - /\ \/"),
        (400, Yfx, "* / // mod rem div xor << >>"),
        (200, Xfx, "**"),
        (200, Xfy, "^"),
        (200, Fy, r"- + \"),
    ];
    let mut table = Table::default();
    for (priority, specifier, names) in groups {
        for name in names.split(' ') {
            table.entry(name.into()).or_default()[specifier.fixity() as usize] =
                Some(Operator { priority, specifier });
        }
    }
    table
});

impl Operators {
    fn table(&self) -> &Table {
        self.changed.as_deref().unwrap_or_else(|| &STANDARD)
    }

    /// The definition of `name` in one position.
    pub fn get(&self, name: &str, fixity: Fixity) -> Option<Operator> {
        self.table().get(name)?[fixity as usize]
    }

    /// Whether `name` is an operator in any position.
    pub fn contains(&self, name: &str) -> bool {
        self.table().get(name).is_some_and(|definitions| definitions.iter().any(Option::is_some))
    }

    /// Does what `op/3` does for one name. Priority 0 removes a definition.
    pub fn define(
        &mut self,
        priority: u16,
        specifier: Specifier,
        name: Atom,
    ) -> Result<(), OperatorError> {
        let fixity = specifier.fixity();
        let rival = match fixity {
            Fixity::Prefix => None,
            Fixity::Infix => self.get(&name, Fixity::Postfix),
            Fixity::Postfix => self.get(&name, Fixity::Infix),
        };
        match name.as_str() {
            "," => return Err(OperatorError::Comma),
            "[]" | "{}" => return Err(OperatorError::Reserved),
            "|" if fixity != Fixity::Infix || (1..=1000).contains(&priority) => {
                return Err(OperatorError::Reserved);
            }
            _ if priority > 0 && rival.is_some() => return Err(OperatorError::Reserved),
            _ => {}
        }
        let table = Arc::make_mut(self.changed.get_or_insert_with(|| Arc::new(STANDARD.clone())));
        table.entry(name).or_default()[fixity as usize] =
            (priority > 0).then_some(Operator { priority, specifier });
        Ok(())
    }

    /// Adds the operators of `library(demo)`.
    pub fn add_quotes(&mut self) {
        for (priority, specifier, name) in
            [(200, Fy, r"\\"), (200, Fy, r"\\\"), (200, Fy, "?"), (650, Xfy, "&")]
        {
            // Only a program that has made `&` postfix is refused, and it keeps its own.
            _ = self.define(priority, specifier, name.into());
        }
    }

    /// Every definition, sorted by name.
    pub fn all(&self) -> Vec<(Atom, Operator)> {
        let mut all = Vec::new();
        for (name, definitions) in self.table() {
            all.extend(definitions.iter().flatten().map(|operator| (name.clone(), *operator)));
        }
        all.sort();
        all
    }

    /// The calls of [`define`](Self::define) that make this table from the default one.
    pub fn changes(&self) -> Vec<(u16, Specifier, Atom)> {
        let (before, after) = (Operators::default().all(), self.all());
        let removed =
            before.iter().filter(|(name, old)| self.get(name, old.specifier.fixity()).is_none());
        let added = after.iter().filter(|definition| !before.contains(definition));
        removed
            .map(|(name, old)| (0, old.specifier, name.clone()))
            .chain(added.map(|(name, new)| (new.priority, new.specifier, name.clone())))
            .collect()
    }
}
