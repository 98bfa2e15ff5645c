//! Which of the system's predicates SWI-Prolog has in libraries, and not built in.

use super::autoload;
use crate::term::Indicator;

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

/// Whether SWI-Prolog has this predicate of the system in a library.
pub fn is_in_swi_library(predicate: &Indicator) -> bool {
    let name = predicate.name.as_str();
    let is_among = |names: &str, name: &str| names.split(' ').any(|own| own == name);
    match autoload::exporting(predicate) {
        Some(library) if !library.needs_dialect() => !is_among(BUILT_IN, library.name),
        _ if name.starts_with('$') => false,
        _ => is_among(NAMES, name) || FAMILIES.iter().any(|part| name.contains(part)),
    }
}
