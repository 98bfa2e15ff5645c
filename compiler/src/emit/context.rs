//! Where code stands: how it runs, and where it goes on success and on failure.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::draft::Draft;
use crate::analysis::{Alternative, Op};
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

impl Style {
    /// The later alternatives that code of this style may backtrack into.
    pub(super) fn rivals(self, alternative: &Alternative) -> u64 {
        if self == Style::Plain { alternative.native_rivals() } else { alternative.rivals }
    }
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
    /// Whether one of them is known not to be empty.
    pub(super) is_sure_of_more: bool,
}

impl Context {
    pub(super) fn new(style: Style) -> Context {
        Context {
            style,
            on_failure: None,
            in_guard: false,
            can_turn: true,
            waiting: Vec::new(),
            is_sure_of_more: false,
        }
    }

    /// A statement that fails.
    pub(super) fn fail(&self) -> TokenStream {
        match (&self.on_failure, self.style) {
            (Some(block), _) => quote!(break #block;),
            (None, Style::Plain) => quote!(return None;),
            (None, _) => quote!(return m.fail();),
        }
    }

    /// Statements that leave the call to the machine.
    pub(super) fn give_up(&self) -> TokenStream {
        let fail = self.fail();
        quote!(m.give_up(); #fail)
    }

    /// A statement that follows an error. In plain code the error has disturbed the machine, so the
    /// failure will not be believed.
    pub(super) fn raise(&self) -> TokenStream {
        if self.style == Style::Plain { self.fail() } else { quote!(return Label::THROW;) }
    }

    /// In a search, statements that end with `outcome` if it stops, and otherwise fail.
    pub(super) fn conclude(&self, outcome: &TokenStream) -> TokenStream {
        let (fail, more) = (self.fail(), self.more(Some(quote!(more))));
        match self.on_failure {
            None => quote!(return #outcome;),
            Some(_) if self.is_sure_of_more => {
                quote!(if #outcome.is_some() { return Some(true); } #fail)
            }
            Some(_) => quote!(if let Some(more) = #outcome { return Some(#more); } #fail),
        }
    }

    /// In a search, whether any alternative is untried, here or `further` in.
    pub(super) fn more(&self, further: Option<TokenStream>) -> TokenStream {
        let tests: Vec<_> =
            further.into_iter().chain(self.waiting.iter().map(|set| quote!(#set != 0))).collect();
        match &tests[..] {
            _ if self.is_sure_of_more => quote!(true),
            [] => quote!(false),
            _ => quote!(#(#tests)||*),
        }
    }

    /// A statement that fails unless the condition holds.
    pub(super) fn require(&self, condition: &TokenStream) -> TokenStream {
        let fail = self.fail();
        quote!(if !#condition { #fail })
    }

    /// A statement that fails or raises if a `Flow` of nothing does.
    pub(super) fn check(&self, flow: &TokenStream) -> TokenStream {
        let fail = self.fail();
        match (self.style, &self.on_failure) {
            (Style::Plain, _) => quote!(if #flow.is_err() { #fail }),
            (_, None) => quote!(if let Err(stop) = #flow { return m.stop(stop); }),
            _ => {
                quote!(match #flow { Ok(()) => {} Err(Stop::Fail) => { #fail } Err(Stop::Raise) => return Label::THROW })
            }
        }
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

/// Where a conjunction goes when it has succeeded.
#[derive(Clone)]
pub(super) enum Exit {
    /// To the continuation in the newest frame.
    Proceed,
    /// Out of a plain function.
    Return(Results),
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

/// How a plain function delivers its results.
#[derive(Clone)]
pub(super) struct Results {
    /// Its inputs, which a last call of itself reassigns.
    pub(super) parameters: Vec<Ident>,
    /// A search function's closure.
    pub(super) then: Option<Ident>,
    pub(super) outputs: Vec<Output>,
    /// The function that takes the holes as well, for a last call from within a closure.
    pub(super) reentry: Option<Ident>,
}

#[derive(Clone)]
pub(super) struct Output {
    pub(super) variable: Var,
    pub(super) is_int: bool,
    /// If the loop builds it piece by piece: the variable that will hold the whole, and the one
    /// for the part that is still missing.
    pub(super) hole: Option<[Ident; 2]>,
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

    /// Each result that is built piece by piece, with its whole and its hole.
    pub(super) fn holes(&self) -> impl Iterator<Item = (Var, &[Ident; 2])> {
        self.outputs.iter().filter_map(|output| Some((output.variable, output.hole.as_ref()?)))
    }
}

/// The rest of a clause, as a function of its own.
pub(super) struct Continuation {
    pub(super) name: Ident,
    pub(super) start: Start,
    pub(super) parameters: Vec<Ident>,
    pub(super) draft: Draft,
    pub(super) ops: Vec<Op>,
    pub(super) style: Style,
    pub(super) exit: Exit,
}

/// How control reaches a continuation.
#[derive(Clone, Copy)]
pub(super) enum Start {
    /// Only from its frame, and perhaps with goals to wake first.
    Resumed { wake: bool },
    /// By a call with its variables.
    Shared,
}
