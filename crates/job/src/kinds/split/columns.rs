//! What the parts inherit from the user's rows: their columns, and a name.

use std::collections::HashMap;

use cvtopt_formats::{Attribute, Attributes, ValueKind};

use super::divided::Parcel;
use super::inputs::Inputs;
use crate::load::layer::Layer;

/// A column of names is called one of these, or else begins or ends with the first.
const NAME_WORDS: [&str; 6] = ["name", "label", "title", "nom", "nombre", "naam"];

/// The user's columns, each with a row for each part.
pub(super) struct Inherited {
    of_features: Attributes,
    of_centres: Attributes,
    of_shares: Attributes,
    count: usize,
}

impl Inherited {
    pub(super) fn new(parcels: &[Parcel], features: Option<&Layer>, inputs: &Inputs<'_>) -> Self {
        let parts = || parcels.iter().flat_map(|parcel| (0..parcel.shares.len()).map(move |part| (parcel, part)));
        let of_features = features.map(|layer| layer.data.attributes.select(parts().map(|(parcel, _)| parcel.row)));
        let centre_rows = parts().map(|(parcel, part)| parcel.centres.get(part).map(|centre| centre.row));
        let of_shares = inputs.shares.attributes().map(|table| table.select(parts().map(|(_, part)| Some(part))));
        Self {
            of_features: of_features.unwrap_or_default(),
            of_centres: inputs.centres.attributes.select(centre_rows),
            of_shares: of_shares.unwrap_or_default(),
            count: parts().count(),
        }
    }

    pub(super) fn attributes(&self) -> Attributes {
        let tables = [&self.of_features, &self.of_centres, &self.of_shares];
        tables.into_iter().flat_map(Attributes::columns).cloned().collect()
    }

    /// A part is called by its share's name, or its centre's, or its feature's. Its number is added to a name that it
    /// shares with others of its feature, and stands alone if it has no name.
    pub(super) fn labels(&self) -> Vec<String> {
        // A table of shares has few columns, so any text in it is likely to be a name.
        let of_shares = names(&self.of_shares).or_else(|| texts(&self.of_shares).next());
        let own_columns = Vec::from_iter([of_shares, names(&self.of_centres)].into_iter().flatten());
        let of_features = names(&self.of_features);
        let mut uses = HashMap::<_, usize>::new();
        for name in (0..self.count).filter_map(|part| text(of_features?, part)) {
            *uses.entry(name).or_default() += 1;
        }
        let label = |part: usize| {
            let own = own_columns.iter().find_map(|column| text(column, part));
            match (own, of_features.and_then(|column| text(column, part))) {
                (Some(name), _) => name,
                (None, Some(name)) if uses[&name] == 1 => name,
                (None, Some(name)) => format!("{name} {part}"),
                (None, None) => part.to_string(),
            }
        };
        (0..self.count).map(label).collect()
    }
}

fn texts(table: &Attributes) -> impl Iterator<Item = &Attribute> {
    table.columns().iter().filter(|column| column.kind() == ValueKind::Text)
}

fn names(table: &Attributes) -> Option<&Attribute> {
    let is_like_name = |column: &&Attribute| {
        let heading = column.name().to_lowercase();
        heading.starts_with(NAME_WORDS[0]) || heading.ends_with(NAME_WORDS[0])
    };
    NAME_WORDS.iter().find_map(|word| table.column(word)).or_else(|| texts(table).find(is_like_name))
}

/// On one line, unless it is blank.
fn text(column: &Attribute, row: usize) -> Option<String> {
    let words = Vec::from_iter(column.get(row).to_string().split_whitespace().map(str::to_owned));
    (!words.is_empty()).then(|| words.join(" "))
}
