//! The options of `split`, and what can be refused from them alone.

use std::path::PathBuf;

use cvtopt_formats::GeoTiff;
use cvtopt_split::Islands;

use crate::request::choose;
use crate::{Colour, Density, Error, Layer, Request, Result, check};

/// Each field is the option of the same name in `docs/options.md`.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the manual describes the options")]
pub struct SplitRequest {
    /// The options that `solve` has too.
    pub common: Request,
    /// `--shares`, from a file.
    pub shares_file: Option<PathBuf>,
    /// `--shares`, from memory.
    pub shares: Option<Vec<f64>>,
    pub part_area: Option<String>,
    /// The layer, and the column of its counts.
    pub by: Option<(Layer, Option<String>)>,
    pub each: bool,
    pub count_from: Option<String>,
    pub islands: Option<String>,
}

impl SplitRequest {
    /// Reads `FILE[:COLUMN]`. A path may hold colons itself, so a file that exists is taken whole.
    pub fn parse_by(text: &str) -> (Layer, Option<String>) {
        let is_column = |name: &str| !name.is_empty() && !name.contains(['/', '\\']);
        match text.rsplit_once(':').filter(|parts| is_column(parts.1) && !std::path::Path::new(text).exists()) {
            Some((path, column)) => (Layer::File(path.into()), Some(column.to_owned())),
            None => (Layer::File(text.into()), None),
        }
    }

    pub(super) fn input_paths(&self) -> Vec<PathBuf> {
        let by = self.by.iter().filter_map(|by| if let Layer::File(path) = &by.0 { Some(path) } else { None });
        self.common.input_paths().into_iter().chain(by.chain(&self.shares_file).cloned()).collect()
    }

    /// The path of `--by`, if that is a GeoTIFF.
    pub(super) fn by_raster(&self) -> Option<&PathBuf> {
        match &self.by {
            Some((Layer::File(path), _)) if GeoTiff::is_path(path) => Some(path),
            _ => None,
        }
    }

    pub(super) fn islands(&self) -> Result<Islands> {
        choose("--islands", self.islands.as_deref(), &[("join", Islands::Join), ("apart", Islands::Apart)])
    }

    pub(super) fn check(&self) -> Result<()> {
        let common = &self.common;
        check::check_numbers(common)?;
        check::check_style(common.style)?;
        self.islands()?;
        if let Some((path, (_, Some(column)))) = self.by_raster().zip(self.by.as_ref()) {
            return Err(Error::at(
                path.display(),
                format_args!("a raster has no column {column:?}; FILE#2 names a band"),
            ));
        }
        let count = ("-n", common.cells.is_some());
        let shares = ("--shares", self.shares.is_some() || self.shares_file.is_some());
        let part_area = ("--part-area", self.part_area.is_some());
        let count_from = ("--count-from", self.count_from.is_some());
        let (by, density) = (("--by", self.by.is_some()), ("--density", common.density.is_some()));
        let (counts, balances) = ("both set the number of parts", "both say what to balance");
        let conflicts = [
            (("--box", common.bounds.is_some()), ("--domain", common.domain.is_some()), "both give the domain"),
            (count, part_area, counts),
            (count, count_from, counts),
            (shares, part_area, counts),
            (shares, count_from, counts),
            (part_area, count_from, counts),
            (by, density, balances),
            (by, part_area, balances),
            (density, part_area, balances),
            (
                ("split", true),
                ("--colour edge-ratio", common.style.colour == Some(Colour::EdgeRatio)),
                "parts have none",
            ),
        ];
        check::check_apart(conflicts)?;
        let has_domain = common.bounds.is_some() || common.domain.is_some();
        let has_image = common.density.as_ref().is_some_and(Density::is_raster);
        let has_count = count.1 || shares.1 || part_area.1 || count_from.1 || !common.fixed.is_empty();
        let needs = [
            (("--each", self.each), ("--domain, the layer whose features are split", common.domain.is_some())),
            (("--shape", common.shape.is_some()), ("--box, the rectangle to trace it in", common.bounds.is_some())),
            (count_from, ("--each", self.each)),
            (part_area, ("--domain or --box", has_domain)),
            (by, ("--domain or --box", has_domain || self.by_raster().is_some())),
            (("--fixed", !common.fixed.is_empty()), ("--domain or --box", has_domain || has_image)),
            (
                ("split", true),
                ("a number of parts: give -n, --shares, --part-area, --count-from or --fixed", has_count),
            ),
        ];
        check::check_needs(needs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_follows_the_last_colon() {
        let column = |text: &str| SplitRequest::parse_by(text).1;
        assert_eq!(column("census.gpkg#tracts:POP 2020").as_deref(), Some("POP 2020"));
        assert_eq!(column(r"C:\data\homes.csv:people").as_deref(), Some("people"));
        assert_eq!(column(r"C:\data\homes.csv"), None);
        assert_eq!(column("homes.csv"), None);
    }
}
