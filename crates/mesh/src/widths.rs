//! How wide the cells are, place by place. Every tolerance in this crate is a share of that width.

use cvtopt_geometry::shared::PointIndex;
use cvtopt_geometry::{Cell, Diagram, Point};

/// The widths of a diagram's cells, each averaged with its neighbours'.
pub(crate) struct Widths {
    by_site: Vec<f64>,
    /// The sites that have a cell.
    sites: PointIndex,
}

impl Widths {
    pub(crate) fn new(diagram: &Diagram) -> Self {
        let width = |cell: Cell<'_>| {
            let around = cell.edges().filter_map(|edge| edge.neighbour()).chain([cell]);
            let (count, sum) = around.fold((0.0, 0.0), |(count, sum), cell| (count + 1.0, sum + cell.area().sqrt()));
            sum / count
        };
        let filled = diagram.cells().filter(|cell| cell.area() > 0.0);
        let sites = filled.map(|cell| (cell.site(), cell.site_index())).collect();
        Self { by_site: diagram.cells().map(width).collect(), sites }
    }

    /// Zero for a site with no cell.
    pub(crate) fn of_site(&self, site: usize) -> f64 {
        self.by_site[site]
    }

    pub(crate) fn at(&self, point: Point) -> f64 {
        self.sites.nearest(point).map_or(0.0, |(_, site)| self.by_site[site])
    }
}
