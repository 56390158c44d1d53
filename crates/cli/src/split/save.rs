//! Files, pictures and GeoJSON of a split.

use std::path::Path;

use cvtopt_formats::geo_types::{Coord, MultiPolygon};
use cvtopt_formats::{Cells, Column, Content, Fill, Outputs, Picture};

use super::SplitOutcome;
use crate::error::refuse;
use crate::{Colour, Notice, Observer, Result, Style, check, on_threads};

pub(super) fn check_formats(outputs: &Outputs) -> Result<()> {
    if outputs.needs_mesh() {
        refuse!("split writes tables, layers and pictures, and no mesh; for .vtu or .disv, use solve");
    }
    Ok(())
}

impl SplitOutcome {
    /// Writes the result to each path, in the format of its extension, all whole or none at all.
    ///
    /// # Errors
    /// If a path cannot be written or is an input, or the machine fails.
    pub fn save(&self, paths: &[impl AsRef<Path>], style: Style, observer: &mut dyn Observer) -> Result<()> {
        check::check_style(style)?;
        let outputs = Outputs::check(paths, &self.input_paths)?;
        check_formats(&outputs)?;
        on_threads(self.threads, || self.write(&outputs, style, observer))
    }

    /// The text of a `.geojson` output.
    ///
    /// # Errors
    /// If the machine fails.
    pub fn to_geojson(&self) -> Result<String> {
        on_threads(self.threads, || self.with_cells(&self.shapes(), |cells| Ok(cells.to_geojson()?)))
    }

    /// The bytes of a `.png` output.
    ///
    /// # Errors
    /// If the style's size is out of range, or the machine fails.
    pub fn to_png(&self, style: Style) -> Result<Vec<u8>> {
        check::check_style(style)?;
        on_threads(self.threads, || Ok(Map::new(self).picture(style).to_png()?))
    }

    /// The text of an `.svg` output.
    ///
    /// # Errors
    /// As [`Self::to_png`].
    pub fn to_svg(&self, style: Style) -> Result<String> {
        check::check_style(style)?;
        on_threads(self.threads, || Ok(Map::new(self).picture(style).to_svg()?))
    }

    pub(super) fn write(&self, outputs: &Outputs, style: Style, observer: &mut dyn Observer) -> Result<()> {
        let shapes = if outputs.needs_shapes() { self.shapes() } else { Vec::new() };
        let map = outputs.needs_picture().then(|| Map::new(self));
        let warnings = self.with_cells(&shapes, |cells| {
            let mut content = Content::default();
            (content.cells, content.picture) = (Some(cells), map.as_ref().map(|map| map.picture(style)));
            outputs.write(&content)
        })?;
        warnings.iter().for_each(|warning| observer.notice(Notice::Warning(warning.to_string())));
        Ok(())
    }

    fn with_cells<T>(&self, shapes: &[MultiPolygon], write: impl FnOnce(Cells<'_>) -> T) -> T {
        let (xs, ys): (Vec<_>, Vec<_>) = self.sites().into_iter().map(|[x, y]| (x, y)).unzip();
        let (areas, masses) = (self.areas(), self.masses());
        let features: Option<Vec<_>> =
            self.features().map(|rows| rows.into_iter().map(|row| i64::try_from(row).ok()).collect());
        let mut columns = vec![
            Column::row_numbers("id"),
            Column::new("site_x", &xs),
            Column::new("site_y", &ys),
            Column::new("area", &areas),
        ];
        columns.extend(masses.as_deref().map(|masses| Column::new("mass", masses)));
        columns.extend(features.as_deref().map(|rows| Column::integers("feature", rows)));
        write(Cells::from_columns(&columns, shapes).attributes(&self.attributes).crs(&self.parcels[0].frame.crs))
    }
}

/// What a picture shows, in one plane.
struct Map {
    shapes: Vec<MultiPolygon>,
    sites: Vec<Coord>,
    centres: Vec<Coord>,
    /// Each part's load over its share, less one.
    errors: Vec<f64>,
}

impl Map {
    fn new(outcome: &SplitOutcome) -> Self {
        let mut map = if outcome.parcels.len() > 1 && outcome.parcels[0].frame.is_lon_lat() {
            Self::of_degrees(outcome.shapes(), outcome.sites().into_iter().map(Coord::from).collect())
        } else {
            let (shapes, sites) = outcome.parts().map(|part| (part.polygons.clone(), Coord::from(part.site))).unzip();
            Self { shapes, sites, centres: Vec::new(), errors: Vec::new() }
        };
        for parcel in &outcome.parcels {
            let (first, parts) = (map.errors.len(), &parcel.partition.parts);
            map.centres.extend(&map.sites[first..first + parcel.centres.len()]);
            let unit = parts.iter().map(|part| part.mass).sum::<f64>() / parcel.shares.iter().sum::<f64>();
            map.errors.extend(parts.iter().zip(&parcel.shares).map(|(part, share)| part.mass / (share * unit) - 1.0));
        }
        map
    }

    /// Features have planes of their own, so they are drawn in degrees, made square at their middle latitude.
    fn of_degrees(mut shapes: Vec<MultiPolygon>, mut sites: Vec<Coord>) -> Self {
        let spread = |turn: f64| {
            let longitudes = || sites.iter().map(|site| if site.x < 0.0 { site.x + turn } else { site.x });
            longitudes().fold(f64::MIN, f64::max) - longitudes().fold(f64::MAX, f64::min)
        };
        let turn = if spread(360.0) < spread(0.0).min(180.0) { 360.0 } else { 0.0 };
        let width = libm::cos((sites.iter().map(|site| site.y).sum::<f64>() / sites.len() as f64).to_radians());
        let flatten = |at: &mut Coord| at.x = width * if at.x < 0.0 { at.x + turn } else { at.x };
        for polygon in shapes.iter_mut().flatten() {
            polygon.exterior_mut(|ring| ring.0.iter_mut().for_each(flatten));
            polygon.interiors_mut(|rings| rings.iter_mut().flatten().for_each(flatten));
        }
        sites.iter_mut().for_each(flatten);
        Self { shapes, sites, centres: Vec::new(), errors: Vec::new() }
    }

    fn picture(&self, style: Style) -> Picture<'_> {
        let fill = if style.colour == Colour::AreaError { Fill::AreaError(&self.errors) } else { Fill::Distinct };
        let picture = Picture::new(&self.sites, &self.shapes)
            .fill(fill)
            .marks(&self.centres)
            .sites(style.show_sites.unwrap_or(false));
        style.picture_size.map_or(picture, |pixels| picture.size(pixels))
    }
}
