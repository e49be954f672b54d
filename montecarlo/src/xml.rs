//! Text inside XML elements.

/// `text` as the content of an element. A lone `>` is legal there, and keeps a process legible.
pub(crate) fn escape(text: &str) -> String {
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;");
    escaped.replace("]]>", "]]&gt;")
}

/// The inverse of [`escape`].
pub(crate) fn unescape(content: &str) -> String {
    let text = content.replace("&lt;", "<").replace("&gt;", ">");
    text.replace("&amp;", "&")
}

/// The value of an attribute in a tag that cfqcd wrote.
pub(crate) fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    let (_, rest) = tag.split_once(&format!(" {name}=\""))?;
    Some(rest.split_once('"')?.0)
}
