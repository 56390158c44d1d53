//! `insta` snapshots of our own values, which notice changes far inside the tolerances.

use std::panic::catch_unwind;

use super::exhibit::{Exhibit, Id, Row};
use super::rule::Rule;

/// The figures of ten cells, which are small enough to keep whole.
const SMALL_FIGURES: [Id; 2] = [Id::Figure(2), Id::Figure(5)];

/// The names of the exhibit's snapshots that differ. `insta` prints each difference.
pub(super) fn changed(exhibit: &Exhibit) -> Vec<String> {
    let values = |is_large: bool| exhibit.rows.iter().filter(|row| row.is_large == is_large).map(line).collect();
    let picture = exhibit.svg.clone().filter(|_| SMALL_FIGURES.contains(&exhibit.id)).unwrap_or_default();
    let parts: [(_, String); 3] = [("", values(false)), ("-large", values(true)), ("-svg", picture)];
    let named = parts.into_iter().map(|(suffix, text)| (exhibit.id.slug() + suffix, text));
    named.filter(|(name, text)| !text.is_empty() && !holds(name, text)).map(|part| part.0).collect()
}

fn line(row: &Row) -> String {
    let entries = row.entries.iter().filter(|entry| !matches!(entry.rule, Rule::Time | Rule::Spread(_)));
    let values: Vec<_> = entries.map(|entry| format!("{} {}", entry.quantity, entry.ours)).collect();
    format!("{}: {}\n", row.label, values.join("; "))
}

/// `insta` reports a difference by panicking, and the other snapshots are still to be compared.
fn holds(name: &str, text: &str) -> bool {
    catch_unwind(|| {
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, text);
        });
    })
    .is_ok()
}
