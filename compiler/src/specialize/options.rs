//! What a caller may choose.

/// How to specialize.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The result is to be printed rather than compiled. It then calls the usual library
    /// predicates by name, and has no entries for the sake of clauses loaded at run time.
    pub standalone: bool,
    /// The source is the general part of programs, and so has nothing to link with.
    pub is_library: bool,
    /// The most goals that one pass may drive. The default grows with the source.
    pub steps: Option<u64>,
    /// The most term nodes that the result may have. The default grows with the source.
    pub size: Option<u64>,
}

impl Options {
    /// Whether calls may be left to the library's compiled interpreters.
    pub(super) fn links_library(&self) -> bool {
        !self.standalone && !self.is_library
    }
}
