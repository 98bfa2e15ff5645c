//! Choosing among alternatives.
//!
//! A guard runs under a mark, and is undone if it fails. A choice point is made only once a guard
//! has passed and a later alternative is still possible. Where that never happens, the choice is
//! *local*: just Rust control flow. Otherwise it is a function of its own, which a block calls
//! again on backtracking with the set of alternatives that are left.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::draft::{Draft, Value};
use super::index::{groups, mask};
use super::sequence::{Context, Exit, Style, needed, tuple};
use crate::analysis::{Alternative, Choice, Op, searches};
use crate::ir::Var;

/// With more alternatives, a jump table beats a test for each.
const MOST_IN_LINE: usize = 4;
/// A nested choice with more alternatives gets a function of its own, to keep rustc quick.
const MOST_NESTED: usize = 16;

/// A choice that is a function of its own.
#[derive(Clone)]
struct Retry {
    label: TokenStream,
    cells: Vec<Ident>,
    /// Whether the choice point stays in place on backtracking, and the function is told so.
    in_place: bool,
}

/// One choice being written.
struct Choosing<'c> {
    choice: &'c Choice,
    context: &'c Context,
    exit: &'c Exit,
    retry: Option<Retry>,
    /// The names of the mark and of the set of candidates.
    mark: Ident,
    todo: Ident,
    /// The name of the set that the first index allows, if this function has it.
    first_set: Option<Ident>,
}

impl Retry {
    fn resumed(&self) -> TokenStream {
        if self.in_place { quote!(resumed) } else { quote!(false) }
    }

    /// Makes, updates or drops the choice point, so that backtracking tries `rivals`.
    fn settle(&self, todo: &Ident, rivals: u64, mark: &Ident) -> TokenStream {
        let (Retry { label, cells, .. }, resumed, rivals_mask) =
            (self, self.resumed(), mask(rivals));
        match rivals {
            0 if self.in_place => quote!(if resumed {
                m.pop_choice();
            }),
            0 => quote!(),
            _ => quote!(m.settle(#resumed, #todo & #rivals_mask, #label, #mark, [#(#cells),*]);),
        }
    }
}

impl Emitter<'_> {
    /// Whether a step may have to go on in another function.
    fn leaves_function(&self, op: &Op) -> bool {
        op.any(&|op| match op {
            Op::Call { version, .. } => !self.analysis.versions[*version].summary.is_total(),
            Op::CallDynamic { .. } | Op::Wake => true,
            Op::Choice(choice) => !choice.is_committed(),
            _ => false,
        })
    }

    /// Whether the guard may need the machine after all.
    fn is_speculative(&self, alternative: &Alternative) -> bool {
        alternative.guard.iter().any(|op| self.leaves_function(op))
    }

    /// Whether an alternative's guard is never undone and has nothing to cut.
    fn just_runs(&self, choice: &Choice, position: usize) -> bool {
        position + 1 == choice.alternatives.len()
            && !searches(&choice.alternatives[position].guard, &self.analysis.versions)
    }

    /// Writes a choice, and tells whether control comes out after it in the same Rust function.
    pub(super) fn choice(
        &mut self,
        choice: &Choice,
        rest: &[Op],
        draft: &mut Draft,
        context: &Context,
        exit: &Exit,
    ) -> bool {
        let ops = || choice.alternatives.iter().flat_map(Alternative::ops);
        let plain = context.style == Style::Plain;
        let versions = &self.analysis.versions;
        let needs_retry = |(position, alternative): (usize, &Alternative)| {
            alternative.rivals != 0
                || (self.is_speculative(alternative) && !self.just_runs(choice, position))
        };
        let is_local = plain || !choice.alternatives.iter().enumerate().any(needs_retry);
        let is_last = rest.is_empty() && !context.in_guard;
        let stays = match plain {
            true => {
                choice.is_committed()
                    && !choice
                        .alternatives
                        .iter()
                        .any(|alternative| searches(&alternative.body, versions))
            }
            false => is_local && !ops().any(|op| self.leaves_function(op)),
        };
        let (mentioned, later) = (needed(ops(), &Exit::Proceed), needed(rest, exit));
        let new =
            mentioned.intersection(&later).filter(|variable| !draft.values.contains_key(variable));
        let results: Vec<(Var, bool)> =
            new.map(|variable| (*variable, choice.integers.contains(variable))).collect();

        if !is_last && stays {
            let (names, values): (Vec<_>, Vec<_>) =
                results.iter().map(|&(_, is_int)| self.typed_local(is_int)).unzip();
            let block = self.block_label("choice");
            let inner = draft.nested();
            let body = self.local_choice(
                choice,
                inner,
                &Context { can_turn: false, ..context.clone() },
                &Exit::Break(block.clone(), results.clone()),
            );
            let binding =
                (!names.is_empty()).then(|| tuple(&names)).map(|names| quote!(let #names =));
            draft.write(quote!(#binding #block: { #body };));
            draft.forget_privacy(&mentioned);
            draft.values.extend(results.iter().map(|&(variable, _)| variable).zip(values));
            return true;
        }

        self.pay(draft);
        let exit = if plain && !is_last {
            let mut after = draft.branch();
            after.forget_privacy(&mentioned);
            let (name, closure) = (self.local("join"), self.closure(&results, rest, &after, exit));
            draft.write(quote!(let #name = &#closure;));
            Exit::Yield(name, results)
        } else {
            self.join(&mentioned, rest, draft, context.style, exit)
        };
        if is_local && (plain || choice.alternatives.len() <= MOST_NESTED) {
            draft.write(self.local_choice(choice, draft.branch(), context, &exit));
        } else {
            self.choice_function(choice, draft, context.style, &exit);
        }
        false
    }

    fn local_choice(
        &mut self,
        choice: &Choice,
        mut draft: Draft,
        context: &Context,
        exit: &Exit,
    ) -> TokenStream {
        let sets = self.allowed_sets(choice, &mut draft);
        let choosing = Choosing {
            choice,
            context,
            exit,
            retry: None,
            first_set: sets.first().cloned(),
            mark: self.local("mark"),
            todo: self.local("todo"),
        };
        if !sets.is_empty() {
            let todo = &choosing.todo;
            draft.write(quote!(let #todo: u64 = #(#sets)&*;));
        }
        self.alternatives(&choosing, draft)
    }

    fn choice_function(&mut self, choice: &Choice, draft: &mut Draft, style: Style, exit: &Exit) {
        let sets = self.allowed_sets(choice, draft);
        let all = mask((1 << choice.alternatives.len()) - 1);
        let candidates = if sets.is_empty() { quote!(#all) } else { quote!(#(#sets)&*) };
        let variables = needed(choice.alternatives.iter().flat_map(Alternative::ops), exit);
        let variables: Vec<Var> =
            variables.into_iter().filter(|variable| draft.values.contains_key(variable)).collect();
        let (cells, inner) = self.renamed(&variables, draft);
        let (name, again) = (self.helper("try"), self.helper("retry"));
        let in_place = !choice.is_committed();
        let retry = Retry { label: self.register(&again), cells: cells.clone(), in_place };
        let context = Context::new(style);
        let choosing = Choosing {
            choice,
            context: &context,
            exit,
            retry: Some(retry),
            first_set: None,
            mark: self.local("mark"),
            todo: self.local("todo"),
        };
        let (todo, body) = (&choosing.todo, self.alternatives(&choosing, inner));

        let [parameter, first, later, pop] = match in_place {
            true => [quote!(resumed: bool), quote!(false), quote!(true), quote!()],
            false => [quote!(), quote!(), quote!(), quote!(m.pop_choice();)],
        };
        self.functions.push(quote! {
            #[inline]
            pub fn #name(m: &mut Machine<'_>, #(#cells: Cell,)* #todo: u64, #parameter) -> Label { #body }

            pub fn #again(m: &mut Machine<'_>) -> Label {
                let (#todo, [#(#cells),*]) = m.backtrack();
                #pop
                #name(m, #(#cells,)* #todo, #later)
            }
        });
        let arguments = self.cells(&variables, draft);
        draft.write(quote!(return #name(m, #(#arguments,)* #candidates, #first);));
    }

    /// Tries each candidate in turn, and fails if none applies.
    fn alternatives(&mut self, choosing: &Choosing<'_>, mut draft: Draft) -> TokenStream {
        let Choosing { choice, context, retry, mark, todo, .. } = choosing;
        draft.write(quote!(let #mark = m.mark();));
        if context.style != Style::Plain {
            let (name, resumed) =
                (self.local("barrier"), retry.as_ref().map_or(quote!(false), Retry::resumed));
            draft.write(quote!(let #name = m.barrier_outside(#resumed);));
            draft.values.insert(choice.barrier, Value::Int(name));
        }
        let trailed_before = std::mem::take(&mut self.trails);
        let mut trailed = false;
        let mut arms = Vec::new();
        for position in 0..choice.alternatives.len() {
            arms.push(self.alternative(choosing, position, draft.branch()));
            trailed |= std::mem::take(&mut self.trails);
        }
        self.trails = trailed_before || trailed;

        let (give_up, fail) =
            (retry.as_ref().map(|retry| retry.settle(todo, 0, mark)), context.fail());
        let positions = (0..arms.len()).map(Literal::usize_unsuffixed);
        let in_line = |set: u64| {
            let members = arms.iter().enumerate().filter(|(position, _)| set >> position & 1 == 1);
            let (bits, arms): (Vec<_>, Vec<_>) =
                members.map(|(position, arm)| (mask(1 << position), arm)).unzip();
            quote!(#(if #todo & #bits != 0 { #arms })*)
        };
        let grouped = choosing.first_set.as_ref().zip(groups(choice, MOST_IN_LINE));
        draft.finish(match grouped {
            _ if retry.is_none() && choice.index.is_empty() => quote!(#({ #arms })* #fail),
            _ if arms.len() <= MOST_IN_LINE => {
                let tests = in_line(u64::MAX);
                quote!(#tests #give_up #fail)
            }
            Some((allowed, groups)) => {
                let sets = groups.iter().map(|&set| mask(set));
                let tests = groups.iter().map(|&set| in_line(set));
                quote!(match #allowed { #(#sets => { #tests })* _ => {} } #fail)
            }
            None => quote! {
                let mut #todo = #todo;
                loop {
                    match #todo.trailing_zeros() {
                        #(#positions => { #arms })*
                        _ => { #give_up #fail }
                    }
                    #todo &= #todo - 1;
                }
            },
        })
    }

    /// Statements that leave if the alternative applies, and otherwise undo what they did.
    fn alternative(
        &mut self,
        choosing: &Choosing<'_>,
        position: usize,
        mut draft: Draft,
    ) -> TokenStream {
        let Choosing { choice, context, exit, retry, mark, todo, .. } = choosing;
        let alternative = &choice.alternatives[position];
        let mut body_context = Context { in_guard: false, ..Context::clone(context) };
        let settle = |rivals| retry.as_ref().map(|retry| retry.settle(todo, rivals, mark));
        let later = (1 << choice.alternatives.len()) - (2 << position);
        if self.just_runs(choice, position) {
            let (settle, ops) = (settle(0), alternative.ops().cloned().collect::<Vec<_>>());
            let body = self.last_alternative(&ops, draft, &body_context, exit);
            return quote!(#settle #body);
        }

        let before = draft.branch();
        draft.age();
        let speculative = context.style != Style::Plain && self.is_speculative(alternative);
        let must_stay = |op: &Op| matches!(op, Op::Call { version, .. } if !self.tries_plain(*version, context.style));
        let whole_guard = || alternative.guard.iter().cloned().chain([Op::Cut(choice.barrier)]);
        if speculative
            && (context.style == Style::Fallback
                || alternative.guard.iter().any(|op| op.any(&must_stay)))
        {
            let ops: Vec<Op> = whole_guard().chain(alternative.body.iter().cloned()).collect();
            let (settle, body) = (settle(later), self.sequence(&ops, draft, &body_context, exit));
            return quote!(#settle #body);
        }

        let block = self.block_label("guard");
        let style = if speculative { Style::Plain } else { context.style };
        let guard_context =
            Context { on_failure: Some(block.clone()), in_guard: true, ..Context::new(style) };
        // A choice inside the guard must hand on whatever the body needs.
        let afterwards =
            Exit::Jump(mark.clone(), needed(&alternative.body, exit).into_iter().collect());
        let passes = if searches(&alternative.guard, &self.analysis.versions) {
            self.first_solution(&alternative.guard, None, &afterwards, &mut draft, &guard_context);
            true
        } else {
            self.steps(&alternative.guard, &mut draft, &guard_context, &afterwards)
        };
        // In a search the body fails back to here, and so does all that follows it.
        let is_open = context.style == Style::Plain && alternative.rivals != 0;
        let undo = (self.trails || is_open).then(|| quote!(m.undo(#mark);));
        if is_open {
            let rivals = mask(alternative.rivals);
            body_context.on_failure = Some(block.clone());
            body_context.waiting.push(if choice.index.is_empty() {
                quote!(#rivals)
            } else {
                quote!(#todo & #rivals)
            });
        }

        let (mut body, mut exit, mut fall_back) = (&alternative.body[..], Exit::clone(exit), None);
        if let Some(retry) = retry.as_ref().filter(|_| speculative) {
            // Either way through the guard goes on with the same function.
            exit = self.join(
                &needed(&alternative.guard, &Exit::Proceed),
                body,
                &before,
                context.style,
                &exit,
            );
            body = &[];
            let slow = self.slow_guard(
                choosing,
                retry,
                later,
                &whole_guard().collect::<Vec<_>>(),
                &before,
                &exit,
            );
            fall_back = Some(quote!(if m.gave_up(#mark) { return #slow; }));
        }
        let code = if passes {
            if alternative.rivals == 0 {
                draft.rejuvenate(&before);
            }
            let settle = settle(alternative.rivals);
            draft.write(quote!(#fall_back #settle));
            self.pay(&mut draft);
            self.sequence(body, draft, &body_context, &exit)
        } else {
            draft.code
        };
        quote!(#block: { #code } #fall_back #undo)
    }

    /// The last alternative is never undone, but its results can still wait for its tests.
    fn last_alternative(
        &mut self,
        ops: &[Op],
        mut draft: Draft,
        context: &Context,
        exit: &Exit,
    ) -> TokenStream {
        let (tests, body) = ops.split_at(ops.iter().take_while(|op| op.is_simple()).count());
        if self.steps(tests, &mut draft, &Context { in_guard: true, ..context.clone() }, exit) {
            self.pay(&mut draft);
            return self.sequence(body, draft, context, exit);
        }
        draft.code
    }

    /// Writes a function that runs a guard under a real choice point, and gives its call.
    fn slow_guard(
        &mut self,
        choosing: &Choosing<'_>,
        retry: &Retry,
        later: u64,
        ops: &[Op],
        before: &Draft,
        exit: &Exit,
    ) -> TokenStream {
        let (name, cells, todo, mark) =
            (self.helper("guard"), &retry.cells, &choosing.todo, &choosing.mark);
        let mut draft = before.branch();
        let barrier = self.local("barrier");
        draft.values.insert(choosing.choice.barrier, Value::Int(barrier.clone()));
        let (settle, resumed) = (retry.settle(todo, later, mark), retry.resumed());
        let body = self.sequence(ops, draft, &Context::new(Style::Fallback), exit);
        self.functions.push(quote! {
            #[cold]
            #[inline(never)]
            pub fn #name(m: &mut Machine<'_>, #(#cells: Cell,)* #todo: u64, resumed: bool) -> Label {
                let (#mark, #barrier) = (m.mark(), m.barrier_outside(resumed));
                #settle
                #body
            }
        });
        quote!(#name(m, #(#cells,)* #todo, #resumed))
    }
}
