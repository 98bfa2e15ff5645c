//! Backtracking on the native stack.
//!
//! A *search function* calls a closure for each solution. Both give `None` to ask for the next
//! one, and `Some(more)` to stop, where `more` tells whether any alternative was left untried.

use demolog_runtime::builtins;
use demolog_runtime::term::Term;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::analysis::{Op, VersionId, filters, restartable_prefix};
use crate::emit::context::{Context, Exit, Start, Style, needed};
use crate::emit::draft::{Draft, Value, tuple};
use crate::emit::emitter::{Emitter, Form};
use crate::ir::Var;

/// How many solutions of a search are found natively, each time from the start, before the
/// trampoline takes over. Two cover a search that is asked whether its solution is the only one.
const NATIVE_SOLUTIONS: u64 = 2;
/// Stand for the count of solutions to skip, and for where it is kept. No other has these numbers.
const SKIP: Var = (1 << 30) - 1;
const COUNTER: Var = (1 << 30) - 2;

pub(super) fn rust_type(is_int: bool) -> TokenStream {
    if is_int { quote!(i64) } else { quote!(Cell) }
}

/// What a search calls for each solution.
pub(super) struct Closure {
    /// Each with whether it is an `i64`.
    parameters: Vec<(Ident, bool)>,
    body: TokenStream,
}

impl Closure {
    /// As the argument of a search function, which says what its types are.
    fn as_argument(&self) -> TokenStream {
        let (names, body) = (self.parameters.iter().map(|(name, _)| name), &self.body);
        quote!(&move |m, #(#names),*| { #body })
    }

    pub(super) fn with_types(&self) -> TokenStream {
        let (names, body) = (self.parameters.iter().map(|(name, _)| name), &self.body);
        let types = self.parameters.iter().map(|&(_, is_int)| rust_type(is_int));
        quote!(move |m: &mut Machine<'_>, #(#names: #types),*| -> Option<bool> { #body })
    }
}

impl Emitter<'_> {
    /// A closure that is given these variables, and runs `ops`.
    pub(super) fn closure(
        &mut self,
        given: &[(Var, bool)],
        ops: &[Op],
        draft: &Draft,
        exit: &Exit,
    ) -> Closure {
        let mut draft = draft.branch();
        draft.age();
        let mut parameters = Vec::new();
        for &(variable, is_int) in given {
            let (name, value) = self.typed_local(variable, is_int);
            parameters.push((name, is_int));
            self.pass_on(variable, value, false, &mut draft);
        }
        let context = Context { can_turn: false, ..Context::new(Style::Plain) };
        Closure { parameters, body: self.sequence(ops, draft, &context, exit) }
    }

    /// Calls a search function, with the rest of the clause as its closure.
    pub(super) fn search_call(
        &mut self,
        version: VersionId,
        arguments: &[Term],
        rest: &[Op],
        draft: &mut Draft,
        exit: &Exit,
    ) -> TokenStream {
        self.pay(draft);
        (self.trails, self.descends) = (true, true);
        let inputs = self.plain_arguments(version, arguments, draft);
        let results: Vec<(Var, bool)> = self
            .result_types(version)
            .into_iter()
            .map(|(position, is_int)| (arguments[position as usize].variables()[0], is_int))
            .collect();
        let is_direct = rest.is_empty()
            && results.iter().all(|(variable, _)| !draft.values.contains_key(variable));
        let then = match exit.closure().filter(|(_, wanted)| is_direct && *wanted == results) {
            Some((own, _)) => quote!(#own),
            None => self.closure(&results, rest, draft, exit).as_argument(),
        };
        let name = self.function_of(version, Form::Native);
        quote!(#name(m, #(#inputs,)* #then))
    }

    /// Reads the facts that match `goal`, with the rest of the clause as a closure.
    pub(super) fn read_facts(
        &mut self,
        goal: &Term,
        rest: &[Op],
        draft: &mut Draft,
        exit: &Exit,
    ) -> TokenStream {
        self.pay(draft);
        (self.trails, self.descends) = (true, true);
        let (functor, arguments) = (self.functor(goal), self.terms(goal.args(), draft));
        let then = self.closure(&[], rest, draft, exit).as_argument();
        quote!(m.each_fact(#functor, &[#(#arguments),*], #then))
    }

    /// Finds one solution of `ops`, after skipping some, or fails. Gives the name of whether there
    /// may be more. `later` are the variables that are needed afterwards.
    pub(super) fn first_solution(
        &mut self,
        ops: &[Op],
        skip: Option<&Ident>,
        later: &Exit,
        draft: &mut Draft,
        context: &Context,
    ) -> Ident {
        let (mentioned, later) = (needed(ops, &Exit::Proceed), needed([], later));
        let results: Vec<Var> = mentioned
            .intersection(&later)
            .copied()
            .filter(|variable| !draft.values.contains_key(variable))
            .collect();
        let (slot, more) = (self.local("found"), self.local("more"));
        let counter = skip.map(|skip| {
            let counter = self.local("skip");
            draft.write(quote!(let #counter = &Slot::new(#skip);));
            counter
        });
        let inner = draft.nested();
        let search = self
            .closure(
                &[],
                ops,
                &inner,
                &Exit::Found { slot: slot.clone(), variables: results.clone(), skip: counter },
            )
            .with_types();
        let names: Vec<Ident> = results.iter().map(|&variable| self.local_for(variable)).collect();
        let (blanks, bound, fail) =
            (tuple(&vec![quote!(Cell::small(0)); names.len()]), tuple(&names), context.fail());
        let finding = quote!(let Some(#more) = (#search)(m) else { #fail };);
        draft.write(match names.len() {
            0 => finding,
            _ => quote!(let #slot = &Slot::new(#blanks); #finding let #bound = #slot.get();),
        });
        draft.forget_privacy(&mentioned);
        draft.values.extend(results.into_iter().zip(names.into_iter().map(Value::Cell)));
        self.trails = true;
        more
    }

    /// How many of the leading `ops` are a search that is worth starting natively. Code that only
    /// runs once a native search has given up starts none.
    pub(super) fn worthwhile_search(&self, ops: &[Op], style: Style) -> Option<usize> {
        let versions = &self.analysis.versions;
        let is_fallback = style != Style::Machine
            || self.current.is_some_and(|version| !versions[version].summary.needs_machine);
        if is_fallback || !ops[0].searches(versions) {
            return None;
        }
        let length = restartable_prefix(ops, versions);
        filters(&ops[..length], versions).then_some(length)
    }

    /// Runs a search natively as far as its first solution, where the trampoline goes on with `rest`.
    /// Backtracking starts the search again, and skips the solutions that have been used.
    pub(super) fn restartable_search(
        &mut self,
        ops: &[Op],
        rest: &[Op],
        draft: &mut Draft,
        exit: &Exit,
    ) {
        self.pay(draft);
        let then = self.join(&needed(ops, &Exit::Proceed), rest, draft, Style::Machine, exit);
        let variables: Vec<Var> = needed(ops, &then)
            .into_iter()
            .filter(|variable| draft.values.contains_key(variable))
            .collect();
        let (cells, mut inner) = self.renamed(&variables, draft);
        let name = self.helper("search");
        let again = self.helper("restart");
        let skip = self.local("skip");
        let block = self.block_label("native");
        let label = self.register(&again, quote!(#again));

        let slow = self.search_on_machine(ops, &skip, &inner, &then);
        let context = Context { on_failure: Some(block.clone()), ..Context::new(Style::Plain) };
        let more = self.first_solution(ops, Some(&skip), &then, &mut inner, &context);
        let fast = std::mem::take(&mut inner.code);
        self.leave(&then, &mut inner, &Context::new(Style::Machine));
        let limit = proc_macro2::Literal::u64_unsuffixed(NATIVE_SOLUTIONS);
        self.functions.push(quote! {
            pub fn #name(m: &mut Machine<'_>, #(#cells: Cell,)* #skip: i64) -> Label {
                let mark = m.mark();
                if #skip < #limit && !m.has_coroutines() {
                    #block: {
                        #fast
                        if m.is_disturbed() { break #block; }
                        if #more { m.push_choice(#label, mark, #skip as u64 + 1, [#(#cells),*]); }
                        #inner
                    }
                    if !m.gave_up(mark) { return m.fail(); }
                }
                #slow
            }

            pub fn #again(m: &mut Machine<'_>) -> Label {
                let (skip, [#(#cells),*]) = m.backtrack();
                m.pop_choice();
                #name(m, #(#cells,)* skip as i64)
            }
        });
        let arguments = self.cells(&variables, draft);
        draft.write(quote!(return #name(m, #(#arguments,)* 0);));
    }

    /// Statements that run a search on the trampoline, and skip its first solutions.
    fn search_on_machine(&mut self, ops: &[Op], skip: &Ident, draft: &Draft, then: &Exit) -> Draft {
        let mut slow = draft.branch();
        slow.values.insert(SKIP, Value::Int(skip.clone()));
        let count =
            Op::Builtin(builtins::named("$skip", 2), vec![Term::Var(SKIP), Term::Var(COUNTER)]);
        let check = Op::Builtin(builtins::named("$skipped", 1), vec![Term::Var(COUNTER)]);
        let counted_ops: Vec<Op> =
            [count].into_iter().chain(ops.iter().cloned()).chain([check]).collect();
        let (fallback, given) =
            self.continuation(&counted_ops, &slow, Style::Fallback, then, Start::Shared);
        self.leave(&Exit::Jump(fallback, given), &mut slow, &Context::new(Style::Machine));
        slow
    }
}
