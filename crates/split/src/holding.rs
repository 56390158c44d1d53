//! The land that one part has, and the water between its pieces.

use geo_types::Polygon;

use crate::error::Result;
use crate::numbers::greatest;
use crate::water::{Shore, Strait, shortest_links, straits};

#[derive(Clone)]
pub(crate) struct Piece {
    pub(crate) landmass: usize,
    pub(crate) polygon: Polygon,
}

#[derive(Clone, Default)]
pub(crate) struct Holding(pub(crate) Vec<Piece>);

impl Holding {
    pub(crate) fn polygons(&self) -> impl Iterator<Item = &Polygon> {
        self.0.iter().map(|piece| &piece.polygon)
    }

    /// The widest water that must be crossed to go from any piece to any other, by way of the rest.
    pub(crate) fn longest_crossing(&self) -> Result<f64> {
        if self.0.iter().all(|piece| piece.landmass == self.0[0].landmass) {
            return Ok(0.0);
        }
        let shores = Vec::from_iter(self.polygons().cloned().map(Shore::new));
        Ok(greatest(shortest_links(&straits(&shores)?, |from, strait| self.water(from, strait))))
    }

    /// The width of a strait from one of the pieces, unless the other is on the same landmass.
    fn water(&self, from: usize, strait: &Strait) -> f64 {
        if self.0[from].landmass == self.0[strait.to].landmass { 0.0 } else { strait.width() }
    }
}
