//! Text inside XML, SVG and HTML, and small elements read whole.

use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

/// How deep elements may nest in an [`Element`].
const MAX_DEPTH: usize = 16;

/// `text` as the content of an element, or as an attribute in double quotes.
/// A lone `>` is legal in both, and keeps a process legible.
pub fn escape(text: &str) -> String {
    quick_xml::escape::minimal_escape(text).replace('"', "&quot;").replace("]]>", "]]&gt;")
}

/// A well-formed element, with its escapes undone.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Element {
    /// The name in its tags.
    pub name: String,
    /// All its text outside its children.
    pub text: String,
    attributes: Vec<(String, String)>,
    children: Vec<Element>,
}

impl Element {
    /// The first element called `name`, if there is one. The text around it need not be XML.
    pub fn find(text: &str, name: &str) -> Result<Option<Self>, String> {
        let Some(start) = find_tag(text, "<", name) else {
            return Ok(None);
        };
        let mut reader = Reader::from_str(&text[start..]);
        reader.config_mut().expand_empty_elements = true;
        let mut around = Self::default();
        while around.children.is_empty() && around.read_part(&mut reader, 0)? {}
        Ok(around.children.pop())
    }

    /// The value of an attribute; `None` if it is missing or is no `T`.
    pub fn attribute<T: FromStr>(&self, name: &str) -> Option<T> {
        let (_, value) = self.attributes.iter().find(|(key, _)| key == name)?;
        value.parse().ok()
    }

    /// The children called `name`.
    pub fn children(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    fn new(tag: &BytesStart) -> quick_xml::Result<Self> {
        let mut element = Self { name: tag.name().0.into(), ..Self::default() };
        for attribute in tag.attributes() {
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            element.attributes.push((attribute.key.0.into(), value.into()));
        }
        Ok(element)
    }

    /// Adds the next text or child; `false` at the closing tag.
    fn read_part(&mut self, reader: &mut Reader<&[u8]>, depth: usize) -> Result<bool, String> {
        match reader.read_event().map_err(|error| error.to_string())? {
            Event::Start(_) if depth == MAX_DEPTH => {
                return Err(format!("elements nest deeper than the limit of {MAX_DEPTH}"));
            }
            Event::Start(tag) => {
                let mut child = Self::new(&tag).map_err(|error| error.to_string())?;
                while child.read_part(reader, depth + 1)? {}
                self.children.push(child);
            }
            Event::Text(text) => self.text += &text,
            Event::CData(text) => self.text += &text,
            Event::GeneralRef(name) => {
                let escaped = format!("&{};", &*name);
                let text = quick_xml::escape::unescape(&escaped);
                self.text += &text.map_err(|error| error.to_string())?;
            }
            Event::End(_) => return Ok(false),
            Event::Eof => return Err(format!("<{}> is not closed", self.name)),
            _ => {}
        }
        Ok(true)
    }
}

/// Where the first tag `name` starts in text that need not be XML. `opening` is `<` or `</`.
pub(crate) fn find_tag(text: &str, opening: &str, name: &str) -> Option<usize> {
    memchr::memchr_iter(b'<', text.as_bytes()).find(|&at| {
        let rest = text[at..].strip_prefix(opening).and_then(|rest| rest.strip_prefix(name));
        rest.is_some_and(|rest| rest.starts_with(['>', '/', ' ', '\t', '\n']))
    })
}
