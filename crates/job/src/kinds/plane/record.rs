//! What the outputs of sites and their cells hold.

use std::borrow::Cow;
use std::sync::Arc;

use cvtopt_formats::Feature;
use cvtopt_formats::geo_types::{Coord, MultiPolygon, Polygon};
use cvtopt_solve::geometry::shared::ring_edges;
use cvtopt_solve::geometry::{Cell, Mesh, MeshCell, Point};

use super::solved::Solved;
use super::{grid, report};
use crate::Message;
use crate::load::guides::{GuideLayer, lines_of};
use crate::product::Product;
use crate::record::{Map, Record, Wants};

impl Product for Solved {
    fn summary(&self) -> serde_json::Value {
        report::summary(self)
    }

    fn report(&self) -> String {
        report::report(self)
    }

    fn shortfall(&self) -> Option<Message> {
        report::shortfall(self).map(Message::from)
    }

    fn gradient(&self) -> Vec<[f64; 2]> {
        let slopes = self.solution.gradient.by_cell();
        let restore = |cell: Cell<'_>| self.setup.frame.restore_gradient(cell.site(), slopes[cell.id().index()]);
        self.diagram().cells().map(restore).collect()
    }

    fn record(&self, wants: Wants) -> Cow<'_, Record> {
        let setup = &self.setup;
        let sites = self.per_cell(|cell| self.site(cell));
        let mut record = Record { sites, areas: self.areas(), crs: setup.frame.crs.clone(), ..Record::default() };
        record.table.attributes = setup.sites.attributes();
        if setup.has_masses {
            record.table.push_reals("mass", self.masses());
        }
        // Plain dots take their size from the area covered, which for a box is the frame's.
        let draws_cells = wants.map && self.dots.is_none() && !(wants.dots && setup.problem.domain.is_box());
        let polygons = Arc::new(if wants.shapes || draws_cells { self.polygons() } else { Vec::new() });
        if wants.shapes {
            record.shapes = setup.frame.restore_cells(&polygons).map_or_else(|| Arc::clone(&polygons), Arc::new);
        }
        if wants.map {
            record.map = self.map(if draws_cells { polygons } else { Arc::default() }, &record.areas);
        }
        if wants.grid || setup.asks_for_mesh() {
            record.grid = Some(grid::build(self, &self.mesh(wants.is_copy)));
        }
        Cow::Owned(record)
    }
}

impl Solved {
    /// Unless it is only for a copy, the mesh is kept, and the summary tells of it from then on.
    fn mesh(&self, is_copy: bool) -> Cow<'_, Mesh> {
        match self.mesh.get() {
            None if is_copy => Cow::Owned(Mesh::new(self.diagram())),
            _ => Cow::Borrowed(self.mesh.get_or_init(|| Mesh::new(self.diagram()))),
        }
    }

    /// Something for each site from its convex cell, or the default if it has none.
    fn per_convex_cell<T: Clone + Default>(&self, mesh: &Mesh, value: impl Fn(MeshCell<'_>) -> T) -> Vec<T> {
        let mut values = vec![T::default(); self.diagram().cell_count()];
        for cell in mesh.cells() {
            values[cell.site_index()] = value(cell);
        }
        values
    }

    fn polygons(&self) -> Vec<MultiPolygon> {
        let Some(mesh) = self.convex_mesh() else { return self.diagram().polygons().collect() };
        let polygon =
            |cell: MeshCell<'_>| vec![Polygon::new(corners(mesh, cell).map(Coord::from).collect(), Vec::new())];
        self.per_convex_cell(mesh, polygon).into_iter().map(MultiPolygon).collect()
    }

    fn masses(&self) -> Vec<f64> {
        let tessellation = &self.solution.tessellation;
        let Some((mesh, density)) = self.convex_mesh().zip(tessellation.density()) else {
            return self.per_cell(|cell| tessellation.moments_by_cell()[cell.id().index()].mass);
        };
        self.per_convex_cell(mesh, |cell| {
            let offsets = Vec::from_iter(corners(mesh, cell).map(|corner| corner - cell.centre()));
            let edges = Vec::from_iter(ring_edges(&offsets));
            // A convex cell may reach out to where a formula is undefined, and then has no mass to give.
            let moments = density.polygon_moments(self.diagram().domain(), cell.centre(), &edges);
            moments.map_or(f64::NAN, |moments| moments.mass)
        })
    }

    fn map(&self, shapes: Arc<Vec<MultiPolygon>>, areas: &[f64]) -> Map {
        let bounds = self.diagram().domain().bounds();
        let features = || self.setup.guides.iter().flat_map(GuideLayer::all_features);
        let fixed = self.setup.problem.fixed.iter().map(|&site| Coord::from(site));
        let edge_ratios = match self.convex_mesh() {
            Some(mesh) => self.per_convex_cell(mesh, |cell| cvtopt_mesh::edge_ratio(mesh, cell)),
            None => self.per_cell(|cell| cell.edge_ratio().unwrap_or(1.0)),
        };
        Map {
            labels: Vec::new(),
            borders: Vec::new(),
            sites: self.per_cell(|cell| cell.site().into()),
            shapes,
            frame: Some([bounds.min.into(), bounds.max.into()]),
            lines: features().flat_map(lines_of).cloned().collect(),
            marks: features().flat_map(Feature::points).chain(fixed).collect(),
            errors: self.area_errors(areas),
            widths: areas.iter().map(|area| area.sqrt()).collect(),
            is_graded: false,
            edge_ratios,
            dot_size: self.dots.map(|dots| dots.diameter),
        }
    }
}

fn corners(mesh: &Mesh, cell: MeshCell<'_>) -> impl Iterator<Item = Point> {
    cell.vertices().iter().map(|&vertex| mesh.vertices()[vertex])
}
