//! The land that one part has, and the water between its pieces.

use std::collections::BTreeMap;

use geo_types::Polygon;

use crate::error::Result;
use crate::numbers::greatest;
use crate::water::{Forest, Shore, Strait, shortest_links, straits};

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

    /// The landmasses whose pieces lie more than `widest` from those on their parents, if the whole is not within it.
    pub(crate) fn too_far_out(&self, forest: &Forest, widest: f64) -> Result<Vec<usize>> {
        if self.longest_crossing()? <= widest {
            return Ok(Vec::new());
        }
        let mut shores = BTreeMap::<usize, Vec<Shore>>::new();
        for piece in &self.0 {
            shores.entry(piece.landmass).or_default().push(Shore::new(piece.polygon.clone()));
        }
        let is_too_far = |landmass: &usize| {
            let Some(crossing) = forest.crossings[*landmass] else { return false };
            let Some(on_parent) = shores.get(&crossing.parent) else { return false };
            let gaps =
                |here: &Shore| Vec::from_iter(on_parent.iter().map(|it| here.gap_to(it, crossing.departure.place)));
            shores[landmass].iter().flat_map(gaps).all(|[here, there]| (there - here).length() > widest)
        };
        Ok(shores.keys().copied().filter(is_too_far).collect())
    }

    /// The width of a strait from one of the pieces, unless the other is on the same landmass.
    fn water(&self, from: usize, strait: &Strait) -> f64 {
        if self.0[from].landmass == self.0[strait.to].landmass { 0.0 } else { strait.width() }
    }
}
