//! What to tell someone who calls a predicate that does not exist.

use crate::source::{TRY_SWI, autoload, library};
use crate::term::Indicator;

/// The starts or ends of the names of SWI-Prolog's predicates that stay out, with their library.
const LEFT_OUT: [(&[&str], &str); 4] = [
    (&["thread_", "mutex_", "with_mutex", "message_queue_", "concurrent"], "thread"),
    (&["get_dict", "put_dict", "del_dict", "dict_", "is_dict"], "dicts"),
    (&["http_"], "http/"),
    (&["chr_", "find_chr_"], "chr"),
];

/// The library that has `missing`, or else the one of the `defined` predicates that may be meant.
pub fn advice(missing: &Indicator, defined: impl Iterator<Item = Indicator>) -> Option<String> {
    let is_left_out =
        |(starts, _): &&(&[&str], _)| starts.iter().any(|start| missing.name.starts_with(start));
    let defined: Vec<Indicator> = defined.collect();
    let private = defined.iter().find_map(|other| {
        let (module, name) = other.name.split_once(':')?;
        (name == missing.name.as_str() && other.arity == missing.arity && !module.starts_with('$'))
            .then_some(module)
    });

    if let Some(module) = private {
        Some(format!("the module {module} has it, and it is not imported"))
    } else if let Some(library) = autoload::exporting(missing) {
        let import =
            format!("library({0}) has it: add `:- use_module(library({0})).`", library.name);
        Some(if library.needs_dialect() { TRY_SWI.to_owned() } else { import })
    } else if let Some((_, library)) = LEFT_OUT.iter().find(is_left_out) {
        library::left_out(library).map(str::to_owned)
    } else {
        nearest(missing, defined.into_iter()).map(|near| format!("did you mean {near}?"))
    }
}

/// The one of the `defined` symbols that a slip of the pen would turn into `missing`.
pub fn nearest(missing: &Indicator, defined: impl Iterator<Item = Indicator>) -> Option<Indicator> {
    let tolerance =
        missing.name.chars().count().div_ceil(4).min(3) * usize::from(missing.name.len() > 2);
    let near = defined.filter(|other| {
        !other.name.starts_with('$') && other.name.len().abs_diff(missing.name.len()) <= tolerance
    });
    let scored = near.map(|other| (strsim::osa_distance(&missing.name, &other.name), other));
    let close = scored.filter(|(distance, other)| {
        other != missing
            && (*distance == 0 || (*distance <= tolerance && other.arity == missing.arity))
    });
    Some(close.min_by_key(|(distance, other)| (*distance, other.arity.abs_diff(missing.arity)))?.1)
}
