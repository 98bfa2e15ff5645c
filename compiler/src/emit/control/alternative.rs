//! One alternative of a choice: its guard, what happens to the choice point, and its body.
//!
//! A guard is *speculative* if it may need the machine after all. It is run as plain code first,
//! and again under a real choice point if that gives up.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Lifetime;

use crate::analysis::{Alternative, Choice, Op, searches};
use crate::emit::context::{Context, Exit, Style, needed};
use crate::emit::data::index::mask;
use crate::emit::draft::{Draft, Value};
use crate::emit::emitter::Emitter;
use crate::emit::statements::{mentions, without_last_break};

/// A choice that is a function of its own.
#[derive(Clone)]
pub(super) struct Retry {
    pub(super) label: Ident,
    pub(super) cells: Vec<Ident>,
    /// Whether the choice point stays in place on backtracking, and the function is told so.
    pub(super) in_place: bool,
}

/// One choice being written.
#[derive(Clone)]
pub(super) struct Choosing<'c> {
    pub(super) choice: &'c Choice,
    pub(super) context: &'c Context,
    pub(super) exit: &'c Exit,
    pub(super) retry: Option<Retry>,
    /// The names of the mark and of the set of candidates.
    pub(super) mark: Ident,
    pub(super) todo: Ident,
    /// The name of the set that the first index allows, if this function has it.
    pub(super) first_set: Option<Ident>,
}

impl Retry {
    pub(super) fn resumed(&self) -> TokenStream {
        if self.in_place { quote!(resumed) } else { quote!(false) }
    }

    /// Makes, updates or drops the choice point, so that backtracking tries `rivals`.
    pub(super) fn settle(&self, todo: &Ident, rivals: u64, mark: &Ident) -> TokenStream {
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

impl Choosing<'_> {
    /// What [`Retry::settle`] gives, unless the choice is local.
    pub(super) fn settle(&self, rivals: u64) -> Option<TokenStream> {
        self.retry.as_ref().map(|retry| retry.settle(&self.todo, rivals, &self.mark))
    }

    /// The set of the alternatives after one.
    fn after(&self, position: usize) -> u64 {
        (1 << self.choice.alternatives.len()) - (2 << position)
    }

    fn body_context(&self) -> Context {
        Context { in_guard: false, ..self.context.clone() }
    }

    /// The context of a body in a search, which fails back to its guard's block.
    fn open_context(&self, block: &Lifetime, rivals: u64) -> Context {
        let (todo, rivals) = (&self.todo, mask(rivals));
        let mut context = Context { on_failure: Some(block.clone()), ..self.body_context() };
        if self.choice.index.is_empty() {
            context.is_sure_of_more = true;
        } else {
            context.waiting.push(quote!(#todo & #rivals));
        }
        context
    }

    /// An alternative's guard, as it runs under a real choice point.
    fn guard_and_cut(&self, position: usize) -> Vec<Op> {
        let guard = self.choice.alternatives[position].guard.iter().cloned();
        guard.chain([Op::Cut(self.choice.barrier)]).collect()
    }
}

impl Emitter<'_> {
    /// Statements that leave if the alternative applies, and otherwise undo what they did.
    pub(super) fn alternative(
        &mut self,
        choosing: &Choosing<'_>,
        position: usize,
        mut draft: Draft,
    ) -> TokenStream {
        let alternative = &choosing.choice.alternatives[position];
        let context = choosing.body_context();

        if self.just_runs(choosing.choice, position) {
            let settle = choosing.settle(0);
            let ops: Vec<Op> = alternative.ops().cloned().collect();
            let body = self.last_alternative(&ops, draft, &context, choosing.exit);
            return quote!(#settle #body);
        }

        if self.needs_choice_point(alternative, context.style) {
            draft.age();
            let settle = choosing.settle(choosing.after(position));
            let ops = [choosing.guard_and_cut(position), alternative.body.clone()].concat();
            let body = self.sequence(&ops, draft, &context, choosing.exit);
            return quote!(#settle #body);
        }

        self.guarded_alternative(choosing, position, draft)
    }

    /// An alternative whose guard runs under a mark.
    fn guarded_alternative(
        &mut self,
        choosing: &Choosing<'_>,
        position: usize,
        mut draft: Draft,
    ) -> TokenStream {
        let Choosing { choice, context, mark, .. } = choosing;
        let alternative = &choice.alternatives[position];
        let is_speculative = context.style != Style::Plain && self.is_speculative(alternative);
        let rivals = context.style.rivals(alternative);
        if rivals != alternative.rivals {
            let (todo, set, give_up) =
                (&choosing.todo, mask(alternative.rivals), context.give_up());
            draft.write(quote!(if #todo & #set != 0 { #give_up }));
        }
        let before = draft.branch();
        draft.age();

        let block = self.block_label("guard");
        let style = if is_speculative { Style::Plain } else { context.style };
        let may_pass = self.guard(choosing, alternative, &block, style, &mut draft);

        // In a search the body fails back to here, and so does all that follows it.
        let is_open = context.style == Style::Plain && rivals != 0;
        let undo = (self.trails || is_open).then(|| quote!(m.undo(#mark);));
        let body_context =
            if is_open { choosing.open_context(&block, rivals) } else { choosing.body_context() };

        let mut body = &alternative.body[..];
        let mut exit = choosing.exit.clone();
        let mut fall_back = None;
        if let Some(retry) = choosing.retry.as_ref().filter(|_| is_speculative) {
            // Either way through the guard goes on with the same function.
            let mentioned = needed(&alternative.guard, &Exit::Proceed);
            exit = self.join(&mentioned, body, &before, context.style, &exit);
            body = &[];
            let slow = self.slow_guard(choosing, retry, position, &before, &exit);
            fall_back = Some(quote!(if m.gave_up(#mark) { return #slow; }));
        }

        let code = if may_pass {
            if rivals == 0 {
                draft.rejuvenate(&before);
            }
            let settle = choosing.settle(rivals);
            draft.write(quote!(#fall_back #settle));
            self.pay(&mut draft);
            self.sequence(body, draft, &body_context, &exit)
        } else {
            draft.code
        };
        if !mentions(&code, &block.ident) {
            return code;
        }
        let code = without_last_break(code, &block.ident);
        if mentions(&code, &block.ident) {
            quote!(#block: { #code } #fall_back #undo)
        } else {
            quote!(#code #fall_back #undo)
        }
    }

    /// Writes a guard that leaves `block` on failure, and tells whether it may pass.
    fn guard(
        &mut self,
        choosing: &Choosing<'_>,
        alternative: &Alternative,
        block: &Lifetime,
        style: Style,
        draft: &mut Draft,
    ) -> bool {
        let context =
            Context { on_failure: Some(block.clone()), in_guard: true, ..Context::new(style) };
        // A choice inside the guard must hand on whatever the body needs.
        let for_body = needed(&alternative.body, choosing.exit).into_iter().collect();
        let afterwards = Exit::Jump(choosing.mark.clone(), for_body);

        if searches(&alternative.guard, &self.analysis.versions) {
            self.first_solution(&alternative.guard, None, &afterwards, draft, &context);
            return true;
        }
        self.steps(&alternative.guard, draft, &context, &afterwards)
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
        position: usize,
        before: &Draft,
        exit: &Exit,
    ) -> TokenStream {
        let Choosing { choice, todo, mark, .. } = choosing;
        let name = self.helper("guard");
        let barrier = self.local("barrier");
        let mut draft = before.branch();
        draft.values.insert(choice.barrier, Value::Int(barrier.clone()));

        let cells = &retry.cells;
        let settle = retry.settle(todo, choosing.after(position), mark);
        let ops = choosing.guard_and_cut(position);
        let body = self.sequence(&ops, draft, &Context::new(Style::Fallback), exit);
        let start = mentions(&settle, mark).then(|| quote!(let #mark = m.mark();));
        self.functions.push(quote! {
            #[cold]
            #[inline(never)]
            pub fn #name(m: &mut Machine<'_>, #(#cells: Cell,)* #todo: u64, resumed: bool) -> Label {
                #start
                let #barrier = m.barrier_outside(resumed);
                #settle
                #body
            }
        });

        let resumed = retry.resumed();
        quote!(#name(m, #(#cells,)* #todo, #resumed))
    }

    /// Whether a speculative guard is not even worth trying as plain code.
    fn needs_choice_point(&self, alternative: &Alternative, style: Style) -> bool {
        let must_stay =
            |op: &Op| matches!(op, Op::Call { version, .. } if !self.tries_plain(*version, style));
        style != Style::Plain
            && self.is_speculative(alternative)
            && (style == Style::Fallback || alternative.guard.iter().any(|op| op.any(&must_stay)))
    }

    /// Whether a step may have to go on in another function.
    pub(super) fn leaves_function(&self, op: &Op) -> bool {
        op.any(&|op| match op {
            Op::Call { version, .. } => !self.analysis.versions[*version].summary.is_total(),
            Op::CallDynamic { .. } | Op::Wake | Op::Unlikely => true,
            Op::Choice(choice) => !choice.is_committed(),
            _ => false,
        })
    }

    /// Whether the guard may need the machine after all.
    pub(super) fn is_speculative(&self, alternative: &Alternative) -> bool {
        alternative.guard.iter().any(|op| self.leaves_function(op))
    }

    /// Whether an alternative's guard is never undone and has nothing to cut.
    pub(super) fn just_runs(&self, choice: &Choice, position: usize) -> bool {
        position + 1 == choice.alternatives.len()
            && !searches(&choice.alternatives[position].guard, &self.analysis.versions)
    }
}
