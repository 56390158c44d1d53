//! Which cell each site has, which cells lie along and across lines, and which zone each cell is in.
//!
//! Cells are numbered from 1, as in a `.disv`.

use cvtopt_formats::{Attributes, Feature};
use cvtopt_mesh::Locator;
use cvtopt_solve::geometry::shared::BoxIndex;
use cvtopt_solve::geometry::{Domain, Mesh, Point};

use crate::load::guides::{GuideLayer, Role, has_polygons, lines_of, points_of, zone_of};
use crate::record::{Grid, Table};

pub(super) fn fill(grid: &mut Grid, mesh: &Mesh, guides: &[GuideLayer]) {
    let mut main_cells = vec![None; mesh.report().site_areas.len()];
    for cell in mesh.cells() {
        main_cells[cell.site_index()].get_or_insert(cell.index());
    }
    grid.of_sites.push_integers("mesh_cell", main_cells.iter().map(|cell| cell.map(|cell| cell + 1)));

    let with = |role: Role| guides.iter().filter(move |guide| guide.role == role);
    let zoned = with(Role::EdgesOn).chain(with(Role::RefineWithin));
    let zoned = Stack::of(zoned.filter(|guide| guide.all_features().any(has_polygons)));
    if !zoned.features.is_empty() {
        let zones = zone_of_each(mesh, &zoned);
        let of_sites = Vec::from_iter(main_cells.iter().map(|&cell| zones[cell?]));
        grid.of_sites.push_integers("zone", of_sites.iter().map(|zone| zone.map(|zone| zone + 1)));
        grid.of_sites.attributes = zoned.attributes.select(of_sites);
        grid.zones = zones.into_iter().map(|zone| zone.map_or(0, |zone| zone + 1)).collect();
    }

    let rivers = Stack::of(with(Role::CentresOn));
    let faults = Stack::of(with(Role::EdgesOn));
    let has_lines = !rivers.features.is_empty() || !faults.features.is_empty();
    let locator = has_lines.then(|| Locator::new(mesh));
    grid.reaches = along_lines(&rivers, ["mesh_cell"], |line| {
        locator.iter().flat_map(|locator| locator.reaches(line)).map(|reach| ([reach.cell], reach.length)).collect()
    });
    grid.barriers = along_lines(&faults, ["left_cell", "right_cell"], |line| {
        locator.iter().flat_map(|locator| locator.barriers(line)).map(|face| (face.cells, face.length)).collect()
    });
}

/// The features of several layers in turn.
#[derive(Default)]
struct Stack<'a> {
    features: Vec<Feature<'a>>,
    /// Each one's layer, by its position among them.
    layers: Vec<usize>,
    /// A row for each.
    attributes: Attributes,
}

impl<'a> Stack<'a> {
    fn of(guides: impl Iterator<Item = &'a GuideLayer>) -> Self {
        let mut stack = Self::default();
        for (layer, guide) in guides.enumerate() {
            stack.attributes.insert_rows(stack.features.len(), &guide.layer.data.attributes);
            stack.features.extend(guide.all_features());
            stack.layers.resize(stack.features.len(), layer);
        }
        stack
    }
}

struct Zone {
    domain: Domain,
    row: usize,
}

/// For each cell, the smallest of the polygons that hold its centre, as a row of the stack.
fn zone_of_each(mesh: &Mesh, stack: &Stack<'_>) -> Vec<Option<usize>> {
    let zones =
        stack.features.iter().enumerate().filter_map(|(row, &feature)| Some(Zone { domain: zone_of(feature)?, row }));
    let zones = BoxIndex::from_iter(zones.map(|zone| (zone.domain.bounds(), zone)));
    let zone_at = |point: Point| {
        let holding = zones.at(point).filter(|zone| zone.domain.contains(point));
        let smallest = holding.min_by(|a, b| a.domain.area().total_cmp(&b.domain.area()).then(a.row.cmp(&b.row)));
        smallest.map(|zone| zone.row)
    };
    mesh.cells().map(|cell| zone_at(cell.centre())).collect()
}

/// A length of one feature's line, and the cells that it lies in or between.
struct Stretch<const CELLS: usize> {
    row: usize,
    cells: [usize; CELLS],
    length: f64,
}

/// A row for each of the things that `find` finds along each line: some cells, and a length.
fn along_lines<const CELLS: usize>(
    stack: &Stack<'_>,
    names: [&str; CELLS],
    find: impl Fn(&[Point]) -> Vec<([usize; CELLS], f64)>,
) -> Table {
    let mut stretches = Vec::new();
    for (row, &feature) in stack.features.iter().enumerate() {
        let found = lines_of(feature).flat_map(|line| find(&Vec::from_iter(points_of(line))));
        stretches.extend(found.map(|(cells, length)| Stretch { row, cells, length }));
    }
    let rows = || stretches.iter().map(|stretch| stretch.row);
    let mut table = Table { attributes: stack.attributes.select(rows().map(Some)), ..Table::default() };
    table.push_integers("layer", rows().map(|row| Some(stack.layers[row])));
    table.push_integers("feature", rows().map(|row| Some(stack.features[row].row())));
    for (side, name) in names.into_iter().enumerate() {
        table.push_integers(name, stretches.iter().map(|stretch| Some(stretch.cells[side] + 1)));
    }
    table.push_reals("length", stretches.iter().map(|stretch| stretch.length));
    table
}
