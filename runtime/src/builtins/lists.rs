//! Measuring and sorting lists.

use std::cmp::Ordering;

use super::Effect::Pure;
use super::{Builtin, Exit};
use crate::interpreter::Engine;
use crate::machine::cell::LIST;
use crate::machine::{Cell, Flow, known};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("$skip_list", 3, Pure, skip_list).exits(&[Exit::Int, Exit::Any, Exit::Like(1)]),
    Builtin::new("sort", 2, Pure, sort).exits(&[Exit::Any, Exit::Like(0)]),
    Builtin::new("msort", 2, Pure, msort).exits(&[Exit::Any, Exit::Like(0)]),
    Builtin::new("keysort", 2, Pure, keysort).exits(&[Exit::Any, Exit::Like(0)]),
    Builtin::new("sort", 4, Pure, sort_on_argument).exits(&[
        Exit::Any,
        Exit::Any,
        Exit::Any,
        Exit::Like(2),
    ]),
];

/// `'$skip_list'(-Length, +List, -Tail)`
fn skip_list(m: &mut Engine<'_>) -> Flow {
    let (length, tail) = m.skip_list(m.arg(1));
    m.unify(m.arg(0), Cell::count(length))?;
    m.unify(m.arg(2), tail)
}

/// An item to sort, after its key.
type Keyed = (Cell, Cell);

#[derive(Clone, Copy)]
struct Order {
    descending: bool,
    drops_duplicates: bool,
}

const STRICT: Order = Order { descending: false, drops_duplicates: true };
const STABLE: Order = Order { descending: false, drops_duplicates: false };

fn sort(m: &mut Engine<'_>) -> Flow {
    sort_by_key(m, 0, STRICT, |_, item| Ok(item))
}

fn msort(m: &mut Engine<'_>) -> Flow {
    sort_by_key(m, 0, STABLE, |_, item| Ok(item))
}

fn keysort(m: &mut Engine<'_>) -> Flow {
    sort_by_key(m, 0, STABLE, |m, item| match *m.arguments(item) {
        [key, _] if m.name(item) == known::MINUS => Ok(m.deref(key)),
        _ => Err(m.type_error("pair", item)),
    })
}

/// `sort(+Key, +Order, +List, -Sorted)`
fn sort_on_argument(m: &mut Engine<'_>) -> Flow {
    let position = m.expect_int(m.arg(0))?;
    let position =
        usize::try_from(position).map_err(|_| m.type_error("not_less_than_zero", m.arg(0)))?;
    let order = m.expect_atom(m.arg(1))?;
    let order = match m.text(order) {
        "@<" => STRICT,
        "@=<" => STABLE,
        "@>" => Order { descending: true, ..STRICT },
        "@>=" => Order { descending: true, ..STABLE },
        _ => return Err(m.domain_error("order", order)),
    };
    sort_by_key(m, 2, order, |m, item| match position.checked_sub(1) {
        None => Ok(item),
        Some(_) if !item.is_compound() => Err(m.type_error("compound", item)),
        Some(index) => m.arguments(item).get(index).map(|key| m.deref(*key)).ok_or_else(|| {
            let culprits = [m.intern("argument"), Cell::count(position), item];
            m.error("existence_error", &culprits)
        }),
    })
}

/// Sorts the list in argument `first`, and unifies the next argument with the result.
fn sort_by_key(
    m: &mut Engine<'_>,
    first: usize,
    order: Order,
    key: impl Fn(&mut Engine<'_>, Cell) -> Flow<Cell>,
) -> Flow {
    let length = m.expect_length(m.arg(first))?;
    // The keyed items, half of them again while merging, and the result.
    m.reserve(4 * length)?;
    let mut keyed: Vec<Keyed> = Vec::with_capacity(length);
    keyed.extend(m.items(m.arg(first)).map(|item| (item, item)));
    for (slot, item) in &mut keyed {
        *slot = key(m, *item)?;
    }
    let target = m.arg(first + 1);
    let end = m.skip_list(target).1;
    if end.is_nonvar() && end != known::NIL {
        return Err(m.type_error("list", target));
    }
    let directed =
        |ordering: Ordering| if order.descending { ordering.reverse() } else { ordering };
    if keyed.iter().all(|(key, _)| key.as_small().is_some()) {
        keyed.sort_by(|a, b| directed(a.0.as_small().cmp(&b.0.as_small())));
    } else {
        merge_sort(&mut keyed, &mut Vec::new(), &|a, b| directed(m.compare(a.0, b.0)).is_gt());
    }
    if order.drops_duplicates {
        keyed.dedup_by(|a, b| m.identical(a.0, b.0));
    }
    let list = keyed.iter().rev().fold(known::NIL, |rest, &(_, item)| m.build(LIST, [item, rest]));
    m.unify(target, list)
}

/// A stable sort. The standard library's may panic here, as cyclic terms have no total order.
fn merge_sort(
    items: &mut [Keyed],
    left: &mut Vec<Keyed>,
    is_after: &impl Fn(Keyed, Keyed) -> bool,
) {
    let middle = items.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut items[..middle], left, is_after);
    merge_sort(&mut items[middle..], left, is_after);
    left.clear();
    left.extend_from_slice(&items[..middle]);
    let (mut filled, mut right) = (0, middle);
    for &item in left.iter() {
        while right < items.len() && is_after(item, items[right]) {
            items[filled] = items[right];
            (filled, right) = (filled + 1, right + 1);
        }
        items[filled] = item;
        filled += 1;
    }
}
