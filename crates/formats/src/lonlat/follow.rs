//! Lines into the plane, where their straight edges become curves.

use geo_types::Coord;

use super::{LEAST_TOLERANCE, MOST_HALVINGS, Projection, Vertex, azimuthal::RADIUS};
use crate::{
    error::Fault,
    polygons::{distance_to_segment, in_order, length},
};

/// An edge of more degrees than this may wind so that its middle happens to be on the chord.
const LONG: f64 = 1.0;

impl Projection {
    /// The vertices of a line in degrees, and those that it must gain to stay within `tolerance` metres.
    pub(super) fn follow(&self, line: &[Coord], tolerance: f64) -> Result<Vec<Vertex>, Fault> {
        let mut vertices: Vec<Vertex> = Vec::with_capacity(line.len());
        for &degrees in line {
            let end = self.vertex(degrees)?;
            if let Some(&start) = vertices.last() {
                self.follow_edge([start, end], tolerance, 0, &mut vertices)?;
            }
            vertices.push(end);
        }
        Ok(vertices)
    }

    /// Adds the vertices between two that a line needs, the same whichever way it is followed.
    fn follow_edge(
        &self,
        [start, end]: [Vertex; 2],
        tolerance: f64,
        halvings: u32,
        vertices: &mut Vec<Vertex>,
    ) -> Result<(), Fault> {
        let a = self.seam.snap(start.degrees);
        let b = self.seam.snap(end.degrees);
        let leaves_map = || Fault::new(format!("an edge leaves the map near ({:.2}°, {:.2}°)", a.x, a.y));
        let middle = self.vertex(self.chart.middle(a, b).ok_or_else(leaves_map)?)?;
        let (low, high) = in_order(start.plane, end.plane);
        let span = if self.chart.has_seam() {
            (a.x - b.x).abs().max((a.y - b.y).abs())
        } else {
            (length(high - low) / RADIUS).to_degrees()
        };
        let strays = distance_to_segment(middle.plane, low, high) > tolerance.max(LEAST_TOLERANCE);
        if halvings < MOST_HALVINGS && (span > LONG || strays) {
            self.follow_edge([start, middle], tolerance, halvings + 1, vertices)?;
            vertices.push(middle);
            self.follow_edge([middle, end], tolerance, halvings + 1, vertices)?;
        }
        Ok(())
    }
}
