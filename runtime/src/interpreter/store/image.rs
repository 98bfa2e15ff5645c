//! A compiled program's static data, and the store that it unpacks to.
//!
//! The clauses are a stream of LEB128 numbers, since rustc compiles a byte string in no time. The
//! stream holds the length of each atom's text, then each predicate with its blocks of cells.
//!
//! No program's image holds the standard library. An executable links a second image for that,
//! whose atoms and blocks are numbered first. Any other program reads the library's text.

use super::entry::{CompiledEntry, EntryCheck};
use super::{Definition, Store};
use crate::database::{AtomTable, Functor, Origin, Packed, PackedPredicate};
use crate::interpreter::{Block, RUNTIME_BLOCKS};
use crate::machine::{Cell, Label};
use crate::source::{Entry, Source};
use crate::syntax::{Dialect, DoubleQuotes, Specifier, Syntax};
use crate::term::Term;

/// What generated code hands to the runtime.
pub struct Image {
    /// The generated code, by label.
    pub blocks: &'static [Block],
    /// See [`ImageData::atoms`].
    pub atoms: &'static str,
    /// See [`ImageData::clauses`].
    pub clauses: &'static [u8],
    /// See [`ImageData::declarations`].
    pub declarations: &'static [&'static str],
    /// Whether the code was built without optimization, and so has large native frames.
    pub debug: bool,
}

/// The data of an [`Image`], as the emitter makes it.
pub struct ImageData {
    /// The text of each atom, run together.
    pub atoms: String,
    /// The source's clauses.
    pub clauses: Vec<u8>,
    /// Flags, operators, start-up goals and entries, each as the text of a term.
    pub declarations: Vec<String>,
}

impl ImageData {
    /// The data for `source`, whose `compiled` entries start at the blocks with these numbers.
    /// The atoms before `first_atom` are left out.
    pub fn new(
        source: &Source,
        packed: &Packed,
        first_atom: usize,
        compiled: &[(Entry, usize)],
    ) -> ImageData {
        let texts = &packed.atoms.texts()[first_atom..];
        let mut clauses = Vec::new();
        let mut write = |number: usize| write_number(&mut clauses, number as u64);
        write(texts.len());
        texts.iter().for_each(|text| write(text.len()));
        for PackedPredicate { functor, origin, cells, lengths } in &packed.predicates {
            let header =
                [functor.name().address(), functor.arity(), *origin as usize, lengths.len()];
            let numbers = header
                .into_iter()
                .map(|number| number as u64)
                .chain(lengths.iter().map(|&length| length.into()));
            let halves = cells.iter().flat_map(|cell| [cell.key().into(), cell.address() as u64]);
            numbers.chain(halves).for_each(|number| write_number(&mut clauses, number));
        }
        let declarations = declarations(source, compiled).iter().map(Term::to_string).collect();
        ImageData { atoms: texts.iter().map(|text| text.as_str()).collect(), clauses, declarations }
    }
}

fn declarations(source: &Source, compiled: &[(Entry, usize)]) -> Vec<Term> {
    let syntax = &source.syntax;
    let mut terms =
        vec![Term::compound("double_quotes", [Term::atom(syntax.double_quotes.name())])];
    terms.extend(syntax.is_swi().then(|| Term::atom("swi")));
    terms.extend(source.namespaces.facts());
    terms.extend(source.contract.facts());
    terms.extend(syntax.quotes.then(|| Term::atom("quotes")));
    terms.extend(
        source.occurs_check.map(|on| Term::compound("occurs_check", [Term::Int(on.into())])),
    );
    terms.extend(syntax.operators.changes().into_iter().map(|(priority, specifier, name)| {
        Term::compound(
            "op",
            [Term::Int(priority.into()), Term::atom(specifier.name()), Term::Atom(name)],
        )
    }));
    terms.extend(source.startup.iter().map(|goal| Term::compound("startup", [goal.clone()])));
    terms.extend(
        source.entries.iter().map(|entry| Term::compound("entry", [EntryCheck::describe(entry)])),
    );
    terms.extend(compiled.iter().map(|(entry, block)| {
        Term::compound("compiled", [EntryCheck::describe(entry), Term::Int(*block as i64)])
    }));
    terms
}

fn write_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read_number(bytes: &mut &[u8]) -> usize {
    let (mut number, mut shift) = (0, 0);
    while let Some(&byte) = bytes.split_off_first() {
        number |= usize::from(byte & 0x7f) << shift;
        shift += 7;
        if byte < 0x80 {
            break;
        }
    }
    number
}

impl Image {
    /// Whether the program has goals to run before its first query.
    pub(crate) fn has_startup(&self) -> bool {
        self.declarations.iter().any(|text| text.starts_with("startup("))
    }

    /// Appends its atoms to the table, and gives its predicates.
    fn unpack(&self, atoms: &mut AtomTable) -> Vec<PackedPredicate> {
        let (bytes, mut texts) = (&mut { self.clauses }, self.atoms);
        for _ in 0..read_number(bytes) {
            let (text, rest) = texts.split_at(read_number(bytes));
            atoms.append(text.into());
            texts = rest;
        }
        let mut predicates = Vec::new();
        while !bytes.is_empty() {
            let [name, arity, origin, count] = std::array::from_fn(|_| read_number(bytes));
            let lengths: Vec<u32> = (0..count).map(|_| read_number(bytes) as u32).collect();
            let cells = (0..lengths.iter().sum::<u32>())
                .map(|_| Cell::new(read_number(bytes) as u32, read_number(bytes)));
            let functor = Functor::new(Cell::atom(name), arity);
            predicates.push(PackedPredicate {
                functor,
                origin: [Origin::System, Origin::Pinned, Origin::Static, Origin::Dynamic][origin],
                cells: cells.collect(),
                lengths,
            });
        }
        predicates
    }
}

impl Store {
    /// The program that `image` holds, with the standard library read from its text.
    pub fn from_image(image: &Image) -> Store {
        let mut packed = Packed::empty(AtomTable::known());
        let own = image.unpack(&mut packed.atoms);
        packed.add_library();
        packed.predicates.extend(own);
        Store::link(packed, &[image])
    }

    /// The program that `image` holds, which was compiled against this image of the library.
    pub fn from_images(library: &Image, image: &Image) -> Store {
        let mut packed = Packed::empty(AtomTable::known());
        for part in [library, image] {
            packed.predicates.extend(part.unpack(&mut packed.atoms));
        }
        let mut store = Store::link(packed, &[library, image]);
        // The library's entries add to those that a program declares, and restrict no other program.
        if !image.declarations.iter().any(|text| text.starts_with("entry(")) {
            store.declared.clear();
        }
        store
    }

    fn link(packed: Packed, images: &[&Image]) -> Store {
        let mut store = Store::unpack(packed);
        let blocks = images.iter().flat_map(|image| image.blocks);
        store.blocks = RUNTIME_BLOCKS.iter().chain(blocks).copied().collect();
        store.slice = if images.iter().any(|image| image.debug) { 4 } else { 96 };
        let syntax = Syntax { double_quotes: DoubleQuotes::String, ..Syntax::default() };
        for text in images.iter().flat_map(|image| image.declarations) {
            let applied = syntax.parse(text).ok().and_then(|read| store.apply(&read.term));
            applied.expect("the emitter wrote this declaration");
        }
        store.garbage = super::update::Garbage::after(&store);
        store
    }

    fn apply(&mut self, declaration: &Term) -> Option<()> {
        match declaration.functor()? {
            ("double_quotes", [name]) => {
                self.syntax.double_quotes = DoubleQuotes::from_name(name.as_atom()?)?
            }
            ("swi", []) => self.set_syntax(Syntax { dialect: Dialect::Swi, ..self.syntax.clone() }),
            ("quotes", []) => self.syntax.quotes = true,
            ("occurs_check", [Term::Int(on)]) => self.occurs_check = Some(*on == 1),
            ("op", [Term::Int(priority), specifier, Term::Atom(name)]) => {
                let specifier = Specifier::from_name(specifier.as_atom()?)?;
                self.syntax.operators.define(*priority as u16, specifier, name.clone()).ok()?;
            }
            ("startup", [goal]) => self.startup.push(goal.clone()),
            ("entry", [entry]) => {
                let declared = EntryCheck::new(entry, &mut self.atoms)?;
                self.declared.push(declared);
            }
            ("compiled", [entry, Term::Int(block)]) => {
                let (functor, check) = EntryCheck::new(entry, &mut self.atoms)?;
                let (id, label) = (self.find(functor)?, Label::of(*block as usize));
                let procedure = &mut self.procedures[id as usize];
                if check.is_general() {
                    procedure.definition = Definition::Compiled(label);
                } else {
                    procedure.entries.push(CompiledEntry { check, label });
                }
            }
            _ => {
                return self
                    .contract
                    .restore(declaration)
                    .or_else(|| self.namespaces.restore(declaration));
            }
        }
        Some(())
    }
}
