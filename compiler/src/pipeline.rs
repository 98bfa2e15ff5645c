//! The whole compiler, pass by pass. The command line, `demo!` and build scripts all come here.

use std::collections::BTreeSet;

pub use demolog_runtime::source::{Diagnostic, Loaded, Loader, Text};
use demolog_runtime::source::{Entry, Source};
pub use demolog_runtime::syntax::Dialect;
use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::{Base, Contents};
pub use crate::layout::file_text;
use crate::residual::Residual;
use crate::{analysis, api, emit, ir, oversized, specialize};

/// How to compile.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether to run the specializer.
    pub specialize: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { specialize: true }
    }
}

/// A generated file may deserve a warning for each clause.
const MAX_WARNINGS: usize = 100;

/// Ends the reading, and checks the source as a whole. The later passes take only a source that
/// has no errors.
pub fn check(loader: Loader<'_>) -> Loaded {
    let mut loaded = loader.finish();
    let (found, undefined) = crate::check::check(&loaded);
    loaded.diagnostics.extend(found);
    loaded.source.contract.awaited = undefined.into_iter().collect::<BTreeSet<_>>().into();
    loaded.diagnostics.extend(oversized::warnings(&loaded.source));
    loaded.diagnostics.sort_by_key(|diagnostic| {
        diagnostic.place.map_or((u32::MAX, 0), |place| (place.file, place.start))
    });
    loaded.enforce_strictness();
    let mut warnings = 0;
    loaded.diagnostics.retain(|diagnostic| {
        warnings += usize::from(!diagnostic.is_error());
        diagnostic.is_error() || diagnostic.is_urgent || warnings <= MAX_WARNINGS
    });
    if warnings > MAX_WARNINGS {
        let message = format!("{} more warnings are not shown", warnings - MAX_WARNINGS);
        loaded.diagnostics.push(Diagnostic::warning(message, None));
    }
    loaded
}

/// The clauses to compile, and a warning for each budget that ran out on the way.
pub fn residual(source: &Source, options: Options) -> (Residual, Vec<Diagnostic>) {
    let source = &oversized::left_to_the_interpreter(source);
    if options.specialize {
        let specialized = specialize::specialize(source, &specialize::Options::default());
        (specialized.residual, specialized.report.warnings())
    } else {
        (specialize::unspecialized(source), Vec::new())
    }
}

/// The modes, determinism and effects of the source's predicates, a line for each way in which
/// one is called.
pub fn analysis_report(source: &Source) -> String {
    let source = &oversized::left_to_the_interpreter(source);
    let program = ir::lower(source, &specialize::unspecialized(source));
    analysis::analyse(&program).report(&program)
}

/// The module `compiled`, whose `IMAGE` is all that the runtime needs.
pub fn compiled(source: &Source, options: Options, runtime: &TokenStream) -> TokenStream {
    let (residual, _) = residual(source, options);
    module(source, &residual, Contents::Program(Base::default()), runtime).0
}

/// As [`compiled`], with the numbers that its atoms and blocks have taken.
fn module(
    source: &Source,
    residual: &Residual,
    contents: Contents,
    runtime: &TokenStream,
) -> (TokenStream, Base) {
    let program = ir::lower(&oversized::left_to_the_interpreter(source), residual);
    let analysis = analysis::analyse(&program);
    let (items, taken) = emit::module(source, &program, &analysis, contents, runtime);

    let version = demolog_runtime::support::INTERFACE_VERSION;
    let module = quote! {
        const _: () = #runtime::require_version(#version);

        mod compiled { #items }
    };
    (module, taken)
}

/// The items of a Rust module: the compiled code, and a `Program` with a method for each entry.
pub fn rust(loaded: &Loaded, options: Options) -> TokenStream {
    rust_of(loaded, &residual(&loaded.source, options).0)
}

/// As [`rust`], once the residual program has been found.
pub fn rust_of(loaded: &Loaded, residual: &Residual) -> TokenStream {
    let source = &loaded.source;
    let mut entries = source.entries.clone();
    if entries.is_empty() {
        let own = source.predicates.iter().filter(|(indicator, predicate)| {
            let first = predicate.clauses.first();
            api::is_public(indicator) && !first.is_some_and(|c| c.is_from_library(&loaded.texts))
        });
        entries.extend(own.map(|(indicator, _)| Entry::general(indicator)));
    }
    let program = api::program(source, &entries);
    let contents = Contents::Program(Base::default());
    let (items, _) = module(source, residual, contents, &quote!(::demolog::__private));
    quote!(#program #items)
}

/// The crate `demolog_library`, for a [general part](crate::library::general_part).
#[cfg(feature = "cli")]
pub(crate) fn library(part: &Source) -> (TokenStream, Base) {
    let residual = if part.entries.is_empty() {
        Residual::default()
    } else {
        let options = specialize::Options { is_library: true, ..Default::default() };
        specialize::specialize(part, &options).residual
    };
    let (items, base) =
        module(part, &residual, Contents::Library, &quote!(::demolog_runtime::support));
    (quote!(pub use compiled::IMAGE; #items), base)
}

/// A whole crate: the compiled code, and a `main` with the flags of `demolog run`. It goes with
/// the library's crate that has this `base`.
#[cfg(feature = "cli")]
pub(crate) fn executable(source: &Source, residual: &Residual, base: Base) -> TokenStream {
    let runtime = quote!(::demolog_runtime::support);
    let (items, _) = module(source, residual, Contents::Program(base), &runtime);
    quote! {
        fn main() -> ::std::process::ExitCode {
            ::demolog_runtime::runner::main(&::demolog_library::IMAGE, &compiled::IMAGE)
        }

        #items
    }
}
