//! XML as a stream of elements. Entities are not expanded, and nothing that a document links to is fetched.

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesStart, Event},
};

use super::text::count_byte;
use crate::{
    Place,
    error::{Fault, quoted},
    limits::{self, check_count},
    memory,
};

/// What is built from a document is seldom larger than this many copies of it.
const COPIES: u64 = 4;

/// Names come without their prefix.
pub(crate) enum Step<'a> {
    Open(&'a str, Tag<'a>),
    /// With the text since the last tag.
    Close(&'a str, &'a str),
}

pub(crate) struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    pub(crate) fn get(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let found = attributes.with_checks(false).flatten().find(|found| found.key.local_name().as_ref() == name)?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
    }

    #[cfg(feature = "xlsx")]
    pub(super) fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.parse().ok()
    }
}

pub(crate) fn walk(xml: &str, mut visit: impl FnMut(Step) -> Result<(), Fault>) -> Result<(), Fault> {
    memory::require(&[(xml.len(), COPIES)])?;
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut text = String::new();
    let mut depth = 0;
    loop {
        let event = reader.read_event();
        let invalid = |cause: &dyn std::fmt::Display| {
            let before = &xml[..xml.floor_char_boundary(reader.buffer_position() as usize)];
            Fault::at(Place::Line(1 + count_byte(before, b'\n')), format!("not valid XML: {cause}"))
        };
        match event.map_err(|error| invalid(&error))? {
            Event::Start(start) => {
                depth += 1;
                check_count(depth, limits::DEPTH, "levels of nesting")?;
                visit(Step::Open(start.local_name().as_ref(), Tag(&start)))?;
                text.clear();
            }
            Event::End(end) => {
                depth -= 1;
                visit(Step::Close(end.local_name().as_ref(), &text))?;
                text.clear();
            }
            Event::Text(part) => text.push_str(&part.xml10_content()),
            Event::CData(part) => text.push_str(&part.xml10_content()),
            Event::GeneralRef(reference) => match reference.resolve_char_ref().map_err(|error| invalid(&error))? {
                Some(character) => text.push(character),
                None => {
                    let name = reference.xml10_content();
                    let unknown = || invalid(&format_args!("the entity {} is not one of XML's own", quoted(&name)));
                    text.push_str(resolve_predefined_entity(&name).ok_or_else(unknown)?);
                }
            },
            Event::Eof if depth > 0 => return Err(invalid(&"it is cut short")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
