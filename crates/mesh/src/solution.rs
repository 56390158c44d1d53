//! A mesh, measured as it will be written.

use cvtopt_geometry::shared::SegmentIndex;
use cvtopt_geometry::{Diagram, Mesh, Point};
use cvtopt_solve::{Guarantee, Problem, SolveError, Stop, Summary, Tolerance, Unmet};

use crate::adjust::misshapen_sites;
use crate::convex::{ConvexMesh, ConvexReport, Tiling, edge_ratio};
use crate::locate::{Locator, ring_of};
use crate::plan::{Line, Plan};
use crate::plane::{height, steps};

/// A cell follows a line of faces unless it reaches this many widths to both sides of it.
const STRADDLING: f64 = 0.25;

/// A cell follows a line of centres if its own is within this many widths of one.
const CENTRED: f64 = 0.1;

/// A mesh and its measurements.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The figures, and how the run ended. For a convex mesh, the edge ratio and its guarantee are those of the mesh.
    pub summary: Summary,
    /// The diagram of the sites, in the exact outline. Its summary is a copy of [`Self::summary`].
    pub voronoi: cvtopt_solve::Solution,
    /// The cells.
    pub mesh: Mesh,
    /// For a convex mesh, how its outline differs from the domain's.
    pub convex: Option<ConvexReport>,
    /// The sites whose convex cell has too many faces, covers a real corner, or is joined to another across a gap.
    pub flawed_cells: Vec<usize>,
    /// The length of [`Plan::edges_on`] that runs through cells, more than a quarter of a width from their rims.
    pub edges_not_followed: f64,
    /// The length of [`Plan::centres_on`] in cells whose centres are over a tenth of a width from any such line.
    pub centres_not_followed: f64,
}

impl Solution {
    /// The Voronoi diagram that the mesh was made from. Its sites are the fixed ones and then the others.
    pub fn diagram(&self) -> &Diagram {
        self.voronoi.diagram()
    }

    pub(crate) fn measure(
        problem: &Problem,
        plan: &Plan,
        free: &[Point],
        tolerance: Tolerance,
    ) -> Result<Self, SolveError> {
        let mut voronoi = cvtopt_solve::evaluate(problem, free, tolerance)?;
        let (mesh, convex, flawed_cells) = if plan.convex {
            let tiling = Tiling::new(voronoi.diagram())?;
            let flawed = misshapen_sites(&tiling);
            let ConvexMesh { mesh, report } = tiling.into_mesh(voronoi.diagram());
            let ratios = Vec::from_iter(mesh.cells().map(|cell| (edge_ratio(&mesh, cell), cell.site_index())));
            let (summary, required) = (&mut voronoi.summary, problem.min_edge.unwrap_or(0.0));
            let short =
                ratios.iter().filter(|cell| cell.0 < required).map(|&(ratio, site)| (required - ratio, ratio, site));
            summary.min_edge_ratio = ratios.iter().map(|cell| cell.0).fold(1.0, f64::min);
            summary.unmet = Vec::from_iter(Unmet::among(Guarantee::MinEdge, required, short.collect()));
            (summary.cells_in_pieces, summary.empty_cells) = (0, mesh.report().empty_sites.len());
            summary.stop = match summary.unmet.is_empty() && flawed.is_empty() && report.keeps_area() {
                false => Stop::GuaranteeUnmet,
                true if tolerance.measured_in(summary) <= tolerance.value() => Stop::Converged,
                true => Stop::NotOptimised,
            };
            (mesh, Some(report), flawed)
        } else {
            (Mesh::new(voronoi.diagram()), None, Vec::new())
        };
        let locator = Locator::new(&mesh);
        let edges_not_followed = straddled(&mesh, &locator, &plan.edges_on);
        let centres_not_followed = off_centre(&mesh, &locator, &plan.centres_on);
        let summary = voronoi.summary.clone();
        Ok(Self { summary, voronoi, mesh, convex, flawed_cells, edges_not_followed, centres_not_followed })
    }
}

fn straddled(mesh: &Mesh, locator: &Locator<'_>, lines: &[Line]) -> f64 {
    let reaches = lines.iter().flat_map(|line| locator.reaches(&line.points));
    let straddling = reaches.filter(|reach| {
        mesh.cell(reach.cell).is_some_and(|cell| {
            let (ring, least) = (ring_of(mesh, cell), STRADDLING * cell.area().sqrt());
            let reaches_to = |side: f64| ring.iter().any(|&vertex| side * height(reach.ends, vertex) > least);
            reach.ends[0] == reach.ends[1] || reaches_to(1.0) && reaches_to(-1.0)
        })
    });
    straddling.fold(0.0, |sum, reach| sum + reach.length)
}

fn off_centre(mesh: &Mesh, locator: &Locator<'_>, lines: &[Line]) -> f64 {
    let all = SegmentIndex::untagged(lines.iter().flat_map(|line| steps(&line.points)));
    let reaches = lines.iter().flat_map(|line| locator.reaches(&line.points));
    let is_off = |cell| mesh.cell(cell).is_some_and(|cell| all.distance(cell.centre()) > CENTRED * cell.area().sqrt());
    reaches.filter(|reach| is_off(reach.cell)).fold(0.0, |sum, reach| sum + reach.length)
}
