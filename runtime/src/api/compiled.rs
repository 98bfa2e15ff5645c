//! A compiled program, unpacked on first use.

use std::sync::OnceLock;

use super::Program;
use crate::interpreter::{Image, Store};

/// What generated code keeps in a `static`.
#[doc(hidden)]
pub struct Compiled {
    image: Option<&'static Image>,
    started: OnceLock<Store>,
}

impl Compiled {
    /// The program in `image`.
    pub const fn new(image: &'static Image) -> Compiled {
        Compiled { image: Some(image), started: OnceLock::new() }
    }

    /// The program with no clauses.
    pub(super) const fn empty() -> Compiled {
        Compiled { image: None, started: OnceLock::new() }
    }

    /// The program as its directives leave it. They run once, on the first call. A program that
    /// has none is not unpacked until it is used.
    #[inline]
    pub fn program(&'static self) -> Program {
        if self.started.get().is_none() && self.image.is_some_and(Image::has_startup) {
            self.store();
        }
        Program::borrowing(self)
    }

    #[inline]
    pub(super) fn store(&self) -> &Store {
        self.started.get_or_init(|| self.start())
    }

    #[cold]
    fn start(&self) -> Store {
        let store = self.image.map_or_else(|| Store::new(&Default::default()), Store::from_image);
        let mut program = Program::owning(store);
        program.allow_files(true);
        for goal in program.take_startup() {
            // `Program::new()` cannot fail, so this goes on as a Prolog system does.
            if let Err(error) = program.run_directive(&goal) {
                super::change::warn(&goal, &error);
            }
        }
        program.into_store()
    }
}
