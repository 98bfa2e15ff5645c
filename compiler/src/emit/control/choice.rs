//! Choosing among alternatives.
//!
//! A guard runs under a mark, and is undone if it fails. A choice point is made only once a guard
//! has passed and a later alternative is still possible. Where that never happens, the choice is
//! *local*: just Rust control flow. Otherwise it is a function of its own, which a block calls
//! again on backtracking with the set of alternatives that are left.

use std::collections::BTreeSet;

use demolog_runtime::support::MOST_ADAPTED;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::alternative::{Choosing, Retry};
use super::rows::{Rows, rows};
use crate::analysis::{Choice, Op, searches};
use crate::emit::context::{Context, Exit, Style, needed};
use crate::emit::data::index::{groups, mask};
use crate::emit::draft::{Draft, Value, tuple};
use crate::emit::emitter::Emitter;
use crate::emit::statements::{ends_in_jump, mentions};
use crate::ir::Var;

/// With more alternatives, a jump table beats a test for each.
const MOST_IN_LINE: usize = 4;
/// A nested choice with more alternatives gets a function of its own, to keep rustc quick.
const MOST_NESTED: usize = 16;

impl Emitter<'_> {
    /// Writes a choice, and tells whether control comes out after it in the same Rust function.
    pub(super) fn choice(
        &mut self,
        choice: &Choice,
        rest: &[Op],
        draft: &mut Draft,
        context: &Context,
        exit: &Exit,
    ) -> bool {
        let is_plain = context.style == Style::Plain;
        let is_last = rest.is_empty() && !context.in_guard;
        let mentioned = needed(choice.ops(), &Exit::Proceed);
        let results = results_of(choice, &mentioned, &needed(rest, exit), draft);

        if !is_last && self.stays_in_function(choice, context.style) {
            self.choice_expression(choice, &mentioned, &results, draft, context);
            return true;
        }

        // Every alternative goes on with one copy of the rest.
        self.pay(draft);
        let exit = if is_plain && !is_last {
            self.join_in_closure(&mentioned, results, rest, draft, exit)
        } else {
            self.join(&mentioned, rest, draft, context.style, exit)
        };

        if is_plain || !self.needs_retry(choice) && choice.alternatives.len() <= MOST_NESTED {
            draft.write(self.local_choice(choice, draft.branch(), context, &exit));
        } else {
            self.choice_function(choice, draft, context.style, &exit);
        }
        false
    }

    /// Whether backtracking on the trampoline may come back to a choice.
    fn needs_retry(&self, choice: &Choice) -> bool {
        choice.alternatives.iter().enumerate().any(|(position, alternative)| {
            alternative.rivals != 0
                || self.is_speculative(alternative) && !self.just_runs(choice, position)
        })
    }

    /// Whether a choice succeeds at most once, and with no need of another function or closure.
    fn stays_in_function(&self, choice: &Choice, style: Style) -> bool {
        if style == Style::Plain {
            choice.alternatives.iter().all(|alternative| {
                alternative.native_rivals() == 0
                    && !searches(&alternative.body, &self.analysis.versions)
            })
        } else {
            !self.needs_retry(choice) && !choice.ops().any(|op| self.leaves_function(op))
        }
    }

    /// Writes a choice as a Rust block whose value is its results.
    fn choice_expression(
        &mut self,
        choice: &Choice,
        mentioned: &BTreeSet<Var>,
        results: &[(Var, bool)],
        draft: &mut Draft,
        context: &Context,
    ) {
        let (names, values): (Vec<_>, Vec<_>) =
            results.iter().map(|&(variable, is_int)| self.typed_local(variable, is_int)).unzip();
        let block = self.block_label("choice");
        let context = Context { can_turn: false, ..context.clone() };
        let exit = Exit::Break(block.clone(), results.to_vec());
        let body = self.local_choice(choice, draft.nested(), &context, &exit);

        let binding = (!names.is_empty()).then(|| tuple(&names)).map(|names| quote!(let #names =));
        draft.write(quote!(#binding #block: { #body };));
        draft.forget_privacy(mentioned);
        draft.values.extend(results.iter().map(|&(variable, _)| variable).zip(values));
    }

    /// Writes a closure that takes a choice's results and runs `rest`.
    fn join_in_closure(
        &mut self,
        mentioned: &BTreeSet<Var>,
        results: Vec<(Var, bool)>,
        rest: &[Op],
        draft: &mut Draft,
        exit: &Exit,
    ) -> Exit {
        let mut after = draft.branch();
        after.forget_privacy(mentioned);
        let name = self.local("join");
        let closure = self.closure(&results, rest, &after, exit).with_types();
        draft.write(quote!(let #name = &#closure;));
        Exit::Yield(name, results)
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
            todo: if let [only] = &sets[..] { only.clone() } else { self.local("todo") },
        };
        if sets.len() > 1 {
            let todo = &choosing.todo;
            draft.write(quote!(let #todo: u64 = #(#sets)&*;));
        }
        self.alternatives(&choosing, draft)
    }

    fn choice_function(&mut self, choice: &Choice, draft: &mut Draft, style: Style, exit: &Exit) {
        let sets = self.allowed_sets(choice, draft);
        let all = mask((1 << choice.alternatives.len()) - 1);
        let candidates = if sets.is_empty() { quote!(#all) } else { quote!(#(#sets)&*) };
        let variables = needed(choice.ops(), exit);
        let variables: Vec<Var> =
            variables.into_iter().filter(|variable| draft.values.contains_key(variable)).collect();
        let (cells, inner) = self.renamed(&variables, draft);

        let name = self.helper("try");
        let in_place = !choice.is_committed();
        let label = self.retrial(&name, cells.len(), in_place);
        let retry = Retry { label, cells: cells.clone(), in_place };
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
        let body = self.alternatives(&choosing, inner);

        let todo = &choosing.todo;
        let parameter = in_place.then(|| quote!(resumed: bool));
        let first = in_place.then(|| quote!(false));
        let inlining = if self.is_compact() { quote!(inline(never)) } else { quote!(inline) };
        self.functions.push(quote! {
            #[#inlining]
            pub fn #name(m: &mut Machine<'_>, #(#cells: Cell,)* #todo: u64, #parameter) -> Label { #body }
        });
        let arguments = self.cells(&variables, draft);
        draft.write(quote!(return #name(m, #(#arguments,)* #candidates, #first);));
    }

    /// The label of a block that backtracks, and calls a choice's function on the alternatives left.
    fn retrial(&mut self, function: &Ident, count: usize, in_place: bool) -> Ident {
        let cells = self.anonymous_cells(count);
        let block = match (count <= MOST_ADAPTED, in_place) {
            (true, true) => quote!(|m| m.retry(#function)),
            (true, false) => quote!(|m| m.retry_last(#function)),
            (false, true) => {
                quote!(|m| { let (todo, [#(#cells),*]) = m.backtrack(); #function(m, #(#cells,)* todo, true) })
            }
            (false, false) => {
                quote!(|m| { let (todo, [#(#cells),*]) = m.backtrack(); m.pop_choice(); #function(m, #(#cells,)* todo) })
            }
        };
        self.register(function, block)
    }

    /// Tries each candidate in turn, and fails if none applies.
    fn alternatives(&mut self, choosing: &Choosing<'_>, mut draft: Draft) -> TokenStream {
        let Choosing { choice, context, retry, mark, .. } = choosing;
        let barrier = self.local("barrier");
        if context.style != Style::Plain {
            draft.values.insert(choice.barrier, Value::Int(barrier.clone()));
        }

        let trailed_before = std::mem::take(&mut self.trails);
        let mut trailed = false;
        let mut arms = Vec::new();
        let shared = if self.is_large { rows(choice) } else { Vec::new() };
        for position in 0..choice.alternatives.len() {
            match shared.iter().find(|rows| rows.positions.contains(&position)) {
                None => {
                    let arm = self.alternative(choosing, position, draft.branch());
                    arms.push((vec![position], arm));
                }
                Some(rows) if rows.positions[0] == position => {
                    let arm = self.shared_arm(choosing, rows, draft.branch());
                    arms.push((rows.positions.clone(), arm));
                }
                Some(_) => {}
            }
            trailed |= std::mem::take(&mut self.trails);
        }
        self.trails = trailed_before || trailed;

        let code =
            if shared.is_empty() { dispatch(choosing, arms) } else { jump_table(choosing, &arms) };
        let resumed = retry.as_ref().map_or(quote!(false), Retry::resumed);
        let marking = mentions(&code, mark).then(|| quote!(let #mark = m.mark();));
        let barring =
            mentions(&code, &barrier).then(|| quote!(let #barrier = m.barrier_outside(#resumed);));
        draft.finish(quote!(#marking #barring #code))
    }

    /// The arm for whichever of some rows is the first candidate.
    fn shared_arm(
        &mut self,
        choosing: &Choosing<'_>,
        rows: &Rows,
        mut draft: Draft,
    ) -> TokenStream {
        let (todo, first) = (&choosing.todo, rows.positions[0]);
        let (row, offset) = (self.local("row"), Literal::usize_unsuffixed(first));
        let offset = (first > 0).then(|| quote!(- #offset));
        draft.write(quote!(let (#row, #todo) = (#todo.trailing_zeros() as usize #offset, #todo & (#todo - 1));));

        let span = first..=rows.positions[rows.positions.len() - 1];
        for (variable, values) in &rows.columns {
            // The place of another arm's alternative repeats the next row.
            let cells = span.clone().filter_map(|position| {
                self.constant(&values[rows.positions.partition_point(|&own| own < position)])
            });
            let cells: Vec<TokenStream> = cells.collect();
            let (name, table) = (self.local("x"), self.symbols.column(&self.stem, &cells));
            draft.write(quote!(let #name = #table[#row];));
            draft.values.insert(*variable, Value::Cell(name));
        }

        let mut choice = choosing.choice.clone();
        choice.alternatives[first] = rows.alternative.clone();
        self.alternative(&Choosing { choice: &choice, ..choosing.clone() }, first, draft)
    }
}

/// The variables that a choice gives their first value and that are needed `later`, each with
/// whether it is an integer.
fn results_of(
    choice: &Choice,
    mentioned: &BTreeSet<Var>,
    later: &BTreeSet<Var>,
    draft: &Draft,
) -> Vec<(Var, bool)> {
    let new = mentioned.intersection(later).filter(|variable| !draft.values.contains_key(variable));
    new.map(|variable| (*variable, choice.integers.contains(variable))).collect()
}

/// Statements that run the arm of each candidate in turn, and then fail.
fn dispatch(choosing: &Choosing<'_>, numbered: Vec<Arm>) -> TokenStream {
    let Choosing { choice, context, retry, todo, first_set, .. } = choosing;
    let arms: &[TokenStream] = &numbered.iter().map(|(_, arm)| arm.clone()).collect::<Vec<_>>();
    let give_up = choosing.settle(0);
    let fail = context.fail();

    if retry.is_none() && choice.index.is_empty() {
        return match arms.iter().position(ends_in_jump) {
            Some(last) => arms[..=last].iter().cloned().collect(),
            None => quote!(#(#arms)* #fail),
        };
    }
    if let [earlier @ .., last] = arms
        && arms.len() <= MOST_IN_LINE
        && choice.always_reaches_last()
        && ends_in_jump(last)
    {
        let tests = in_line(earlier, u64::MAX, todo);
        return quote!(#tests #last);
    }
    if arms.len() <= MOST_IN_LINE {
        let tests = in_line(arms, u64::MAX, todo);
        return quote!(#tests #give_up #fail);
    }
    if let Some((allowed, groups)) = first_set.as_ref().zip(groups(choice, MOST_IN_LINE)) {
        let sets = groups.iter().map(|&set| mask(set));
        let tests = groups.iter().map(|&set| in_line(arms, set, todo));
        return quote!(match #allowed { #(#sets => { #tests })* _ => {} } #fail);
    }

    jump_table(choosing, &numbered)
}

/// The code for the alternatives at some positions.
type Arm = (Vec<usize>, TokenStream);

/// As [`dispatch`], in a loop over the candidates.
fn jump_table(choosing: &Choosing<'_>, arms: &[Arm]) -> TokenStream {
    let (todo, give_up, fail) = (&choosing.todo, choosing.settle(0), choosing.context.fail());
    let arms = arms.iter().map(|(positions, arm)| {
        let runs = positions.chunk_by(|a, b| a + 1 == *b).map(|run| {
            let [first, last] = [run[0], run[run.len() - 1]].map(Literal::usize_unsuffixed);
            if run.len() == 1 { quote!(#first) } else { quote!(#first..=#last) }
        });
        quote!(#(#runs)|* => { #arm })
    });
    quote! {
        let mut #todo = #todo;
        loop {
            match #todo.trailing_zeros() {
                #(#arms)*
                _ => { #give_up #fail }
            }
            #todo &= #todo - 1;
        }
    }
}

/// The arms in a set, each under a test of whether it is a candidate.
fn in_line(arms: &[TokenStream], set: u64, todo: &Ident) -> TokenStream {
    let members = arms.iter().enumerate().filter(|(position, _)| set >> position & 1 == 1);
    let (bits, arms): (Vec<_>, Vec<_>) =
        members.map(|(position, arm)| (mask(1 << position), arm)).unzip();
    quote!(#(if #todo & #bits != 0 { #arms })*)
}
