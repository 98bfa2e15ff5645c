//! What the embedding program lends to a query.

/// Output, streams, permissions and other state that only built-ins use.
#[derive(Default)]
pub struct Host {}
