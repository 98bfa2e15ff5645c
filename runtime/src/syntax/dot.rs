//! Text in Graphviz's DOT language.

/// `text` as it must stand between double quotes. Graphviz reads `&lt;` and the like there too.
pub fn dot_escaped(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n").replace('&', "&amp;")
}
