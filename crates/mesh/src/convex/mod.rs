//! Convex cells, whose outline follows them.

mod faces;
mod setting;
mod survey;
mod tile;

use std::collections::HashMap;

use cvtopt_geometry::{Diagram, Mesh, Point, SiteError};
use faces::is_point;
pub(crate) use faces::{Faces, WIDEST_GAP};
pub(crate) use setting::{Seat, Setting, open_diagram};
pub use survey::{ConvexReport, edge_ratio};
pub(crate) use tile::Tile;

use crate::plane::{area, key};

/// A change of area up to this share is left alone, so that a fine mesh has its vertices on the outline.
const HARMLESS_CHANGE: f64 = 0.002;

/// The overshoot of faces is a whole number of these, in widths, so that small moves of the sites seldom change it.
const OVERSHOOT_STEP: f64 = 0.005;
const LARGEST_OVERSHOOT: f64 = 0.2;

/// A mesh in which every cell is convex, has its site inside as its centre, and shares one face with each
/// neighbour, at right angles to the line between their centres.
///
/// Each cell is a part of its site's Voronoi cell, closed by chords where that meets the outline. This
/// moves no site: [`solve`](crate::solve) also places them so that faces end at reflex corners, and so
/// that none is short. A site outside the domain has no cell.
///
/// ```
/// use cvtopt_mesh::ConvexMesh;
/// use cvtopt_mesh::geometry::{Diagram, Domain, Point};
///
/// let shell = [[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [0.0, 2.0]].map(Point::from);
/// let speck = [[1.99, 0.5], [2.01, 0.5], [2.01, 0.52], [1.99, 0.52]].map(Point::from);
/// let sites = [Point::new(1.0, 1.0), Point::new(3.0, 1.0)];
/// let convex = ConvexMesh::new(&Diagram::new(&Domain::from_polygons([[shell, speck]])?, &sites)?)?;
/// assert_eq!(convex.mesh.report().site_areas, [4.0, 4.0]);
/// assert_eq!(convex.report.holes_filled, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConvexMesh {
    /// At most one cell for each site, in their order.
    pub mesh: Mesh,
    /// How its outline differs from the domain's.
    pub report: ConvexReport,
}

impl ConvexMesh {
    /// The most faces that [`solve`](crate::solve) allows a cell.
    pub const MAX_FACES: usize = 12;

    /// The convex cells of a diagram's sites.
    ///
    /// # Errors
    /// [`SiteError::Empty`] if no site is in the domain.
    pub fn new(diagram: &Diagram) -> Result<Self, SiteError> {
        Ok(Tiling::new(diagram)?.into_mesh(diagram))
    }
}

/// The convex cells of all the sites.
pub(crate) struct Tiling {
    pub(crate) setting: Setting,
    pub(crate) open: Diagram,
    /// One for each seat.
    pub(crate) tiles: Vec<Tile>,
}

impl Tiling {
    pub(crate) fn new(diagram: &Diagram) -> Result<Self, SiteError> {
        let setting = Setting::new(diagram);
        let open = open_diagram(&setting.seats, &Vec::from_iter(setting.seats.iter().map(|seat| seat.home)))?;
        let mut tiling = Self { tiles: setting.seats.iter().map(|_| Tile::default()).collect(), setting, open };
        tiling.restore_area(diagram.domain().area());
        Ok(tiling)
    }

    /// Makes the cells near the outline afresh, and returns the whole area.
    fn retile(&mut self, overshoot: f64) -> f64 {
        self.setting.overshoot = overshoot;
        let faces = Faces::new(&self.setting, &self.setting.seats, &self.open);
        for (seat, tile) in self.tiles.iter_mut().enumerate().filter(|(_, tile)| !tile.is_inland) {
            *tile = faces.tile(seat);
        }
        self.tiles.iter().map(|tile| area(&tile.ring)).sum()
    }

    /// The area is nearly linear in the overshoot, so one secant step finds it.
    fn restore_area(&mut self, wanted: f64) {
        let lack = wanted - self.retile(0.0);
        if lack.abs() <= HARMLESS_CHANGE * wanted {
            return;
        }
        let trial = (LARGEST_OVERSHOOT / 4.0).copysign(lack);
        let gain = self.retile(trial) - (wanted - lack);
        let overshoot = if gain * lack > 0.0 { trial * lack / gain } else { 0.0 };
        self.retile(
            ((overshoot / OVERSHOOT_STEP).round() * OVERSHOOT_STEP).clamp(-LARGEST_OVERSHOOT, LARGEST_OVERSHOOT),
        );
    }

    pub(crate) fn into_mesh(self, diagram: &Diagram) -> ConvexMesh {
        let (welds, sites) = (Welds::new(&self.open), Vec::from_iter(diagram.sites()));
        let mut rings = vec![Vec::new(); sites.len()];
        for (seat, Tile { mut ring, .. }) in self.setting.seats.iter().zip(self.tiles) {
            ring.iter_mut().for_each(|vertex| *vertex = welds.root(*vertex));
            rings[seat.site] = ring;
        }
        let mesh = cvtopt_geometry::shared::from_rings(diagram.domain(), &sites, &rings);
        ConvexMesh { report: ConvexReport::new(&mesh, diagram.domain(), &self.setting.outline), mesh }
    }
}

/// Sets of Voronoi vertices that are one but for rounding, as a forest.
struct Welds(HashMap<[u64; 2], Point>);

impl Welds {
    fn new(diagram: &Diagram) -> Self {
        let mut welds = Self(HashMap::new());
        for edge in diagram.cells().flat_map(|cell| cell.edges()).filter(|&edge| is_point(edge)) {
            let [first, second] = [edge.start(), edge.end()].map(|vertex| welds.root(vertex.position()));
            if first != second {
                welds.0.insert(key(second), first);
            }
        }
        welds
    }

    fn root(&self, mut vertex: Point) -> Point {
        while let Some(&parent) = self.0.get(&key(vertex)) {
            vertex = parent;
        }
        vertex
    }
}
