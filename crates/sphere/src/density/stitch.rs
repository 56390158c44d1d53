//! Making a table continuous across the rims of its leaves.

use cvtopt_geometry::Vector;

use super::table::{Bicubic, GRID_BITS, Grid, NODES, Table};
use crate::cube::{Face, Square};

/// A step across a rim: under the least leaf's side, and over the search grid's.
const NUDGE: f64 = 4.0 / (1u32 << GRID_BITS) as f64;

/// A leaf's square, and the fineness at its nodes.
pub(super) struct Samples {
    pub(super) square: Square,
    pub(super) values: Grid,
}

/// Gives the table its bicubics. A node on a leaf's rim takes the value that the earliest leaf there has.
/// Larger leaves come earlier, and along a part of their side they are still one cubic.
pub(super) fn stitch(mut table: Table, leaves: &[Samples]) -> Table {
    table.leaves.reserve_exact(leaves.len());
    for (own, &Samples { square, mut values }) in leaves.iter().enumerate() {
        for (k, value) in values.as_flattened_mut().iter_mut().enumerate() {
            let node = Vector::new(NODES[k % 4], NODES[k / 4]);
            let at = square.centre + node * square.half;
            let outward = Vector::new(node.x.trunc(), node.y.trunc()) * NUDGE;
            if let Some(earliest) = earliest_across(&table, square.face, at, outward)
                && earliest < own
            {
                let within = leaves[earliest].square.coordinates(square.face.compose(at, 1.0));
                *value = table.leaves[earliest].value(within);
            }
        }
        table.leaves.push(Bicubic::through(values));
    }
    table
}

/// The earliest of the other leaves at a node. `outward` is zero along each axis on which the node is inside its leaf.
fn earliest_across(table: &Table, face: Face, at: Vector, outward: Vector) -> Option<usize> {
    let leaf_at = |nudge: Vector| {
        // The nudge may cross onto another face.
        let vector = face.compose(at + nudge, 1.0);
        let face = Face::above(vector);
        table.locate(face, face.project(vector)).leaf
    };
    match outward {
        Vector { x: 0.0, y: 0.0 } => None,
        Vector { x: 0.0, .. } | Vector { y: 0.0, .. } => Some(leaf_at(outward)),
        Vector { x, y } => [outward, Vector::new(x, -y), Vector::new(-x, y)].into_iter().map(leaf_at).min(),
    }
}
