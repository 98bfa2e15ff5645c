//! Rust names for atoms, structures, built-ins and functions. A user's text gives only hints for
//! them, so no atom can break the generated code.

use demolog_runtime::builtins::{Builtin, Effect};
use demolog_runtime::database::AtomTable;
use demolog_runtime::machine::cell::{LIST, structure_key};
use demolog_runtime::term::{Atom, Indicator, Term};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

const LONGEST_HINT: usize = 48;

pub(super) struct Symbols {
    atoms: AtomTable,
    atom_names: FxHashMap<Atom, Ident>,
    key_names: FxHashMap<Indicator, Ident>,
    builtin_names: FxHashMap<(&'static str, usize), Ident>,
    column_names: FxHashMap<String, Ident>,
    template_names: FxHashMap<Vec<u64>, Ident>,
    /// Each name that is taken, and how often it has been asked for.
    taken: FxHashMap<String, usize>,
    constants: Vec<TokenStream>,
    templates: Vec<TokenStream>,
}

/// What the code refers to.
pub(super) struct Definitions {
    pub(super) atoms: AtomTable,
    pub(super) constants: Vec<TokenStream>,
    /// Terms as static data, which is not for reading and so comes after the code.
    pub(super) templates: Vec<TokenStream>,
}

impl Symbols {
    /// No names yet. New atoms are numbered after these.
    pub(super) fn new(atoms: AtomTable) -> Symbols {
        Symbols {
            atoms,
            atom_names: FxHashMap::default(),
            key_names: FxHashMap::default(),
            builtin_names: FxHashMap::default(),
            column_names: FxHashMap::default(),
            template_names: FxHashMap::default(),
            taken: FxHashMap::default(),
            constants: Vec::new(),
            templates: Vec::new(),
        }
    }
}

/// Whether a built-in brings a constraint solver with it, and so is called by its place.
pub(super) fn is_large(builtin: &Builtin) -> bool {
    builtin.effect == Effect::Constraint
        || builtin.facts.constrains
        || builtin.name.starts_with("$fd_")
}

/// Lower-case ASCII words for `text`, joined by single underscores.
pub(super) fn words(text: &str) -> String {
    let spelled = |c: char| match c {
        '+' => " plus ",
        '-' => " minus ",
        '*' => " times ",
        '/' => " slash ",
        '=' => " equals ",
        '<' => " less ",
        '>' => " greater ",
        ',' => " comma ",
        ';' => " or ",
        ':' => " colon ",
        '!' => " cut ",
        '[' => " nil ",
        _ => " ",
    };
    let mut spaced = String::new();
    for c in text.chars().take(LONGEST_HINT) {
        if c.is_ascii_alphanumeric() {
            spaced.push(c.to_ascii_lowercase())
        } else {
            spaced.push_str(spelled(c))
        }
    }
    spaced.split_whitespace().collect::<Vec<_>>().join("_")
}

impl Symbols {
    pub(super) fn finish(self) -> Definitions {
        Definitions { atoms: self.atoms, constants: self.constants, templates: self.templates }
    }

    fn unique(&mut self, wanted: String, suffix: &str) -> Ident {
        let mut name = wanted.clone();
        while self.taken.contains_key(&name) {
            let asked =
                self.taken.entry(wanted.clone()).and_modify(|asked| *asked += 1).or_default();
            name = format!("{wanted}_{suffix}{asked}");
        }
        self.taken.insert(name.clone(), 1);
        format_ident!("{name}")
    }

    /// A name for a function. It holds an underscore, which no keyword or local name does.
    pub(super) fn function(&mut self, hint: &str) -> Ident {
        let (stem, tail) = hint.rsplit_once('_').unwrap_or((hint, "fn"));
        let stem = words(stem);
        let prefix = if stem.starts_with(|c: char| c.is_ascii_lowercase()) { "" } else { "p" };
        self.unique(format!("{prefix}{stem}_{tail}"), "v")
    }

    fn constant(&mut self, kind: &str, hint: &str) -> Ident {
        self.unique(format!("{kind}_{}", words(hint).to_ascii_uppercase()), "V")
    }

    pub(super) fn atom(&mut self, atom: &Atom) -> Ident {
        if let Some(name) = self.atom_names.get(atom) {
            return name.clone();
        }
        let (name, number) = (
            self.constant("ATOM", atom),
            Literal::usize_unsuffixed(self.atoms.intern(atom).address()),
        );
        self.constants.push(quote!(const #name: Cell = Cell::atom(#number);));
        self.atom_names.insert(atom.clone(), name.clone());
        name
    }

    /// The key of a structure of fewer than 255 arguments.
    pub(super) fn key(&mut self, structure: &Indicator) -> Ident {
        if structure_key(self.atoms.intern(&structure.name), structure.arity) == LIST {
            return format_ident!("LIST");
        }
        if let Some(name) = self.key_names.get(structure) {
            return name.clone();
        }
        let name = self.constant("KEY", &format!("{}_{}", structure.name, structure.arity));
        let (atom, arity) =
            (self.atom(&structure.name), Literal::usize_unsuffixed(structure.arity));
        self.constants.push(quote!(const #name: Key = cell::structure_key(#atom, #arity);));
        self.key_names.insert(structure.clone(), name.clone());
        name
    }

    pub(super) fn builtin(&mut self, builtin: &'static Builtin) -> Ident {
        if let Some(name) = self.builtin_names.get(&(builtin.name, builtin.arity)) {
            return name.clone();
        }
        let name = self.constant("BUILTIN", &format!("{}_{}", builtin.name, builtin.arity));
        let (text, arity) = (builtin.name, Literal::usize_unsuffixed(builtin.arity));
        self.constants.push(if is_large(builtin) {
            quote!(const #name: builtins::Place = builtins::place(#text, #arity);)
        } else {
            quote!(static #name: &Builtin = builtins::named(#text, #arity);)
        });
        self.builtin_names.insert((builtin.name, builtin.arity), name.clone());
        name
    }

    /// A table of constants, for the function `owner` and any other that has the same.
    pub(super) fn column(&mut self, owner: &str, cells: &[TokenStream]) -> Ident {
        let items = quote!(#(#cells),*);
        if let Some(name) = self.column_names.get(&items.to_string()) {
            return name.clone();
        }
        let (name, length) =
            (self.constant("COLUMN", owner), Literal::usize_unsuffixed(cells.len()));
        self.constants.push(quote!(static #name: [Cell; #length] = [#items];));
        self.column_names.insert(items.to_string(), name.clone());
        name
    }

    /// The constant for the label of the program's block with this number.
    pub(super) fn label(&mut self, function: &Ident, block: usize) -> Ident {
        let name = self.unique(format!("AT_{}", function.to_string().to_ascii_uppercase()), "V");
        let block = Literal::usize_unsuffixed(block);
        self.constants.push(quote!(const #name: Label = Label::of(#block);));
        name
    }

    /// Static data from which the machine builds `roots`, at consecutive addresses.
    pub(super) fn template(&mut self, roots: &[Term]) -> Ident {
        let words: Vec<u64> = self.atoms.encode(roots).into_iter().map(|cell| cell.0).collect();
        if let Some(name) = self.template_names.get(&words) {
            return name.clone();
        }
        let outermost = roots.iter().find_map(Term::functor).map_or("term", |(name, _)| name);
        let name = self.constant("TEMPLATE", outermost);
        let literals = words.iter().copied().map(Literal::u64_unsuffixed);
        self.templates.push(quote!(static #name: &[u64] = &[#(#literals),*];));
        self.template_names.insert(words, name.clone());
        name
    }

    /// Where each variable lives in the template of `term`.
    pub(super) fn first_occurrences(&mut self, term: &Term) -> Vec<(u32, usize)> {
        // Further roots that are variables refer to those places, and push them up.
        let variables = term.variables();
        let roots: Vec<Term> =
            [term.clone()].into_iter().chain(variables.iter().copied().map(Term::Var)).collect();
        let (count, block) = (variables.len(), self.atoms.encode(&roots));
        variables.into_iter().zip(block[1..].iter().map(|cell| cell.address() - count)).collect()
    }
}
