//! Which cell each site has, which cells lie along and across lines, and which zone each cell is in.
//!
//! Cells are numbered from 1, as in a `.disv`.

use cvtopt_formats::{Attributes, Feature};
use cvtopt_mesh::Locator;
use cvtopt_solve::geometry::{Domain, Mesh, Point};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::Role;
use crate::guides::{GuideLayer, lines_of, points_of};
use crate::record::{Grid, Table};

pub(super) fn fill(grid: &mut Grid, mesh: &Mesh, guides: &[GuideLayer]) {
    let mut main_cells = vec![None; mesh.report().site_areas.len()];
    mesh.cells().for_each(|cell| _ = main_cells[cell.site_index()].get_or_insert(cell.index()));
    grid.of_sites.push_integers("mesh_cell", main_cells.iter().map(|cell| cell.map(|cell| cell + 1)));

    let with = |role: Role| guides.iter().filter(move |guide| guide.role == role);
    let zoned = with(Role::EdgesOn).chain(with(Role::RefineWithin));
    let zoned =
        Vec::from_iter(zoned.filter(|guide| guide.layer.features().any(|feature| feature.polygons().next().is_some())));
    if !zoned.is_empty() {
        let zones = zone_of_each(mesh, &zoned);
        let of_sites = Vec::from_iter(main_cells.iter().map(|&cell| zones[cell?]));
        grid.of_sites.push_integers("zone", of_sites.iter().map(|zone| zone.map(|zone| zone + 1)));
        grid.of_sites.attributes = stacked(&zoned).select(of_sites);
        grid.zones = zones.into_iter().map(|zone| zone.map_or(0, |zone| zone + 1)).collect();
    }

    let [rivers, faults] = [Role::CentresOn, Role::EdgesOn].map(|role| Vec::from_iter(with(role)));
    let locator = (rivers.len() + faults.len() > 0).then(|| Locator::new(mesh));
    let reaches = |line: &[Point]| {
        locator.iter().flat_map(|of| of.reaches(line)).map(|reach| ([reach.cell], reach.length)).collect()
    };
    let barriers = |line: &[Point]| {
        locator.iter().flat_map(|of| of.barriers(line)).map(|face| (face.cells, face.length)).collect()
    };
    grid.reaches = along_lines(&rivers, ["mesh_cell"], reaches);
    grid.barriers = along_lines(&faults, ["left_cell", "right_cell"], barriers);
}

/// The features of several layers in turn, each with its layer's place among them.
fn features<'a>(guides: &[&'a GuideLayer]) -> Vec<(usize, Feature<'a>)> {
    guides
        .iter()
        .enumerate()
        .flat_map(|(place, guide)| guide.layer.features().map(move |feature| (place, feature)))
        .collect()
}

/// Their attributes, with a row for each of [`features`].
fn stacked(guides: &[&GuideLayer]) -> Attributes {
    let (mut attributes, mut rows) = (Attributes::default(), 0);
    for guide in guides {
        attributes.insert_rows(rows, &guide.layer.attributes);
        rows += guide.layer.features().len();
    }
    attributes
}

/// For each cell, the smallest of the polygons that hold its centre, as a place in [`features`].
fn zone_of_each(mesh: &Mesh, guides: &[&GuideLayer]) -> Vec<Option<usize>> {
    let zone = |(place, (_, feature)): (usize, (usize, Feature<'_>))| {
        let zone = Domain::try_from(&feature.to_region().ok()?.polygons).ok()?;
        let bounds = Rectangle::from_corners(<[f64; 2]>::from(zone.bounds().min), zone.bounds().max.into());
        Some(GeomWithData::new(bounds, (zone, place)))
    };
    let zones = RTree::bulk_load(features(guides).into_iter().enumerate().filter_map(zone).collect());
    let zone_at = |point: Point| {
        let holding =
            zones.locate_all_at_point(point.into()).map(|entry| &entry.data).filter(|zone| zone.0.contains(point));
        holding.min_by(|a, b| a.0.area().total_cmp(&b.0.area()).then(a.1.cmp(&b.1))).map(|zone| zone.1)
    };
    mesh.cells().map(|cell| zone_at(cell.centre())).collect()
}

/// A row for each of the things that `find` finds along each line: some cells, and a length.
fn along_lines<const CELLS: usize>(
    guides: &[&GuideLayer],
    names: [&str; CELLS],
    find: impl Fn(&[Point]) -> Vec<([usize; CELLS], f64)>,
) -> Table {
    let (features, mut rows) = (features(guides), Vec::new());
    for (place, &(_, feature)) in features.iter().enumerate() {
        let found = lines_of(feature).flat_map(|line| find(&Vec::from_iter(points_of(line))));
        rows.extend(found.map(|(cells, length)| (place, cells, length)));
    }
    let mut table =
        Table { attributes: stacked(guides).select(rows.iter().map(|row| Some(row.0))), ..Table::default() };
    table.push_integers("layer", rows.iter().map(|row| Some(features[row.0].0)));
    table.push_integers("feature", rows.iter().map(|row| Some(features[row.0].1.row())));
    for (side, name) in names.into_iter().enumerate() {
        table.push_integers(name, rows.iter().map(|row| Some(row.1[side] + 1)));
    }
    table.push_reals("length", rows.iter().map(|row| row.2));
    table
}
