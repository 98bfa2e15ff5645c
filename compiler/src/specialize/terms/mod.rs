//! Hash-consed terms: equal terms are the same word, however large they are.
//!
//! The modules here know nothing of programs. `heap` binds variables, of which a `kind` is known.
//! `generalize` and `embedding` are the two orders on terms that global control rests on, and a
//! `key` is a set of calls.

pub mod embedding;
pub mod generalize;
pub mod heap;
pub mod index;
pub mod key;
pub mod kind;

use std::rc::Rc;

use demolog_runtime::term::{Atom, Term};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// A variable's number.
pub type Var = u32;

/// A variable, or a node of [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(u32);

const VARIABLE_BIT: u32 = 1 << 31;

impl Id {
    pub const fn var(variable: Var) -> Id {
        Id(variable | VARIABLE_BIT)
    }

    pub fn as_var(self) -> Option<Var> {
        self.is_var().then_some(self.0 & !VARIABLE_BIT)
    }

    pub fn is_var(self) -> bool {
        self.0 & VARIABLE_BIT != 0
    }
}

/// An interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

/// What two terms must share at the top in order to unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Functor {
    Named(Symbol, usize),
    Number(Id),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    /// An atom has no arguments.
    Named(Symbol, Rc<[Id]>),
    Int(i64),
    Float(u64),
    /// A string or a big integer.
    Reserved(Term),
}

#[derive(Clone, Copy)]
struct Facts {
    size: u32,
    /// The same, with each term of the source counted as one node.
    computed_size: u32,
    /// What it ends in, if it is a list.
    tail: Id,
    ground: bool,
    /// It holds a compound term other than a list cell.
    structured: bool,
    /// It is written in the source, so there are only finitely many like it.
    literal: bool,
}

/// Every term that the specializer has made.
pub struct Terms {
    symbols: IndexSet<Atom, FxBuildHasher>,
    nodes: IndexSet<Node, FxBuildHasher>,
    facts: Vec<Facts>,
    no_args: Rc<[Id]>,
}

const DOT: Symbol = Symbol(0);

impl Terms {
    pub fn new() -> Terms {
        Terms {
            symbols: [Atom::from(".")].into_iter().collect(),
            nodes: IndexSet::default(),
            facts: Vec::new(),
            no_args: Rc::new([]),
        }
    }

    pub fn symbol(&mut self, name: &str) -> Symbol {
        let known = self.symbols.get_index_of(name);
        Symbol(known.unwrap_or_else(|| self.symbols.insert_full(Atom::new(name)).0) as u32)
    }

    pub fn text(&self, symbol: Symbol) -> &Atom {
        &self.symbols[symbol.0 as usize]
    }

    fn intern(&mut self, node: Node) -> Id {
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            let mut facts = Facts {
                size: 1,
                computed_size: 1,
                tail: Id(index as u32),
                ground: true,
                structured: false,
                literal: false,
            };
            if let Node::Named(symbol, args) = &self.nodes[index] {
                facts.structured = !args.is_empty() && (*symbol, args.len()) != (DOT, 2);
                if (*symbol, args.len()) == (DOT, 2) {
                    facts.tail = self.tail(args[1]);
                }
                for &arg in args.iter() {
                    facts.size = facts.size.saturating_add(self.size(arg));
                    facts.computed_size =
                        facts.computed_size.saturating_add(self.computed_size(arg));
                    facts.ground &= self.is_ground(arg);
                    facts.structured |= self.is_structured(arg);
                }
            }
            self.facts.push(facts);
        }
        Id(index as u32)
    }

    pub fn apply(&mut self, symbol: Symbol, args: &[Id]) -> Id {
        let args = if args.is_empty() { self.no_args.clone() } else { args.into() };
        self.intern(Node::Named(symbol, args))
    }

    pub fn named(&mut self, name: &str, args: &[Id]) -> Id {
        let symbol = self.symbol(name);
        self.apply(symbol, args)
    }

    pub fn int(&mut self, value: i64) -> Id {
        self.intern(Node::Int(value))
    }

    pub fn list(&mut self, items: &[Id]) -> Id {
        let nil = self.named("[]", &[]);
        items.iter().rev().fold(nil, |rest, &item| self.apply(DOT, &[item, rest]))
    }

    /// The compound term `like`, with other arguments.
    pub fn rebuild(&mut self, like: Id, args: &[Id]) -> Id {
        match self.node(like) {
            Some(Node::Named(symbol, old)) if **old != *args => self.apply(*symbol, args),
            _ => like,
        }
    }

    fn node(&self, term: Id) -> Option<&Node> {
        self.nodes.get_index(term.0 as usize)
    }

    pub fn functor(&self, term: Id) -> Option<Functor> {
        Some(match self.node(term)? {
            Node::Named(symbol, args) => Functor::Named(*symbol, args.len()),
            _ => Functor::Number(term),
        })
    }

    pub fn symbol_of(&self, term: Id) -> Option<Symbol> {
        match self.node(term)? {
            Node::Named(symbol, _) => Some(*symbol),
            _ => None,
        }
    }

    /// The name and arguments, ready for a slice pattern.
    pub fn view(&self, term: Id) -> Option<(&str, &[Id])> {
        match self.node(term)? {
            Node::Named(symbol, args) => Some((self.text(*symbol), args)),
            _ => None,
        }
    }

    /// As [`Terms::view`], without borrowing the table.
    pub fn parts(&self, term: Id) -> Option<(Atom, Rc<[Id]>)> {
        Some((self.text(self.symbol_of(term)?).clone(), self.args(term)))
    }

    pub fn args(&self, term: Id) -> Rc<[Id]> {
        match self.node(term) {
            Some(Node::Named(_, args)) => args.clone(),
            _ => self.no_args.clone(),
        }
    }

    pub fn as_int(&self, term: Id) -> Option<i64> {
        match self.node(term)? {
            Node::Int(value) => Some(*value),
            _ => None,
        }
    }

    pub fn is_string(&self, term: Id) -> bool {
        matches!(self.node(term), Some(Node::Reserved(constant)) if constant.as_string().is_some())
    }

    pub fn is_float(&self, term: Id) -> bool {
        matches!(self.node(term), Some(Node::Float(_)))
    }

    /// A string counts as one: it is a constant that has no name.
    pub fn is_number(&self, term: Id) -> bool {
        matches!(self.functor(term), Some(Functor::Number(_)))
    }

    pub fn is_compound(&self, term: Id) -> bool {
        self.size(term) > 1
    }

    pub fn is_atomic(&self, term: Id) -> bool {
        !term.is_var() && !self.is_compound(term)
    }

    pub fn is_cons(&self, term: Id) -> bool {
        self.functor(term) == Some(Functor::Named(DOT, 2))
    }

    /// The items of a list, if it ends in `[]`.
    pub fn items(&self, mut list: Id) -> Option<Vec<Id>> {
        let mut items = Vec::new();
        while let Some((".", &[item, rest])) = self.view(list) {
            items.push(item);
            list = rest;
        }
        self.is_nil(list).then_some(items)
    }

    /// Whether a list, as far as it is known, has values with distinct names, as an environment does.
    pub fn is_record(&self, mut list: Id) -> bool {
        let (mut names, mut functor) = (FxHashSet::default(), None);
        while let Some((".", &[item, rest])) = self.view(list) {
            let &[name, _] = &*self.args(item) else { return false };
            let is_alike = *functor.get_or_insert(self.functor(item)) == self.functor(item);
            if !is_alike || !matches!(self.view(name), Some((_, []))) || !names.insert(name) {
                return false;
            }
            list = rest;
        }
        !names.is_empty()
    }

    pub fn is_nil(&self, term: Id) -> bool {
        matches!(self.view(term), Some(("[]", [])))
    }

    fn facts(&self, term: Id) -> Option<Facts> {
        self.facts.get(term.0 as usize).copied()
    }

    /// How many nodes the term has when written out.
    pub fn size(&self, term: Id) -> u32 {
        self.facts(term).map_or(1, |facts| facts.size)
    }

    /// How many nodes it has, if each term of the source counts as one.
    pub fn computed_size(&self, term: Id) -> u32 {
        self.facts(term).filter(|facts| !facts.literal).map_or(1, |facts| facts.computed_size)
    }

    /// What is left of a term after its list cells.
    pub fn tail(&self, term: Id) -> Id {
        self.facts(term).map_or(term, |facts| facts.tail)
    }

    pub fn is_ground(&self, term: Id) -> bool {
        self.facts(term).is_some_and(|facts| facts.ground)
    }

    /// Whether the term holds a compound term other than a list cell.
    pub fn is_structured(&self, term: Id) -> bool {
        self.facts(term).is_some_and(|facts| facts.structured)
    }

    /// Whether this is a ground compound term that is written in the source.
    pub fn is_literal(&self, term: Id) -> bool {
        self.facts(term).is_some_and(|facts| facts.literal)
    }

    /// Replaces each variable.
    pub fn substitute(&mut self, term: Id, value: &mut impl FnMut(Var) -> Id) -> Id {
        if let Some(variable) = term.as_var() {
            return value(variable);
        }
        if self.is_ground(term) {
            return term;
        }
        let args: Vec<Id> = self.args(term).iter().map(|&a| self.substitute(a, value)).collect();
        self.rebuild(term, &args)
    }

    /// Visits each occurrence of a variable, left to right.
    pub fn each_var(&self, term: Id, visit: &mut impl FnMut(Var)) {
        if let Some(variable) = term.as_var() {
            visit(variable);
        } else if let Some((_, args)) = self.view(term).filter(|_| !self.is_ground(term)) {
            args.iter().for_each(|&arg| self.each_var(arg, visit));
        }
    }

    pub fn mentions(&self, term: Id, variable: Var) -> bool {
        let mut found = false;
        self.each_var(term, &mut |other| found |= other == variable);
        found
    }

    /// Adds a term of the source.
    pub fn import_literal(&mut self, term: &Term) -> Id {
        self.import_marking(term, true)
    }

    /// Adds a computed term.
    pub fn import(&mut self, term: &Term) -> Id {
        self.import_marking(term, false)
    }

    fn import_marking(&mut self, term: &Term, literal: bool) -> Id {
        let parents_first: Vec<&Term> = term.subterms().collect();
        let mut done: Vec<Id> = Vec::new();
        for part in parents_first.into_iter().rev() {
            let id = match part {
                Term::Var(variable) => Id::var(*variable),
                Term::Atom(name) => self.named(name, &[]),
                Term::Int(value) => self.int(*value),
                Term::Float(value) => self.intern(Node::Float(value.to_bits())),
                Term::Compound(_) if part.is_reserved_constant() => {
                    done.pop();
                    self.intern(Node::Reserved(part.clone()))
                }
                Term::Compound(compound) => {
                    let first = done.len() - compound.args().len();
                    let args: Vec<Id> = done.drain(first..).rev().collect();
                    let id = self.named(compound.name(), &args);
                    self.facts[id.0 as usize].literal |= literal && part.is_ground();
                    id
                }
            };
            done.push(id);
        }
        done[0]
    }

    /// The owned term. What is shared here is shared there.
    pub fn export(&self, term: Id) -> Term {
        self.export_into(term, FxHashMap::default())
    }

    /// As [`Terms::export`]. The terms of the source that it holds are kept for the next time.
    pub fn export_sharing(&self, term: Id, literals: &mut FxHashMap<Id, Term>) -> Term {
        let (mut done, mut seen, mut pending) =
            (FxHashMap::default(), FxHashSet::default(), vec![term]);
        while let Some(part) = pending.pop() {
            if self.is_literal(part) {
                done.insert(
                    part,
                    literals.entry(part).or_insert_with(|| self.export(part)).clone(),
                );
            } else if seen.insert(part) {
                pending.extend(self.args(part).iter());
            }
        }
        self.export_into(term, done)
    }

    /// As [`Terms::export`], with `...` for each compound term that lies only below `depth`.
    pub fn export_top(&self, term: Id, depth: usize) -> Term {
        let mut seen = FxHashSet::from_iter([term]);
        let mut level = vec![term];
        for _ in 0..=depth {
            for parent in std::mem::take(&mut level) {
                level.extend(self.args(parent).iter().filter(|&&arg| seen.insert(arg)));
            }
        }
        level.retain(|&part| self.is_compound(part));
        self.export_into(term, level.into_iter().map(|part| (part, Term::atom("..."))).collect())
    }

    /// `done` has the owned terms of the parts that need no visit.
    fn export_into(&self, term: Id, mut done: FxHashMap<Id, Term>) -> Term {
        let mut pending = vec![term];
        while let Some(&next) = pending.last() {
            let owned = match self.node(next) {
                None => Term::Var(next.0 & !VARIABLE_BIT),
                Some(Node::Int(value)) => Term::Int(*value),
                Some(Node::Float(bits)) => Term::Float(f64::from_bits(*bits)),
                Some(Node::Reserved(constant)) => constant.clone(),
                Some(Node::Named(symbol, args)) => {
                    let waiting = pending.len();
                    pending.extend(args.iter().filter(|arg| !done.contains_key(arg)));
                    if pending.len() > waiting {
                        continue;
                    }
                    Term::compound(self.text(*symbol), args.iter().map(|arg| done[arg].clone()))
                }
            };
            pending.pop();
            done.insert(next, owned);
        }
        done[&term].clone()
    }
}
