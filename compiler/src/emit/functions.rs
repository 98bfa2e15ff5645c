//! Whole Rust functions: entries, versions, and the continuations that they are cut into.

use std::collections::BTreeSet;

use demolog_runtime::source::Clause;
use demolog_runtime::syntax::{Operators, WriteOptions};
use demolog_runtime::term::Term;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::environment::{Environment, Value};
use super::search::rust_type;
use super::sequence::{Context, Exit, Style, needed, tuple};
use crate::analysis::{Mode, Op, Summary, VersionId};
use crate::ir::Var;

const CLAUSES_SHOWN: usize = 12;
const CHARACTERS_SHOWN: usize = 400;

/// The rest of a clause, as a function of its own.
pub(super) struct Continuation {
    name: Ident,
    start: Start,
    parameters: Vec<Ident>,
    environment: Environment,
    ops: Vec<Op>,
    style: Style,
    exit: Exit,
}

/// How control reaches a continuation.
#[derive(Clone, Copy)]
pub(super) enum Start {
    /// Only from its frame, and perhaps with goals to wake first.
    Resumed { wake: bool },
    /// By a call with its variables.
    Shared,
}

/// How a plain function delivers its results.
#[derive(Clone)]
pub(super) struct Results {
    /// Its inputs, which a last call of itself reassigns.
    pub(super) parameters: Vec<Ident>,
    /// A search function's closure.
    pub(super) then: Option<Ident>,
    outputs: Vec<Output>,
}

#[derive(Clone)]
struct Output {
    variable: Var,
    is_int: bool,
    /// If the loop builds it piece by piece: the variable that will hold the whole, and the one
    /// for the part that is still missing.
    hole: Option<[Ident; 2]>,
}

impl Results {
    pub(super) fn variables(&self) -> impl Iterator<Item = Var> {
        self.outputs.iter().filter(|output| output.hole.is_none()).map(|output| output.variable)
    }

    /// A search function's closure, and what it takes, if those are variables as they stand.
    pub(super) fn closure(&self) -> Option<(&Ident, Vec<(Var, bool)>)> {
        let taken = self
            .outputs
            .iter()
            .map(|output| output.hole.is_none().then_some((output.variable, output.is_int)));
        Some((self.then.as_ref()?, taken.collect::<Option<_>>()?))
    }

    pub(super) fn holes(&self) -> impl Iterator<Item = (Var, &Ident)> {
        self.outputs.iter().filter_map(|output| Some((output.variable, &output.hole.as_ref()?[1])))
    }
}

/// Visits each last call, with the steps that come before it.
fn last_calls<'o>(
    ops: impl IntoIterator<Item = &'o Op>,
    before: &mut Vec<&'o Op>,
    visit: &mut impl FnMut(&Op, &[&Op]),
) {
    let depth = before.len();
    before.extend(ops);
    match before[depth..].last().copied() {
        Some(Op::Choice(choice)) => {
            before.pop();
            let count = choice.alternatives.len();
            // Only the last alternative's guard is never undone.
            let can_end = choice.alternatives.iter().enumerate().filter(|(at, alternative)| {
                alternative.rivals == 0 && (!alternative.body.is_empty() || at + 1 == count)
            });
            can_end.for_each(|(_, alternative)| last_calls(alternative.ops(), before, visit));
        }
        Some(call @ Op::Call { .. }) => visit(call, &before[..before.len() - 1]),
        _ => {}
    }
    before.truncate(depth);
}

/// Clauses as the lines of a doc comment, which nothing in them can end or reorder.
fn documentation(title: &str, clauses: &[Clause]) -> Vec<String> {
    let show = |clause: &Clause| {
        let whole = match clause.body.as_atom() {
            Some("true") => clause.head.clone(),
            _ => Term::compound(":-", [clause.head.clone(), clause.body.clone()]),
        };
        let options =
            WriteOptions { names: &clause.names, spacious: true, ..WriteOptions::writeq() };
        format!("{}.", options.text(&whole, &Operators::default()))
    };
    let more = (clauses.len() > CLAUSES_SHOWN)
        .then(|| format!("% and {} more", clauses.len() - CLAUSES_SHOWN));
    let lines = [format!("% {title}")]
        .into_iter()
        .chain(clauses.iter().take(CLAUSES_SHOWN).map(show))
        .chain(more);
    let printable = |line: String| -> String {
        let escape = |c: char| {
            if c == ' ' || (c.is_ascii_graphic() && c != '`') {
                c.to_string()
            } else {
                c.escape_unicode().to_string()
            }
        };
        line.chars().take(CHARACTERS_SHOWN).map(escape).collect()
    };
    ["```text".to_owned()]
        .into_iter()
        .chain(lines.map(printable))
        .chain(["```".to_owned()])
        .map(|line| format!(" {line}"))
        .collect()
}

impl Emitter<'_> {
    /// Writes an entry, and gives its block's number.
    pub(super) fn entry(&mut self, entry: usize) -> usize {
        let ((modes, ops), indicator) =
            (&self.analysis.entries[entry], self.program.entries[entry].0.indicator());
        let name = self.symbols.function(&format!("{}_{}_entry", indicator.name, indicator.arity));
        (self.current, self.stem, self.locals) = (None, name.to_string(), 0);
        self.register(&name);
        let block = self.blocks.len() - 1;
        let (parameters, environment) = self.machine_parameters(modes);
        let positions = (0..modes.len()).map(Literal::usize_unsuffixed);
        // The runtime has the entry's table under the same name, and must not come back here.
        let body = match &ops[..] {
            [Op::CallDynamic { goal, .. }] if goal.indicator().as_ref() == Some(&indicator) => {
                let (name, arity) = (
                    self.symbols.atom(&indicator.name),
                    Literal::usize_unsuffixed(indicator.arity),
                );
                quote!(m.interpret(Functor::new(#name, #arity)))
            }
            _ => self.sequence(ops, environment, &Context::new(Style::Machine), &Exit::Proceed),
        };
        self.functions.push(quote! {
            fn #name(m: &mut Machine<'_>) -> Label {
                #(let #parameters = m.arg(#positions);)*
                #body
            }
        });
        self.finish_continuations();
        block
    }

    pub(super) fn version(&mut self, id: VersionId) {
        let version = &self.analysis.versions[id];
        let (name, ops) = (self.names[id].clone(), version.body.as_deref().unwrap_or_default());
        (self.current, self.stem, self.locals) = (Some(id), name.to_string(), 0);
        let docs = documentation(
            &version.signature(self.program),
            &self.program.predicates[version.predicate].clauses,
        );
        let mut attributes = quote!(#(#[doc = #docs])*);
        if self.plain_names[id].is_some() {
            let plain = self.plain_function(id, ops);
            self.functions.push(quote!(#attributes #plain));
            if version.summary.is_total() {
                return;
            }
            attributes = quote!(#[inline(never)]);
        }
        let (parameters, environment) = self.machine_parameters(&version.modes);
        let (place, again) =
            (self.functions.len(), self.resumption(&name, parameters.len(), false));
        let body = self.sequence(ops, environment, &Context::new(Style::Machine), &Exit::Proceed);
        let function = quote! {
            #attributes
            fn #name(m: &mut Machine<'_>, #(#parameters: Cell),*) -> Label {
                if m.tick() { return m.interrupt(#again, [#(#parameters),*]); }
                #body
            }
        };
        self.functions.insert(place, function);
        self.finish_continuations();
    }

    fn machine_parameters(&mut self, modes: &[Mode]) -> (Vec<Ident>, Environment) {
        let parameters: Vec<Ident> = modes.iter().map(|_| self.local("x")).collect();
        let value = |(name, mode): (&Ident, &Mode)| match mode {
            Mode::Free => Value::Unbound { name: name.clone(), young: false, private: true },
            _ => Value::Cell(name.clone()),
        };
        let values = (0..).zip(parameters.iter().zip(modes).map(value)).collect();
        (parameters, Environment { values, owed: Vec::new() })
    }

    /// The position of each of a plain function's results, and whether it is an `i64`.
    pub(super) fn result_types(&self, id: VersionId) -> Vec<(Var, bool)> {
        let version = &self.analysis.versions[id];
        let is_int = |position: Var| {
            version.summary.exit.as_ref().is_some_and(|exit| exit[position as usize] == Mode::Int)
        };
        (0..)
            .zip(&version.modes)
            .filter(|(_, mode)| **mode == Mode::Free)
            .map(|(position, _)| (position, is_int(position)))
            .collect()
    }

    fn plain_function(&mut self, id: VersionId, ops: &[Op]) -> TokenStream {
        let version = &self.analysis.versions[id];
        let mut environment = Environment::default();
        let (mut parameters, mut types) = (Vec::new(), Vec::new());
        for (variable, &mode) in (0..).zip(&version.modes).filter(|(_, mode)| **mode != Mode::Free)
        {
            let (name, value) = self.typed_local(mode == Mode::Int);
            environment.values.insert(variable, value);
            parameters.push(name);
            types.push(rust_type(mode == Mode::Int));
        }

        // A result needs a hole unless each turn of the loop passes it on untouched.
        let (mut turns, mut touched) = (0, Vec::new());
        last_calls(ops, &mut Vec::new(), &mut |call, before| {
            if let Op::Call { version, arguments, .. } = call
                && *version == id
            {
                turns += 1;
                before.iter().for_each(|op| op.add_variables(&mut touched));
                touched.extend(
                    (0..)
                        .zip(arguments)
                        .filter(|&(position, argument)| *argument != Term::Var(position))
                        .map(|(position, _)| position),
                );
            }
        });
        let mut setup = TokenStream::new();
        let mut outputs = Vec::new();
        for (variable, is_int) in self.result_types(id) {
            let hole =
                touched.contains(&variable).then(|| [self.local("whole"), self.local("hole")]);
            if let Some([whole, name]) = &hole {
                setup.extend(quote!(let #whole = m.new_var(); let mut #name = #whole;));
                environment.values.insert(
                    variable,
                    Value::Unbound { name: name.clone(), young: true, private: true },
                );
            }
            outputs.push(Output { variable, is_int, hole });
        }

        let result_types: Vec<_> = outputs.iter().map(|output| rust_type(output.is_int)).collect();
        let then = version.summary.searches.then(|| self.local("then"));
        let (closure, returned) = match &then {
            Some(then) => (
                quote!(#then: &dyn Fn(&mut Machine<'_>, #(#result_types),*) -> Option<bool>),
                quote!(bool),
            ),
            None => (quote!(), tuple(&result_types)),
        };
        self.descends = false;
        let exit = Exit::Return(Results { parameters: parameters.clone(), then, outputs });
        let mut body = self.sequence(ops, environment, &Context::new(Style::Plain), &exit);
        let is_deep = version.summary.searches
            || (self.descends && version.summary.height == Summary::UNBOUNDED);
        let check = is_deep.then(|| quote!(m.descend()?;));
        let mutable = (turns > 0).then(|| quote!(mut));
        if turns > 0 {
            body = quote!('turn: loop { #body });
        }
        let name = &self.plain_names[id];
        quote! {
            fn #name(m: &mut Machine<'_>, #(#mutable #parameters: #types,)* #closure) -> Option<#returned> {
                #check
                #setup
                #body
            }
        }
    }

    /// What a plain function returns.
    pub(super) fn results(
        &mut self,
        results: &Results,
        environment: &mut Environment,
        code: &mut TokenStream,
    ) -> Vec<TokenStream> {
        let values = results.outputs.iter().map(|output| match &output.hole {
            Some([whole, _]) if output.is_int => quote!(m.known_int(#whole)),
            Some([whole, _]) => quote!(m.at(#whole.address())),
            None => self.typed(output.variable, output.is_int, environment, code),
        });
        values.collect()
    }

    /// Plans a function that runs `ops`. Gives its name and the variables that it takes: those
    /// that it needs and that have a value in `environment`.
    pub(super) fn continuation(
        &mut self,
        ops: &[Op],
        environment: &Environment,
        style: Style,
        exit: &Exit,
        start: Start,
    ) -> (Ident, Vec<Var>) {
        let variables: Vec<Var> = needed(ops, exit)
            .into_iter()
            .filter(|variable| environment.values.contains_key(variable))
            .collect();
        let (parameters, environment) = self.renamed(&variables, environment);
        let name = self.helper("then");
        self.waiting.push_back(Continuation {
            name: name.clone(),
            start,
            parameters,
            environment,
            ops: ops.to_vec(),
            style,
            exit: exit.clone(),
        });
        (name, variables)
    }

    /// Plans a function that runs `ops` after any way through steps that mention these variables.
    pub(super) fn join(
        &mut self,
        mentioned: &BTreeSet<Var>,
        ops: &[Op],
        before: &Environment,
        style: Style,
        exit: &Exit,
    ) -> Exit {
        if ops.is_empty() {
            return exit.clone();
        }
        let mut after = before.clone();
        after.forget_privacy(mentioned);
        for &variable in mentioned {
            after.values.entry(variable).or_insert_with(|| Value::Cell(self.local("x")));
        }
        let (name, variables) = self.continuation(ops, &after, style, exit, Start::Shared);
        Exit::Jump(name, variables)
    }

    /// Parameters for these variables in another function, and its environment.
    pub(super) fn renamed(
        &mut self,
        variables: &[Var],
        environment: &Environment,
    ) -> (Vec<Ident>, Environment) {
        let parameters: Vec<Ident> = variables.iter().map(|_| self.local("x")).collect();
        let values = variables.iter().zip(&parameters).map(|(variable, name)| {
            match environment.values.get(variable) {
                Some(Value::Unbound { private: true, .. }) => {
                    (*variable, Value::Unbound { name: name.clone(), young: false, private: true })
                }
                _ => (*variable, Value::Cell(name.clone())),
            }
        });
        let environment = Environment { values: values.collect(), owed: Vec::new() };
        (parameters, environment)
    }

    /// Writes a block that pops a frame and calls `function` on its cells, and gives its label.
    pub(super) fn resumption(&mut self, function: &Ident, count: usize, wake: bool) -> TokenStream {
        let name = self.symbols.function(&format!("{function}_resume"));
        let cells: Vec<Ident> = (0..count).map(|_| self.local("x")).collect();
        self.functions.push(resumed(&name, &cells, wake, &quote!(#function(m, #(#cells),*))));
        self.register(&name)
    }

    fn finish_continuations(&mut self) {
        while let Some(Continuation { name, start, parameters, environment, ops, style, exit }) =
            self.waiting.pop_front()
        {
            let body = self.sequence(&ops, environment, &Context::new(style), &exit);
            self.functions.push(match start {
                Start::Resumed { wake } => resumed(&name, &parameters, wake, &body),
                Start::Shared => quote!(#[inline] fn #name(m: &mut Machine<'_>, #(#parameters: Cell),*) -> Label { #body }),
            });
        }
    }
}

fn resumed(name: &Ident, cells: &[Ident], wake: bool, body: &TokenStream) -> TokenStream {
    let wake = wake.then(|| {
        quote!(if m.has_woken() {
            return Label::POLL;
        })
    });
    quote! {
        fn #name(m: &mut Machine<'_>) -> Label {
            #wake
            let [#(#cells),*] = m.pop_frame();
            #body
        }
    }
}
