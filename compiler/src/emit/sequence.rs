//! Writing a conjunction of steps, and where it goes on success and on failure.

use std::collections::BTreeSet;

use demolog_runtime::term::Term;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::Lifetime;

use super::Emitter;
use super::draft::{Draft, Value};
use super::functions::Start;
use super::unify::Matching;
use crate::analysis::Op;
use crate::ir::Var;

/// How code runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// On the trampoline.
    Machine,
    /// On the trampoline, after a plain function has given up: no other is tried.
    Fallback,
    /// As part of a plain function, or of a guard that is run like one.
    Plain,
}

#[derive(Clone)]
pub(super) struct Context {
    pub(super) style: Style,
    /// The Rust block to leave on failure. Without one, the whole function fails.
    pub(super) on_failure: Option<Lifetime>,
    /// Whether this is a guard, in which bindings of results can wait.
    pub(super) in_guard: bool,
    /// Whether this is a plain function's own body, and no closure in it.
    pub(super) can_turn: bool,
    /// In a search, the sets of alternatives that failure would go on with.
    pub(super) waiting: Vec<TokenStream>,
}

/// Where a conjunction goes when it has succeeded.
#[derive(Clone)]
pub(super) enum Exit {
    /// To the continuation in the newest frame.
    Proceed,
    /// Out of a plain function.
    Return(super::plain::Results),
    /// Out of a Rust block, with these variables, each as an `i64` or as a `Cell`.
    Break(Lifetime, Vec<(Var, bool)>),
    /// To a function of these variables.
    Jump(Ident, Vec<Var>),
    /// To a search's closure, with these variables, each as an `i64` or as a `Cell`.
    Yield(Ident, Vec<(Var, bool)>),
    /// Out of a search, which leaves these variables in a slot, unless it has solutions to skip.
    Found { slot: Ident, variables: Vec<Var>, skip: Option<Ident> },
}

impl Exit {
    /// The closure that it calls, and with what, if that is all that it does.
    pub(super) fn closure(&self) -> Option<(&Ident, Vec<(Var, bool)>)> {
        match self {
            Exit::Yield(closure, variables) => Some((closure, variables.clone())),
            Exit::Return(results) => results.closure(),
            _ => None,
        }
    }
}

/// One value as it is, and any other number of them as a tuple.
pub(super) fn tuple(items: &[impl ToTokens]) -> TokenStream {
    match items {
        [only] => quote!(#only),
        _ => quote!((#(#items),*)),
    }
}

impl Context {
    pub(super) fn new(style: Style) -> Context {
        Context { style, on_failure: None, in_guard: false, can_turn: true, waiting: Vec::new() }
    }

    /// A statement that fails.
    pub(super) fn fail(&self) -> TokenStream {
        match (&self.on_failure, self.style) {
            (Some(block), _) => quote!(break #block;),
            (None, Style::Plain) => quote!(return None;),
            (None, _) => quote!(return m.fail();),
        }
    }

    /// In a search, statements that end with `outcome` if it stops, and otherwise fail.
    pub(super) fn conclude(&self, outcome: &TokenStream) -> TokenStream {
        let (fail, waiting) = (self.fail(), &self.waiting);
        match self.on_failure {
            None => quote!(return #outcome;),
            Some(_) => {
                quote!(if let Some(more) = #outcome { return Some(more #(|| #waiting != 0)*); } #fail)
            }
        }
    }

    /// A statement that fails unless the condition holds.
    pub(super) fn require(&self, condition: &TokenStream) -> TokenStream {
        let fail = self.fail();
        quote!(if !#condition { #fail })
    }

    /// An expression for the value of a `Flow`, which otherwise fails or raises.
    pub(super) fn unwrap(&self, flow: &TokenStream) -> TokenStream {
        let fail = self.fail();
        match (self.style, &self.on_failure) {
            // Raising has disturbed the machine, so the failure will not be believed.
            (Style::Plain, _) => quote!(match #flow { Ok(value) => value, Err(_) => { #fail } }),
            (_, None) => {
                quote!(match #flow { Ok(value) => value, Err(stop) => return m.stop(stop) })
            }
            _ => {
                quote!(match #flow { Ok(value) => value, Err(Stop::Fail) => { #fail } Err(Stop::Raise) => return Label::THROW })
            }
        }
    }
}

/// The variables that `ops`, and what follows them, mention.
pub(super) fn needed<'o>(ops: impl IntoIterator<Item = &'o Op>, exit: &Exit) -> BTreeSet<Var> {
    let mut variables: BTreeSet<Var> = match exit {
        Exit::Proceed => BTreeSet::new(),
        Exit::Return(results) => results.variables().collect(),
        Exit::Break(_, variables) | Exit::Yield(_, variables) => {
            variables.iter().map(|&(variable, _)| variable).collect()
        }
        Exit::Jump(_, variables) | Exit::Found { variables, .. } => {
            variables.iter().copied().collect()
        }
    };
    ops.into_iter().for_each(|op| op.add_variables(&mut variables));
    variables
}

impl Emitter<'_> {
    /// The draft's statements, and then those that run `ops` and leave.
    pub(super) fn sequence(
        &mut self,
        ops: &[Op],
        mut draft: Draft,
        context: &Context,
        exit: &Exit,
    ) -> TokenStream {
        if self.steps(ops, &mut draft, context, exit) {
            self.leave(exit, &mut draft, context);
        }
        draft.code
    }

    /// Writes `ops`, and tells whether control comes out at their end. If it does not, the code
    /// has failed or has reached `exit` by other ways.
    pub(super) fn steps(
        &mut self,
        ops: &[Op],
        draft: &mut Draft,
        context: &Context,
        exit: &Exit,
    ) -> bool {
        for (position, op) in ops.iter().enumerate() {
            if let Some(length) = self.worthwhile_search(&ops[position..], context.style) {
                let (search, rest) = ops[position..].split_at(length);
                self.restartable_search(search, rest, draft, exit);
                return false;
            }
            let rest = &ops[position + 1..];
            match op {
                Op::Assign(variable, term) => {
                    let value = self.term_value(term, draft);
                    match term {
                        Term::Var(_) => self.pass_on(*variable, value, context.in_guard, draft),
                        _ => self.assign(*variable, value, context.in_guard, draft),
                    }
                }
                Op::Match { subject, pattern, ground, modes, checked } => {
                    let mut matching = Matching {
                        context,
                        ground: *ground,
                        checked: *checked,
                        modes: modes.clone(),
                    };
                    self.match_variable(*subject, pattern, &mut matching, draft);
                }
                Op::Unify { sides, ground, checked } => {
                    let unified = self.unify_variables(*sides, *ground, *checked, draft);
                    draft.write(context.require(&unified));
                }
                Op::Function(function, inputs, outputs) => {
                    self.function(*function, inputs, outputs, draft, context)
                }
                Op::Builtin(builtin, arguments) => self.builtin(builtin, arguments, draft, context),
                Op::Cut(_) | Op::Wake if context.style == Style::Plain => {}
                Op::Cut(barrier) => {
                    let barrier = self.int(&Term::Var(*barrier), draft);
                    draft.write(quote!(m.cut(#barrier);));
                }
                Op::Fail => {
                    draft.write(context.fail());
                    return false;
                }
                Op::Wake => {
                    let (name, variables) =
                        self.continuation(rest, draft, context.style, exit, Start::Shared);
                    let (label, cells) = (
                        self.resumption(&name, variables.len(), false),
                        self.cells(&variables, draft),
                    );
                    draft.write(quote! {
                        if m.has_woken() { return m.interrupt(#label, [#(#cells),*]); }
                        return #name(m, #(#cells),*);
                    });
                    return false;
                }
                Op::Call { .. } | Op::CallDynamic { .. } => {
                    if !self.call(op, rest, draft, context, exit) {
                        return false;
                    }
                }
                Op::Choice(choice) => {
                    if !self.choice(choice, rest, draft, context, exit) {
                        return false;
                    }
                }
            }
        }
        true
    }

    pub(super) fn cells(&mut self, variables: &[Var], draft: &mut Draft) -> Vec<Ident> {
        variables.iter().map(|&variable| self.cell(variable, draft)).collect()
    }

    pub(super) fn leave(&mut self, exit: &Exit, draft: &mut Draft, context: &Context) {
        self.pay(draft);
        let statement = match exit {
            Exit::Proceed => quote!(return m.proceed();),
            Exit::Return(results) => {
                let values = self.results(results, draft);
                match &results.then {
                    Some(then) => context.conclude(&quote!(#then(m, #(#values),*))),
                    None => {
                        let values = tuple(&values);
                        quote!(return Some(#values);)
                    }
                }
            }
            Exit::Yield(closure, variables) => {
                let values: Vec<_> = variables
                    .iter()
                    .map(|&(variable, is_int)| self.typed(variable, is_int, draft))
                    .collect();
                context.conclude(&quote!(#closure(m, #(#values),*)))
            }
            Exit::Found { slot, variables, skip } => {
                let (cells, fail, waiting) =
                    (tuple(&self.cells(variables, draft)), context.fail(), &context.waiting);
                let skip = skip
                    .as_ref()
                    .map(|skip| quote!(if #skip.replace(#skip.get() - 1) > 0 { #fail }));
                quote!(#skip #slot.set(#cells); return Some(false #(|| #waiting != 0)*);)
            }
            Exit::Break(block, variables) => {
                let values: Vec<_> = variables
                    .iter()
                    .map(|&(variable, is_int)| self.typed(variable, is_int, draft))
                    .collect();
                let values = (!values.is_empty()).then(|| tuple(&values));
                quote!(break #block #values;)
            }
            Exit::Jump(function, variables) => {
                let cells = self.cells(variables, draft);
                quote!(return #function(m, #(#cells),*);)
            }
        };
        draft.write(statement);
    }

    /// A variable as an `i64` or as a `Cell`.
    pub(super) fn typed(&mut self, variable: Var, is_int: bool, draft: &mut Draft) -> TokenStream {
        let term = Term::Var(variable);
        if is_int { self.int(&term, draft) } else { self.term(&term, draft) }
    }

    /// A new local of either type.
    pub(super) fn typed_local(&mut self, is_int: bool) -> (Ident, Value) {
        let name = self.local(if is_int { "n" } else { "x" });
        (name.clone(), if is_int { Value::Int(name) } else { Value::Cell(name) })
    }
}
