//! All that decides the convex cells, but for where exactly the sites are.

use cvtopt_geometry::shared::PointIndex;
use cvtopt_geometry::{Cell, Diagram, Domain, Point, Rect, SiteError, Vector};
use rayon::prelude::*;

use crate::outline::{Outline, without_specks};
use crate::plane::distance;
use crate::widths::Widths;

/// A site farther outside the domain than this, in widths, has no cell.
const FARTHEST_OUTSIDE: f64 = 0.1;

/// What is known about a site that has a cell. It holds while the site moves by a fraction of its width.
#[derive(Clone, Copy)]
pub(crate) struct Seat {
    /// The site's place in the caller's order.
    pub(crate) site: usize,
    /// Where it was.
    pub(crate) home: Point,
    pub(crate) width: f64,
    /// The disc of this radius about `home` is in the domain.
    pub(crate) depth: f64,
    /// Its part of the domain is within this distance.
    pub(crate) reach: f64,
}

pub(crate) struct Setting {
    pub(crate) outline: Outline,
    pub(crate) seats: Vec<Seat>,
    /// How far faces run on past the outline, in widths, to make up for the area that chords cut off.
    pub(crate) overshoot: f64,
}

impl Setting {
    pub(crate) fn new(diagram: &Diagram) -> Self {
        let widths = Widths::new(diagram);
        let domain = without_specks(diagram.domain(), &widths, &PointIndex::numbered(diagram.sites()));
        let outline = Outline::new(domain, &widths);
        let seat = |cell: Cell<'_>| {
            let (site, home) = (cell.site_index(), cell.site());
            let (width, depth) = (widths.of_site(site), outline.depth(home));
            let reach = width + cell.edges().map(|edge| edge.start().offset().length()).fold(0.0, f64::max);
            (width > 0.0 && depth >= -FARTHEST_OUTSIDE * width).then_some(Seat { site, home, width, depth, reach })
        };
        let cells = Vec::from_iter(diagram.cells());
        Self { seats: cells.into_par_iter().filter_map(seat).collect(), outline, overshoot: 0.0 }
    }
}

/// The Voronoi diagram of sites on some seats, in a box too large to cut off any part of their cells.
pub(crate) fn open_diagram(seats: &[Seat], sites: &[Point]) -> Result<Diagram, SiteError> {
    let corners = seats.iter().zip(sites).flat_map(|(seat, &site)| {
        let margin = Vector::new(2.0, 2.0) * (seat.reach + distance(seat.home, site));
        [site - margin, site + margin]
    });
    let Rect { min, max } = Rect::around(corners);
    Diagram::new(&Domain::rectangle(min, max).map_err(|_| SiteError::Empty)?, sites)
}
