//! A compiled program, unpacked on first use.

use std::sync::OnceLock;

use super::Program;
use crate::store::{Image, Store};

/// What generated code keeps in a `static`.
#[doc(hidden)]
pub struct Compiled {
    image: &'static Image,
    started: OnceLock<Store>,
}

impl Compiled {
    /// The program in `image`.
    pub const fn new(image: &'static Image) -> Compiled {
        Compiled { image, started: OnceLock::new() }
    }

    /// The program as its directives leave it. They run once, on the first call.
    #[inline]
    pub fn program(&'static self) -> Program {
        Program::borrowing(self.started.get_or_init(|| self.start()))
    }

    #[cold]
    fn start(&self) -> Store {
        let mut program = Program::owning(Store::from_image(self.image));
        program.allow_files(true);
        for goal in program.take_startup() {
            // `Program::new()` cannot fail, so this goes on as a Prolog system does.
            if let Err(error) = program.run_directive(&goal) {
                eprintln!("warning: {error}");
            }
        }
        program.into_store()
    }
}
