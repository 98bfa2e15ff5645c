// Release 0.1.0 generated this, and it is frozen. It calls a built-in that is now gone. The packed
// library has been cut from its image.

/// The compiled rules, and the clauses that have been added to them.
///
/// It dereferences to `demolog::Program`, which loads text and answers text queries.
#[derive(Clone, Debug)]
pub struct Program(::demolog::Program);
#[allow(dead_code, clippy::all, clippy::pedantic)]
impl Program {
    /// The program as it was compiled.
    pub fn new() -> Self {
        static COMPILED: ::demolog::__private::api::Compiled = ::demolog::__private::api::Compiled::new(
            &compiled::IMAGE,
        );
        Self(COMPILED.program())
    }
    /// Calls `defines/1`.
    pub fn defines(&self, name: &str) -> ::demolog::Results<'_, ()> {
        let mut call = self.0.call("defines");
        call.input(&name);
        call.results(|_| ::core::result::Result::Ok(()))
    }
}
impl ::core::default::Default for Program {
    fn default() -> Self {
        Self::new()
    }
}
impl ::core::ops::Deref for Program {
    type Target = ::demolog::Program;
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
impl ::core::ops::DerefMut for Program {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
const _: () = ::demolog::__private::require_version("0.1.0+2");
mod compiled {
    #![allow(
        unused,
        unreachable_code,
        unreachable_pub,
        missing_docs,
        clippy::all,
        clippy::pedantic,
        clippy::nursery,
        clippy::restriction
    )]
    use ::core::cell::Cell as Slot;
    use ::core::ops::Fn;
    use ::core::option::Option::{self, None, Some};
    use ::core::result::Result::{Err, Ok};
    use ::demolog::__private::arithmetic::int;
    use ::demolog::__private::builtins::{self, Builtin};
    use ::demolog::__private::machine::cell::{self, CONSTRAINED, LIST, VAR};
    use ::demolog::__private::machine::{Cell, Key, Label, Machine, Stop};
    use ::demolog::__private::store::{Functor, Image};
    static BUILTIN_PREDICATES_2: &Builtin = builtins::named("$predicates", 2);
    pub fn defines_1_entry(m: &mut Machine<'_>) -> Label {
        let x1 = m.arg(0);
        return defines_1(m, x1);
    }
    /// ```text
    /// % defines(ground)
    /// defines(A) :- '$predicates'(A, _).
    /// ```
    pub fn defines_1(m: &mut Machine<'_>, x1: Cell) -> Label {
        if m.tick() {
            return m.interrupt(Label::of(1), [x1]);
        }
        let mark3 = m.mark();
        let barrier5 = m.barrier_outside(false);
        {
            let x6 = m.new_var();
            m.args[0] = x1;
            m.args[1] = x6;
            match BUILTIN_PREDICATES_2.call(m) {
                Ok(value) => value,
                Err(stop) => return m.stop(stop),
            };
            return m.proceed();
        }
        return m.fail();
    }
    pub fn defines_1_resume(m: &mut Machine<'_>) -> Label {
        let [x2] = m.pop_frame();
        defines_1(m, x2)
    }
    pub static IMAGE: Image = Image {
        blocks: &[defines_1_entry, defines_1_resume],
        atoms: "",
        clauses: b"",
        declarations: &[
            "double_quotes(codes)",
            "entry(defines(+atom))",
            "compiled(defines(+atom),0)",
        ],
        debug: ::core::cfg!(debug_assertions),
    };
}

fn main() {}
