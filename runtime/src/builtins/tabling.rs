//! The primitives under `:- table`. See [`crate::interpreter::tabled`].

use super::Builtin;
use super::Effect::Impure;
use crate::database::Reads;
use crate::interpreter::tabled;
use crate::machine::register;

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("$table", 3, Impure, tabled::look_up),
    Builtin::new("$table_start", 1, Impure, tabled::start),
    Builtin::new("$table_join", 2, Impure, tabled::join),
    Builtin::new("$table_add", 1, Impure, tabled::add_answer),
    Builtin::new("$table_best", 2, Impure, tabled::best_answer),
    Builtin::new("$table_improve", 2, Impure, tabled::improve_answer),
    Builtin::new("$negation", 1, Impure, |m| {
        let outer = m.start_negation();
        m.unify(m.args[0], outer)
    }),
    Builtin::new("$end_negation", 1, Impure, |m| {
        m.expect_int(m.args[0]).map(|_| m.assign(register::NEGATION, m.arg(0)))
    }),
    Builtin::new("abolish_all_tables", 0, Impure, |m| {
        // Nor does the query go on to use what earlier ones have kept.
        m.local().changed |= Reads::WORLD;
        m.drop_tables(|_| true);
        Ok(())
    }),
];
