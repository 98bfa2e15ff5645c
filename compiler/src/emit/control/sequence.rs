//! Writing a conjunction of steps, and where it goes on success and on failure.

use demolog_runtime::term::Term;
use proc_macro2::TokenStream;
use quote::quote;

use crate::analysis::Op;
use crate::emit::context::{Context, Exit, Start, Style};
use crate::emit::data::unify::Matching;
use crate::emit::draft::{Draft, tuple};
use crate::emit::emitter::Emitter;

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
                Op::Unlikely if context.style == Style::Plain => {
                    draft.write(context.give_up());
                    return false;
                }
                Op::Unlikely => {}
                Op::Fail => {
                    draft.write(context.fail());
                    return false;
                }
                Op::Wake => {
                    self.wake(rest, draft, context.style, exit);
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

    /// Lets any woken goals run, and goes on with `rest` in another function.
    fn wake(&mut self, rest: &[Op], draft: &mut Draft, style: Style, exit: &Exit) {
        let (name, variables) = self.continuation(rest, draft, style, exit, Start::Shared);
        let label = self.resumption(&name, variables.len(), false);
        let cells = self.cells(&variables, draft);
        draft.write(quote! {
            if m.has_woken() { return m.interrupt(#label, [#(#cells),*]); }
            return #name(m, #(#cells),*);
        });
    }

    /// Writes the statement that takes an exit.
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
                let values = self.all_typed(variables, draft);
                context.conclude(&quote!(#closure(m, #(#values),*)))
            }
            Exit::Found { slot, variables, skip } => {
                let (cells, fail, more) =
                    (tuple(&self.cells(variables, draft)), context.fail(), context.more(None));
                let keep = (!variables.is_empty()).then(|| quote!(#slot.set(#cells);));
                let skip = skip
                    .as_ref()
                    .map(|skip| quote!(if #skip.replace(#skip.get() - 1) > 0 { #fail }));
                quote!(#skip #keep return Some(#more);)
            }
            Exit::Break(block, variables) => {
                let values = self.all_typed(variables, draft);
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
}
