//! Files, pictures and GeoJSON of a result. Each part is built only if it is asked for.

use std::cell::OnceCell;
use std::path::Path;

use cvtopt_formats::geo_types::{Coord, MultiPolygon};
use cvtopt_formats::{Cells, Column, Content, Fill, Format, Mesh, MeshCell, Outputs, Picture};

use crate::{Colour, Grid, Notice, Observer, Outcome, Result, Style, check};

impl Outcome {
    /// Writes the result to each path, in the format of its extension, all whole or none at all.
    ///
    /// # Errors
    /// If a path cannot be written or is an input, or the machine fails.
    pub fn save(&self, paths: &[impl AsRef<Path>], style: Style, observer: &mut dyn Observer) -> Result<()> {
        check::check_style(style)?;
        let outputs = Outputs::check(paths, &self.job.input_paths)?;
        self.on_threads(|| self.write(&outputs, style, observer))
    }

    /// The text of a `.geojson` output.
    ///
    /// # Errors
    /// If the machine fails.
    pub fn to_geojson(&self) -> Result<String> {
        self.on_threads(|| Parts::new(self).with_cells(true, |cells| Ok(cells.to_geojson()?)))
    }

    /// The bytes of a `.png` output.
    ///
    /// # Errors
    /// If the style's size is out of range, or the machine fails.
    pub fn to_png(&self, style: Style) -> Result<Vec<u8>> {
        check::check_style(style)?;
        self.on_threads(|| Ok(Parts::new(self).picture(style).to_png()?))
    }

    /// The text of an `.svg` output.
    ///
    /// # Errors
    /// As [`Self::to_png`].
    pub fn to_svg(&self, style: Style) -> Result<String> {
        check::check_style(style)?;
        self.on_threads(|| Ok(Parts::new(self).picture(style).to_svg()?))
    }

    pub(crate) fn write(&self, outputs: &Outputs, style: Style, observer: &mut dyn Observer) -> Result<()> {
        let has = |wanted| outputs.formats().any(|format| format == wanted);
        let parts = Parts::new(self);
        let grid = outputs.needs_mesh().then(|| self.build_grid());
        let cells = || grid.iter().flat_map(Grid::cells);
        let mesh_cells: Vec<_> =
            cells().map(|(cell, centre)| MeshCell::new(cell.vertices(), centre, cell.site_index())).collect();
        let mesh_areas: Vec<_> = cells().map(|(cell, _)| cell.area()).collect();
        let mesh_columns = [Column::new("area", &mesh_areas)];

        let mut content = Content::default();
        content.picture = outputs.needs_picture().then(|| parts.picture(style));
        content.mesh = grid.as_ref().map(|grid| Mesh::new(grid.vertices(), &mesh_cells).columns(&mesh_columns));
        let warnings = if has(Format::Csv) || outputs.needs_shapes() {
            parts.with_cells(outputs.needs_shapes(), |cells| {
                let mut content = content;
                content.cells = Some(cells);
                outputs.write(&content)
            })
        } else {
            outputs.write(&content)
        }?;
        warnings.iter().for_each(|warning| observer.notice(Notice::Warning(warning.to_string())));
        if grid.is_some() {
            self.report_mesh(has(Format::Disv), observer);
        }
        Ok(())
    }
}

/// Owns what the writers borrow.
struct Parts<'a> {
    outcome: &'a Outcome,
    /// In the plane, as are the sites of a picture.
    polygons: OnceCell<Vec<MultiPolygon>>,
    picture_sites: OnceCell<Vec<Coord>>,
    fill: OnceCell<Vec<f64>>,
}

impl<'a> Parts<'a> {
    fn new(outcome: &'a Outcome) -> Self {
        Self { outcome, polygons: OnceCell::new(), picture_sites: OnceCell::new(), fill: OnceCell::new() }
    }

    fn polygons(&self) -> &[MultiPolygon] {
        self.polygons.get_or_init(|| self.outcome.diagram().polygons().collect())
    }

    fn with_cells<T>(&self, with_shapes: bool, write: impl FnOnce(Cells<'_>) -> T) -> T {
        let Outcome { job, solution, .. } = self.outcome;
        let sites = self.outcome.per_cell(|cell| self.outcome.site(cell));
        let areas = self.outcome.per_cell(|cell| cell.area());
        let moments = solution.tessellation.moments_by_cell();
        let masses = job.has_masses.then(|| self.outcome.per_cell(|cell| moments[cell.id().index()].mass));
        let columns = Vec::from_iter(masses.as_deref().map(|masses| Column::new("mass", masses)));
        let plane = if with_shapes { self.polygons() } else { &[] };
        let restored = job.frame.restore_cells(plane);
        let cells = Cells::new(&sites, &areas, restored.as_deref().unwrap_or(plane)).columns(&columns);
        write(cells.attributes(&job.sites.attributes()).crs(&job.frame.crs))
    }

    fn picture(&self, style: Style) -> Picture<'_> {
        let outcome = self.outcome;
        let domain = outcome.diagram().domain();
        let sites = self.picture_sites.get_or_init(|| outcome.per_cell(|cell| cell.site().into()));
        // Dots take their size from the area covered, which for a box is the frame's.
        let shapes = if style.dots && domain.is_box() { &[] } else { self.polygons() };
        let fill = match style.colour {
            Colour::Plain => Fill::Tints,
            Colour::AreaError => Fill::AreaError(self.fill.get_or_init(|| outcome.area_errors(&outcome.areas()))),
            Colour::EdgeRatio => {
                Fill::EdgeRatio(self.fill.get_or_init(|| outcome.per_cell(|cell| cell.edge_ratio().unwrap_or(1.0))))
            }
        };
        let mut picture = Picture::new(sites, shapes).fill(fill).dots(style.dots);
        picture = picture.frame(domain.bounds().min.into(), domain.bounds().max.into());
        picture = picture.lines(&outcome.job.lines).marks(&outcome.job.marks);
        picture = style.show_sites.map_or(picture, |show| picture.sites(show));
        style.picture_size.map_or(picture, |pixels| picture.size(pixels))
    }
}
