//! A mesh of the sphere, in words, figures and outputs.

use std::borrow::Cow;
use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, LineString};
use cvtopt_formats::{Crs, Globe, SphereMesh};
use cvtopt_sphere::{Solution, Stop, Summary};
use serde_json::{Value, json};

use super::guides::Guides;
use crate::load::sites::SiteList;
use crate::load::system::WGS_84;
use crate::product::Product;
use crate::record::{Map, Record, SphereArrays, Wants};
use crate::wording::{Limits, Report, ending, extremes, guarantee_cost, unmet_json, unmet_text};
use crate::{Error, Message, Result};

/// The view of a uniform mesh, from which a pole shows.
const USUAL_VIEW: Coord = Coord { x: 10.0, y: 30.0 };

/// Where a picture puts a site that is behind the rim of the globe, whose radius is 1.
const OFF_THE_PICTURE: Coord = Coord { x: 100.0, y: 0.0 };

/// A site that is this near to the one given, in degrees, has only been rounded on its way to space and back.
const UNMOVED: f64 = 1e-12;

pub(super) struct Meshed {
    summary: Summary,
    /// All but the polygons and the picture.
    record: Record,
    arrays: Arc<SphereArrays>,
    edge_ratios: Vec<f64>,
    /// The lines that pictures show, in degrees.
    lines: Vec<LineString>,
    /// The points that they show.
    marks: Vec<Coord>,
    limits: Limits,
}

impl Meshed {
    pub(super) fn new(
        solution: Solution,
        radius: f64,
        given: SiteList,
        guides: Guides,
        limits: Limits,
    ) -> Result<Self> {
        let Solution { mesh, areas, edge_ratios, densities, masses, summary, .. } = solution;
        let to_scale = |values: Vec<f64>| values.into_iter().map(|value| value * radius * radius);
        let arrays = Arc::new(SphereArrays {
            sites: mesh.centres().to_vec(),
            vertices: mesh.vertices().to_vec(),
            triangles: mesh.triangles().to_vec(),
            rings: mesh.rings().to_vec(),
            offsets: mesh.offsets().to_vec(),
            radius,
            densities,
        });
        arrays.to_mesh().map_err(Error::input)?;
        let mut record = Record {
            sites: mesh.sites().map(Coord::from).collect(),
            areas: to_scale(areas).collect(),
            crs: Crs::from_epsg(WGS_84),
            sphere: Some(Arc::clone(&arrays)),
            ..Record::default()
        };
        // A site that has not moved keeps the coordinates that it came with.
        for (site, given) in record.sites.iter_mut().zip(given.given) {
            let east = (site.x - given.x + 180.0).rem_euclid(360.0) - 180.0;
            if (east * libm::cos(given.y.to_radians())).abs() + (site.y - given.y).abs() < UNMOVED {
                *site = given;
            }
        }
        record.table.attributes = given.attributes;
        if let Some(masses) = masses {
            record.table.push_reals("mass", to_scale(masses));
        }
        Ok(Self { summary, record, arrays, edge_ratios, lines: guides.lines, marks: guides.marks, limits })
    }

    fn mesh(&self) -> SphereMesh<'_> {
        self.arrays.to_mesh().expect("`new` checked the arrays")
    }

    /// The middle of the sites; or the smallest cell, if that is over 60° away and so would hardly be seen.
    fn finest_side(&self) -> Coord {
        let sphere = &self.arrays;
        let Record { sites, areas, .. } = &self.record;
        let finest = (0..areas.len()).min_by(|&a, &b| areas[a].total_cmp(&areas[b])).unwrap_or_default();
        let middle @ [x, y, z] = [0, 1, 2].map(|axis| sphere.sites.iter().map(|site| site[axis]).sum::<f64>());
        let towards_finest: f64 = middle.iter().zip(sphere.sites[finest]).map(|(a, b)| a * b).sum();
        if towards_finest <= 0.5 * (x * x + y * y + z * z).sqrt() {
            return sites[finest];
        }
        Coord { x: libm::atan2(y, x).to_degrees(), y: libm::atan2(z, libm::hypot(x, y)).to_degrees() }
    }

    fn map(&self) -> Map {
        let Record { sites, areas, .. } = &self.record;
        let is_graded = self.arrays.densities.is_some();
        let globe = Globe::facing(if is_graded { self.finest_side() } else { USUAL_VIEW });
        let mean = areas.iter().sum::<f64>() / areas.len() as f64;
        let mut map = Map { frame: Some([[-1.0; 2], [1.0; 2]]), is_graded, ..Map::default() };
        let mut shapes = Vec::new();
        for (cell, shape) in globe.cells(&self.mesh()).into_iter().enumerate() {
            if shape.0.is_empty() {
                continue;
            }
            map.sites.push(globe.point(sites[cell]).unwrap_or(OFF_THE_PICTURE));
            map.errors.push(areas[cell] / mean - 1.0);
            map.widths.push(areas[cell].sqrt());
            map.edge_ratios.push(self.edge_ratios[cell]);
            shapes.push(shape);
        }
        map.shapes = Arc::new(shapes);
        map.lines = self.lines.iter().flat_map(|line| globe.lines(line)).collect();
        map.marks = self.marks.iter().filter_map(|&mark| globe.point(mark)).collect();
        map
    }
}

impl Product for Meshed {
    fn summary(&self) -> Value {
        let summary = &self.summary;
        json!({
            "cells": summary.cells,
            "energy": summary.energy,
            "centroid_offset": summary.centroid_offset,
            "min_edge_ratio": summary.min_edge_ratio,
            "cell_quality": summary.cell_quality,
            "obtuse_triangles": summary.obtuse_triangles,
            "not_hexagons": summary.not_hexagons,
            "domain_area": self.record.areas.iter().sum::<f64>(),
            "unconstrained_energy": summary.unconstrained_energy,
            "guarantee_cost": guarantee_cost(summary.energy, summary.unconstrained_energy),
            "iterations": summary.iterations,
            "evaluations": summary.evaluations,
            "seconds": summary.elapsed.as_secs_f64(),
            "converged": summary.converged(),
            "stop": summary.stop.name(),
            "unmet": unmet_json(&summary.unmet),
        })
    }

    fn report(&self) -> String {
        let Summary { cells, energy, iterations, evaluations, cell_quality, min_edge_ratio, .. } = self.summary;
        let ending = ending(self.summary.stop, iterations, evaluations, self.summary.elapsed);
        let [least, most] = extremes(self.record.areas.iter().map(|area| area.sqrt()));
        let mut report = Report::new(format!("{cells} cells: {ending}"), "obtuse triangles  ".len());
        report.line("energy", format_args!("{energy:.6}"));
        report.line("widths", format_args!("{least} to {most}"));
        let edge = format!("{min_edge_ratio:.3} of its cell's mean side, and {cell_quality:.3} of its longest");
        report.line("shortest edge", edge);
        report.line("centroid offset", format_args!("{:.1e} of a cell's width", self.summary.centroid_offset));
        report.line("not hexagons", self.summary.not_hexagons);
        report.line("obtuse triangles", self.summary.obtuse_triangles);
        report.finish()
    }

    fn shortfall(&self) -> Option<Message> {
        let Summary { stop, ref unmet, centroid_offset, .. } = self.summary;
        let text = match (stop, unmet_text(unmet, None)) {
            (Stop::Converged, _) => return None,
            (Stop::GuaranteeUnmet, Some(unmet)) => unmet,
            (_, Some(unmet)) => format!("{}: {unmet}", self.limits.reached(stop)),
            (_, None) => format!("{}: the centroid offset is {centroid_offset:.2e}", self.limits.reached(stop)),
        };
        Some(text.into())
    }

    fn record(&self, wants: Wants) -> Cow<'_, Record> {
        let mut record = Cow::Borrowed(&self.record);
        if wants.shapes {
            record.to_mut().shapes = Arc::new(self.mesh().to_lon_lat());
        }
        if wants.map {
            record.to_mut().map = self.map();
        }
        record
    }
}
