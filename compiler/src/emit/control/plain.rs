//! Plain functions: their parameters, their results, and their last calls of themselves.
//!
//! Such a call is a turn of a loop. A result that is built around the call's own result is then
//! built from the outside in, through a *hole* that each turn fills.

use demolog_runtime::term::Term;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::search::rust_type;
use crate::analysis::{Mode, Op, Summary, Version, VersionId};
use crate::emit::context::{Context, Exit, Output, Results, Style};
use crate::emit::draft::{Draft, Value, tuple};
use crate::emit::emitter::{Emitter, Form};
use crate::ir::Var;

/// A version's last calls of itself.
#[derive(Default)]
struct Turns {
    any: bool,
    /// Whether one comes after a search, and so lies in a closure.
    enclosed: bool,
    /// The variables that one does not pass on untouched.
    touched: Vec<Var>,
}

impl Turns {
    fn of(id: VersionId, ops: &[Op], versions: &[Version]) -> Turns {
        let mut turns = Turns::default();
        last_calls(ops, &mut Vec::new(), &mut |call, before| {
            if let Op::Call { version, arguments, .. } = call
                && *version == id
            {
                turns.any = true;
                turns.enclosed |= before.iter().any(|op| op.searches(versions));
                before.iter().for_each(|op| op.add_variables(&mut turns.touched));
                let moved =
                    (0..).zip(arguments).filter(|&(at, argument)| *argument != Term::Var(at));
                turns.touched.extend(moved.map(|(position, _)| position));
            }
        });
        turns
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
                alternative.native_rivals() == 0
                    && (!alternative.body.is_empty() || at + 1 == count)
            });
            can_end.for_each(|(_, alternative)| last_calls(alternative.ops(), before, visit));
        }
        Some(call @ Op::Call { .. }) => visit(call, &before[..before.len() - 1]),
        _ => {}
    }
    before.truncate(depth);
}

impl Emitter<'_> {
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

    pub(super) fn plain_function(&mut self, id: VersionId, ops: &[Op]) -> TokenStream {
        let version = &self.analysis.versions[id];
        let (parameters, types, mut draft) = self.plain_parameters(&version.modes);
        let turns = Turns::of(id, ops, &self.analysis.versions);
        let results = self.plan_results(id, parameters.clone(), &turns, &mut draft);
        let (wholes, holes): (Vec<_>, Vec<_>) =
            results.holes().map(|(_, [whole, hole])| (whole.clone(), hole.clone())).unzip();

        let result_types: Vec<_> =
            results.outputs.iter().map(|output| rust_type(output.is_int)).collect();
        let (then, reentry) = (results.then.clone(), results.reentry.clone());
        let (closure, returned) = match &then {
            Some(then) => (
                quote!(#then: &dyn Fn(&mut Machine<'_>, #(#result_types),*) -> Option<bool>),
                quote!(bool),
            ),
            None => (quote!(), tuple(&result_types)),
        };

        self.descends = false;
        let mut body =
            self.sequence(ops, draft, &Context::new(Style::Plain), &Exit::Return(results));
        let is_deep = version.summary.searches
            || (self.descends && version.summary.height == Summary::UNBOUNDED);
        let check = is_deep.then(|| quote!(m.descend()?;));
        let mutable = turns.any.then(|| quote!(mut));
        if turns.any {
            body = quote!('turn: loop { #body });
        }

        let name = self.function_of(id, Form::Native);
        let inputs = quote!(m: &mut Machine<'_>, #(#mutable #parameters: #types,)*);
        match reentry {
            None => quote! {
                pub fn #name(#inputs #closure) -> Option<#returned> {
                    #check
                    #(let #wholes = m.new_var(); let mut #holes = #wholes;)*
                    #body
                }
            },
            Some(reentry) => quote! {
                pub fn #name(#inputs #closure) -> Option<#returned> {
                    #(let #wholes = m.new_var();)*
                    #reentry(m, #(#parameters,)* #(#wholes, #wholes,)* #then)
                }

                fn #reentry(#inputs #(#wholes: Cell, mut #holes: Cell,)* #closure) -> Option<#returned> {
                    #check
                    #body
                }
            },
        }
    }

    /// The names and the types of a plain function's inputs, and a draft that knows them.
    fn plain_parameters(&mut self, modes: &[Mode]) -> (Vec<Ident>, Vec<TokenStream>, Draft) {
        let mut draft = Draft::default();
        let (mut names, mut types) = (Vec::new(), Vec::new());
        for (variable, &mode) in (0..).zip(modes).filter(|(_, mode)| **mode != Mode::Free) {
            let (name, value) = self.typed_local(variable, mode == Mode::Int);
            draft.values.insert(variable, value);
            names.push(name);
            types.push(rust_type(mode == Mode::Int));
        }
        (names, types, draft)
    }

    /// A result needs a hole unless each turn of the loop passes it on untouched.
    fn plan_results(
        &mut self,
        id: VersionId,
        parameters: Vec<Ident>,
        turns: &Turns,
        draft: &mut Draft,
    ) -> Results {
        let mut outputs = Vec::new();
        for (variable, is_int) in self.result_types(id) {
            let hole = turns
                .touched
                .contains(&variable)
                .then(|| [self.local("whole"), self.local("hole")]);
            if let Some([_, name]) = &hole {
                // A closure may hand on a hole that is older than its search.
                let hole =
                    Value::Unbound { name: name.clone(), young: !turns.enclosed, private: true };
                draft.values.insert(variable, hole);
            }
            outputs.push(Output { variable, is_int, hole });
        }
        let then = self.analysis.versions[id].summary.searches.then(|| self.local("then"));
        let reenters =
            turns.enclosed && then.is_some() && outputs.iter().any(|output| output.hole.is_some());
        Results { parameters, then, outputs, reentry: reenters.then(|| self.helper("into")) }
    }

    /// What a plain function returns.
    pub(super) fn results(&mut self, results: &Results, draft: &mut Draft) -> Vec<TokenStream> {
        let values = results.outputs.iter().map(|output| match &output.hole {
            Some([whole, _]) if output.is_int => {
                let name = self.local("n");
                draft.write(quote!(let #name = m.known_int(#whole);));
                quote!(#name)
            }
            Some([whole, _]) => quote!(m.at(#whole.address())),
            None => self.typed(output.variable, output.is_int, draft),
        });
        values.collect()
    }

    /// Writes a plain function's last call of itself, unless it must be an ordinary call. Tells
    /// whether it has.
    pub(super) fn turn(
        &mut self,
        results: &Results,
        arguments: &[Term],
        draft: &mut Draft,
        context: &Context,
    ) -> bool {
        let loops = context.can_turn && context.on_failure.is_none();
        let is_passed_on = |variable: Var| {
            arguments[variable as usize] == Term::Var(variable)
                && !draft.values.contains_key(&variable)
        };
        let reentry = results.reentry.as_ref().filter(|_| results.variables().all(is_passed_on));
        if context.in_guard || !loops && reentry.is_none() {
            return false;
        }
        self.pay(draft);
        let version = self.current.expect("a plain function is a version");
        let mut values = self.plain_arguments(version, arguments, draft);
        let mut targets = results.parameters.clone();
        for (position, [whole, hole]) in results.holes() {
            values.extend((!loops).then(|| quote!(#whole)));
            values.push(self.term(&arguments[position as usize], draft));
            targets.push(hole.clone());
        }
        if loops {
            let (targets, values) = (tuple(&targets), tuple(&values));
            draft.write(quote! {
                #targets = #values;
                m.turn()?;
                continue 'turn;
            });
        } else {
            (self.trails, self.descends) = (true, true);
            let then = &results.then;
            draft.write(context.conclude(&quote!(#reentry(m, #(#values,)* #then))));
        }
        true
    }
}
