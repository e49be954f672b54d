//! Text inside XML elements.

/// `text` as the content of an element. A lone `>` is legal there, and keeps a process legible.
pub(crate) fn escape(text: &str) -> String {
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;");
    escaped.replace("]]>", "]]&gt;")
}
