//! How the cells' loads change with their weights and sites.
//!
//! When the sites a and b and their weights change, a point x of their border moves towards b by
//! (δwₐ − δw_b + 2 (x − a)·δa − 2 (x − b)·δb) / (2 |a − b|).

use cvtopt_geometry::{Edge, Point, Vector};
use cvtopt_objectives::Density;
use cvtopt_sensitivity::{EdgeMoments, conductance};
use cvtopt_solve::internal::Laplacian;
use rayon::prelude::*;

use super::cells::{CHUNK, Cells};
use crate::error::Result;

/// Without a density to integrate, a task needs this many chunks to be worth a thread.
const PLAIN_CHUNKS: usize = 32;

/// An edge between two cells.
pub(super) struct Border {
    cells: [u32; 2],
    /// The load that crosses it for each unit of weight.
    pub(super) conductance: f64,
    /// The centre of the load along it.
    pub(super) middle: Point,
}

impl Border {
    pub(super) fn cells(&self) -> [usize; 2] {
        self.cells.map(|cell| cell as usize)
    }
}

/// All the borders of a diagram, and the Jacobian of the loads by the weights, which is their Laplacian.
pub(super) struct Borders {
    chunks: Vec<Vec<Border>>,
    pub(super) laplacian: Laplacian,
}

impl Borders {
    pub(super) fn of(cells: &Cells) -> Result<Self> {
        let of_chunk = |chunk: usize| {
            let indices = chunk * CHUNK..cells.count().min((chunk + 1) * CHUNK);
            let edges = indices.flat_map(|index| cells.cell(index).edges());
            let mut borders = edges.filter_map(|edge| border(cells, edge).transpose()).collect::<Result<Vec<_>>>()?;
            borders.shrink_to_fit();
            Ok(borders)
        };
        let least_chunks = if cells.load.is_some() { 1 } else { PLAIN_CHUNKS };
        let chunks = (0..cells.count().div_ceil(CHUNK)).into_par_iter().with_min_len(least_chunks);
        let chunks: Vec<Result<_>> = chunks.map(of_chunk).collect();
        let chunks = chunks.into_iter().collect::<Result<Vec<_>>>()?;
        let links = chunks.iter().flatten().map(|border| (border.cells()[0], border.cells()[1], border.conductance));
        Ok(Self { laplacian: Laplacian::new(cells.count(), links), chunks })
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Border> {
        self.chunks.iter().flatten()
    }

    /// Takes from each cell's `lacks` what it gains, to first order, when the `sites` shift.
    pub(super) fn subtract_gains(
        &self,
        lacks: &mut [f64],
        site: impl Fn(usize) -> Point,
        shift: impl Fn(usize) -> Vector,
    ) {
        for border in self.iter() {
            let [first, second] = border.cells();
            let push = |cell: usize| 2.0 * (border.middle - site(cell)).dot(shift(cell));
            let gain = border.conductance * (push(first) - push(second));
            lacks[first] -= gain;
            lacks[second] += gain;
        }
    }
}

/// Each border is taken from the side of its earlier cell.
fn border(cells: &Cells, edge: Edge<'_>) -> Result<Option<Border>> {
    let cell = edge.cell();
    let Some(other) = edge.neighbour().filter(|other| other.id() > cell.id()) else { return Ok(None) };
    let along = match &cells.load {
        Some(load) => load.edge_moments(edge)?,
        None => EdgeMoments::uniform(edge),
    };
    if along.mass <= 0.0 {
        return Ok(None);
    }
    Ok(Some(Border {
        cells: [cell, other].map(|cell| cell.id().index() as u32),
        conductance: conductance(edge, along.mass),
        middle: cell.site() + along.moment / along.mass,
    }))
}
