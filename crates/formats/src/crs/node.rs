//! The tree of a coordinate system's well-known text.

use crate::limits;

/// `KEYWORD["name", 1.0, CHILD[…]]`
pub(super) struct Node<'a> {
    pub(super) keyword: String,
    pub(super) values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    pub(super) fn parse(rest: &mut &'a str, depth: usize) -> Option<Self> {
        let (keyword, inside) = rest.split_once(['[', '(']).filter(|_| depth < limits::DEPTH)?;
        let mut node = Self { keyword: keyword.trim().to_uppercase(), values: vec![], children: vec![] };
        *rest = inside;
        loop {
            *rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
            if let Some(after) = rest.strip_prefix([']', ')']) {
                *rest = after;
                return Some(node);
            }
            let (value, after) = match rest.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"')?,
                None => rest.split_at(rest.find([',', '[', ']', '(', ')'])?),
            };
            if after.starts_with(['[', '(']) {
                node.children.push(Self::parse(rest, depth + 1)?);
            } else {
                node.values.push(value.trim());
                *rest = after;
            }
        }
    }

    pub(super) fn name(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }

    /// The value after the name.
    pub(super) fn number(&self) -> Option<f64> {
        self.number_at(1)
    }

    pub(super) fn number_at(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    pub(super) fn children(&self, keyword: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.keyword == keyword)
    }

    pub(super) fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| keywords.contains(&child.keyword.as_str()))
    }

    /// This node or the first one below it that has one of the keywords.
    pub(super) fn find(&self, keywords: &[&str]) -> Option<&Self> {
        if keywords.contains(&self.keyword.as_str()) {
            return Some(self);
        }
        self.children.iter().find_map(|child| child.find(keywords))
    }

    /// The code that this node says EPSG or ESRI has for it.
    pub(super) fn code(&self) -> Option<u32> {
        let identifier = self.child(&["AUTHORITY", "ID"])?;
        if !matches!(plain(identifier.name()).as_str(), "epsg" | "esri") {
            return None;
        }
        identifier.values.get(1)?.parse().ok()
    }

    /// The size in metres or radians of the unit that this node, or else its first axis, states.
    pub(super) fn unit(&self) -> Option<f64> {
        let units = ["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];
        self.child(&units).or_else(|| self.child(&["AXIS"])?.child(&units))?.number()
    }
}

/// A name without the case and the punctuation that programs disagree on. CH1903+ is not CH1903.
pub(super) fn plain(name: &str) -> String {
    let name = name.strip_prefix("D_").unwrap_or(name).replace('+', "plus");
    name.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}
