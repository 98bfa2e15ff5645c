//! A program and its settings.

use std::fmt;
use std::sync::Arc;

use super::{Compiled, Limits};
use crate::host::Console;
use crate::interpreter::Store;

/// Clauses that answer queries.
///
/// A program is `Send` and `Sync`, and a clone is a snapshot that shares its clauses.
/// Queries take `&self`, so any number run at once. What a query asserts or retracts is its own,
/// and is gone when it ends; [`update`](Program::update) is the way to keep it.
///
/// ```
/// # use demolog_runtime::api::Program;
/// let mut program = Program::new();
/// program.load("parent(ada, bo). parent(bo, cy).")?;
/// let answer = program.query("parent(P, C)").bind("P", "bo").next().unwrap()?;
/// assert_eq!(answer.get::<String>("C")?, "cy");
/// # Ok::<(), demolog_runtime::api::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    store: Shared,
    pub(super) limits: Limits,
    pub(super) files: bool,
    pub(super) console: Option<Console>,
}

/// A store that has not changed needs no count, which threads would contend for.
#[derive(Clone)]
enum Shared {
    Static(&'static Compiled),
    Counted(Arc<Store>),
}

impl Program {
    /// A program with no clauses of its own. What is loaded into it runs on the interpreter.
    pub fn new() -> Program {
        static EMPTY: Compiled = Compiled::empty();
        Program::borrowing(&EMPTY)
    }

    #[inline]
    pub(super) fn borrowing(compiled: &'static Compiled) -> Program {
        Program::of(Shared::Static(compiled))
    }

    /// The program in `store`. Its start-up goals have not run.
    #[doc(hidden)]
    pub fn owning(store: Store) -> Program {
        Program::of(Shared::Counted(Arc::new(store)))
    }

    #[inline]
    fn of(store: Shared) -> Program {
        Program { store, limits: Limits::default(), files: false, console: None }
    }

    /// Sets what each query may spend. A query's own settings come first.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Sets whether clauses may open files, include them and read standard input. At first they
    /// may not.
    pub fn allow_files(&mut self, allowed: bool) {
        self.files = allowed;
    }

    /// Lets queries reuse the tables that earlier ones have completed, in up to this many bytes.
    ///
    /// Clones and threads share the tables. One is used only while the dynamic predicates that it
    /// read are unchanged. At first the budget is 0, and each query fills its own.
    pub fn keep_tables(&mut self, bytes: usize) {
        self.store_mut().keep_tables(bytes);
    }

    /// The bytes of the tables that are kept now.
    pub fn kept_table_bytes(&self) -> usize {
        self.store().kept_table_bytes()
    }

    /// Sends the output of queries elsewhere than to standard output.
    #[doc(hidden)]
    pub fn set_console(&mut self, console: Console) {
        self.console = Some(console);
    }

    /// Writes out what queries have left in the console's buffer.
    #[doc(hidden)]
    pub fn flush_console(&self) {
        // The next write meets the same fault, and reports it.
        _ = self
            .console
            .as_ref()
            .and_then(|console| console.lock().ok())
            .map(|mut out| out.flush());
    }

    #[doc(hidden)]
    #[inline]
    pub fn store(&self) -> &Store {
        match &self.store {
            Shared::Static(compiled) => compiled.store(),
            Shared::Counted(store) => store,
        }
    }

    pub(super) fn store_mut(&mut self) -> &mut Store {
        if let Shared::Static(compiled) = self.store {
            self.store = Shared::Counted(Arc::new(compiled.store().clone()));
        }
        let Shared::Counted(store) = &mut self.store else { unreachable!("it was just made so") };
        Arc::make_mut(store)
    }

    pub(super) fn into_store(self) -> Store {
        match self.store {
            Shared::Static(compiled) => compiled.store().clone(),
            Shared::Counted(store) => Arc::unwrap_or_clone(store),
        }
    }
}

impl Default for Program {
    fn default() -> Program {
        Program::new()
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("limits", &self.limits)
            .field("files", &self.files)
            .finish_non_exhaustive()
    }
}
