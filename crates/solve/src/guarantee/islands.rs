//! Sharing area across water.
//!
//! Area passes between cells only over a shared edge. So a group of cells that shares none with the rest
//! keeps its total, whatever the gradient says. Whole cells' worth is put right by moving sites between
//! groups. The fractions left need a cell that spans the water, and anchors make one do so.

use cvtopt_geometry::{Across, CellId, Diagram, Point, Vector};
use cvtopt_objectives::Tessellation;
use rstar::RTree;

use super::Targets;
use crate::SolveError;
use crate::relocate::{fill_vacancies, site_within};
use crate::run::Run;

/// An anchored site must be nearer to its point than any other by this share of its cell's width.
const CLEARANCE: f64 = 0.2;

/// The most shore points among which the shortest crossings are sought.
const MAX_SHORE_POINTS: usize = 20_000;

/// A point of the shore that must stay in one cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    cell: CellId,
    point: Point,
    width: f64,
}

/// Another site that is too near an anchor.
pub(super) struct Breach {
    /// By how much, in cell widths.
    pub(super) depth: f64,
    /// The depth's gradient.
    pub(super) slopes: [(CellId, Vector); 2],
}

impl Anchor {
    /// The sites within `strictness` times the clearance of taking the point.
    pub(super) fn breaches(self, diagram: &Diagram, strictness: f64) -> impl Iterator<Item = Breach> {
        let own = diagram.cell(self.cell).site() - self.point;
        let reach = own.length() + strictness * CLEARANCE * self.width;
        let slope = move |offset: Vector| offset / (offset.length().max(f64::MIN_POSITIVE) * self.width);
        let offsets = diagram.sites_by_cell().iter().map(move |&site| site - self.point).enumerate();
        offsets
            .filter(move |(index, offset)| offset.length_squared() < reach * reach && *index != self.cell.index())
            .map(move |(index, offset)| Breach {
                depth: (reach - offset.length()) / self.width,
                slopes: [(CellId::from_index(index), -slope(offset)), (self.cell, slope(own))],
            })
    }
}

/// The cells, grouped by the edges that they share.
struct Groups {
    members: Vec<Vec<CellId>>,
    /// Each group's area or mass less its cells' targets, in mean cells.
    surplus: Vec<f64>,
}

impl Groups {
    fn new(targets: &Targets, tessellation: &Tessellation) -> Self {
        let diagram = tessellation.diagram();
        let (mut seen, mut members, mut surplus) = (vec![false; diagram.cell_count()], Vec::new(), Vec::new());
        for first in diagram.cells_as_stored() {
            if std::mem::replace(&mut seen[first.id().index()], true) {
                continue;
            }
            let (mut group, mut visited, mut total) = (vec![first.id()], 0, 0.0);
            while let Some(cell) = group.get(visited).map(|&id| diagram.cell(id)) {
                visited += 1;
                total += targets.miss(tessellation, cell) * targets.share(cell);
                let carries = |edge: &cvtopt_geometry::Edge<'_>| {
                    targets.edge_moments(tessellation, *edge).is_ok_and(|moments| moments.mass > 0.0)
                };
                for edge in cell.edges() {
                    if let Across::Cell(other) = edge.across()
                        && !seen[other.index()]
                        && carries(&edge)
                    {
                        seen[other.index()] = true;
                        group.push(other);
                    }
                }
            }
            members.push(group);
            surplus.push(total);
        }
        Self { members, surplus }
    }
}

/// Moves sites from groups that have too many to groups that have too few. Returns whether any moved.
pub(super) fn share_out(
    run: &mut Run<'_>,
    targets: &Targets,
    tessellation: &mut Tessellation,
) -> Result<bool, SolveError> {
    let Groups { mut members, mut surplus } = Groups::new(targets, tessellation);
    let diagram = tessellation.diagram();
    let (mut sites, mut moved) = (diagram.sites_by_cell().to_vec(), false);
    for group in &mut members {
        group.sort_by(|&a, &b| {
            targets.miss(tessellation, diagram.cell(b)).total_cmp(&targets.miss(tessellation, diagram.cell(a)))
        });
    }
    let mut hosted = vec![0; members.len()];
    loop {
        // A lone site on less than a cell's worth is stranded: the island can join a cell of the mainland.
        let need = |group: usize| {
            if members[group].len() == 1 && surplus[group] < 0.0 { surplus[group] - 1.0 } else { surplus[group] }
        };
        let is_free = |&cell: &CellId| diagram.cell(cell).site_index() >= run.problem.fixed.len();
        let donors = (0..members.len()).filter(|&group| members[group].iter().any(is_free));
        let hosts = (0..members.len()).filter(|&group| !members[group].is_empty());
        let (Some(from), Some(to)) = (
            donors.min_by(|&a, &b| need(a).total_cmp(&need(b))),
            hosts.max_by(|&a, &b| surplus[a].total_cmp(&surplus[b])),
        ) else {
            break;
        };
        let Some(place) = members[from].iter().rposition(is_free) else { break };
        let (donor, host) = (members[from][place], members[to][hosted[to] % members[to].len()]);
        let share = targets.share(diagram.cell(donor));
        if from == to
            || surplus[to] - need(from) <= 1.1 * share
            || tessellation.moments_by_cell()[host.index()].mass <= 0.0
        {
            break;
        }
        members[from].remove(place);
        sites[donor.index()] = site_within(tessellation, host, &mut run.random);
        (surplus[from], surplus[to], hosted[to], moved) =
            (surplus[from] + share, surplus[to] - share, hosted[to] + 1, true);
    }
    if moved {
        run.try_move_to(tessellation, &sites)?;
        fill_vacancies(run, tessellation)?;
    }
    Ok(moved)
}

/// A crossing from a group to its parent in the tree that joins them all.
#[derive(Clone, Copy)]
struct Crossing {
    parent: usize,
    own: Point,
    other: Point,
}

/// Anchors a cell on both shores of each crossing that area must pass, and puts its site midway.
/// Returns whether any was needed.
pub(super) fn bridge(
    run: &mut Run<'_>,
    targets: &Targets,
    tessellation: &mut Tessellation,
    anchors: &mut Vec<Anchor>,
) -> Result<bool, SolveError> {
    let Groups { members, mut surplus } = Groups::new(targets, tessellation);
    let (diagram, negligible) = (tessellation.diagram(), 0.1 * targets.bound().1);
    if members.len() == 1 || surplus.iter().all(|surplus| surplus.abs() < negligible) {
        return Ok(false);
    }
    let (mut sites, mut taken) = (diagram.sites_by_cell().to_vec(), Vec::new());
    for (group, Crossing { parent, own, other }) in spanning_tree(diagram, &members).into_iter().rev() {
        surplus[parent] += surplus[group];
        // The side that has too little area for its cells sends one across.
        let (from, home, away) = if surplus[group] < 0.0 { (group, own, other) } else { (parent, other, own) };
        let is_available =
            |id: &&CellId| diagram.cell(**id).site_index() >= run.problem.fixed.len() && !taken.contains(*id);
        let distance = |id: &&CellId| (diagram.cell(**id).site() - home).length();
        let nearest = members[from].iter().filter(is_available).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let Some(&cell) = nearest.filter(|_| surplus[group].abs() >= negligible) else { continue };
        let width = diagram.cell(cell).area().sqrt().max(0.3 * run.problem.unit());
        anchors.retain(|anchor| {
            anchor.cell != cell && [home, away].iter().all(|&point| (anchor.point - point).length() > CLEARANCE * width)
        });
        anchors.extend([home, away].map(|point| Anchor { cell, point, width }));
        sites[cell.index()] = home + (away - home) * 0.5;
        taken.push(cell);
        tracing::debug!(%home, %away, surplus = surplus[group], cells = members[group].len(), "bridging");
    }
    run.try_move_to(tessellation, &sites)?;
    Ok(!taken.is_empty())
}

/// Prim's tree of the shortest crossings, from the largest group; parents come before their children.
fn spanning_tree(diagram: &Diagram, members: &[Vec<CellId>]) -> Vec<(usize, Crossing)> {
    let shore = |group: &Vec<CellId>| -> Vec<[f64; 2]> {
        let edges = group.iter().flat_map(|&id| diagram.cell(id).edges());
        edges.filter(|edge| edge.neighbour().is_none()).map(|edge| edge.start().position().into()).collect()
    };
    let mut shores: Vec<_> = members.iter().map(shore).collect();
    let stride = shores.iter().map(Vec::len).sum::<usize>().div_ceil(MAX_SHORE_POINTS).max(1);
    shores.iter_mut().for_each(|shore| *shore = shore.iter().copied().step_by(stride).collect());

    let length = |crossing: &Crossing| (crossing.other - crossing.own).length();
    let mut newest = (0..members.len()).max_by_key(|&group| members[group].len()).unwrap_or(0);
    let mut waiting: Vec<(usize, Option<Crossing>)> =
        (0..members.len()).filter(|&group| group != newest).map(|group| (group, None)).collect();
    let mut tree = Vec::new();
    loop {
        let joined = RTree::bulk_load(std::mem::take(&mut shores[newest]));
        for (group, best) in &mut waiting {
            let crossing = |&own: &[f64; 2]| {
                Some(Crossing { parent: newest, own: own.into(), other: (*joined.nearest_neighbor(own)?).into() })
            };
            *best =
                shores[*group].iter().filter_map(crossing).chain(*best).min_by(|a, b| length(a).total_cmp(&length(b)));
        }
        let reached = waiting.iter().enumerate().filter_map(|(place, entry)| Some((place, entry.1?)));
        let Some((place, crossing)) = reached.min_by(|a, b| length(&a.1).total_cmp(&length(&b.1))) else { return tree };
        newest = waiting.remove(place).0;
        tree.push((newest, crossing));
    }
}
