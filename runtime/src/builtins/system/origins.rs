//! Which of the system's predicates SWI-Prolog has in libraries, and not built in.

use crate::builtins::Builtin;
use crate::builtins::Effect::Impure;
use crate::database::{Functor, Origin};
use crate::interpreter::Engine;
use crate::machine::{Cell, Flow, require};
use crate::source::autoload;
use crate::term::Indicator;

pub(in crate::builtins) const BUILTINS: &[Builtin] =
    &[Builtin::new("$in_swi_library", 1, Impure, |m| {
        let (module, head) = m.strip_module(m.arg(0));
        let head = m.expect_callable(head)?;
        let functor = Functor::new(m.name(head), m.arguments(head).len());
        require(module.is_none_or(|module| m.text(module) != "system") && is_in_library(m, functor))
    })];

/// The names of those in the standard library, apart from the families below.
const NAMES: &str = "aggregate aggregate_all append assertion call_nth clumped concat_atom convlist \
    delete dif exclude flatten foldl gensym include intersection is_of_type is_ordset is_set last \
    limit list_to_ord_set list_to_set listing maplist max_list max_member member min_list \
    min_member must_be nextto nth0 nth1 numlist offset partition permutation portray_clause \
    predsort prefix proper_length random random_between random_member read_line_to_codes reverse \
    same_length scanl select selectchk sub_term subset subtract sum_list sumlist time union when";
const FAMILIES: [&str; 4] = ["assoc", "ord_", "pairs", "_error"];
/// Our modules that hold what is built in there.
const BUILT_IN: &str = "builtins consult filesex messages records setarg streams text date";

/// Whether the program is in the `swi` dialect, and a goal of this name calls such a predicate.
pub(in crate::builtins) fn is_in_library(m: &Engine<'_>, called: Functor) -> bool {
    let store = m.client.store;
    let is_system =
        |id: u32| matches!(store.procedures[id as usize].origin, Origin::System | Origin::Pinned);
    if !store.syntax.is_swi()
        || !(store.find(called).is_some_and(is_system) || m.is_from_library(called))
    {
        return false;
    }
    let name = m.atom(called.name());
    let is_among = |names: &str, name: &str| names.split(' ').any(|own| own == name);
    match autoload::exporting(&Indicator::new(name, called.arity())) {
        Some(library) if !library.needs_dialect() => !is_among(BUILT_IN, library.name),
        _ if name.starts_with('$') => false,
        _ => is_among(NAMES, name) || FAMILIES.iter().any(|part| name.contains(part)),
    }
}

/// Unifies `body` with that of such a predicate's one clause, which calls it as a built-in.
pub(in crate::builtins) fn unify_body(m: &mut Engine<'_>, head: Cell, body: Cell) -> Flow {
    let call = m.new_term("$call_system", &[head]);
    m.unify(body, call)
}
