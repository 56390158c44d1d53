//! A mesh of the sphere, in words, figures and outputs.

use std::borrow::Cow;
use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, LineString};
use cvtopt_formats::{Crs, Globe};
use cvtopt_sphere::{Solution, Stop, Summary};
use serde_json::{Value, json};

use super::guides::Guides;
use crate::product::{Origin, Product};
use crate::record::{Map, Record, Sphere, Wants};
use crate::report::{guarantee_cost, heading, limit_reached, rounded, unmet_json, unmet_text};
use crate::sites::SiteList;
use crate::{Notice, Observer, Request, Result};

/// The view of a uniform mesh, from which a pole shows.
const USUAL_VIEW: Coord = Coord { x: 10.0, y: 30.0 };

/// The result of [`sphere`](crate::sphere).
#[derive(Debug)]
pub struct SphereOutcome {
    summary: Summary,
    /// All but the polygons and the picture.
    record: Record,
    edge_ratios: Vec<f64>,
    /// The lines and the points that pictures show, in degrees.
    overlay: (Vec<LineString>, Vec<Coord>),
    limits: (Option<usize>, Option<f64>),
    origin: Origin,
}

impl SphereOutcome {
    pub(super) fn new(
        solution: Solution,
        radius: f64,
        request: &Request,
        given: SiteList,
        guides: Guides,
        origin: Origin,
    ) -> Self {
        let Solution { mesh, areas, edge_ratios, densities, masses, summary, .. } = solution;
        let to_scale = |values: Vec<f64>| values.into_iter().map(|value| value * radius * radius);
        let sites = mesh.sites().map(Coord::from).collect();
        let mut record =
            Record { sites, areas: to_scale(areas).collect(), crs: Crs::from_epsg(4326), ..Record::default() };
        // A site that has not moved keeps the coordinates that it came with.
        for (site, given) in record.sites.iter_mut().zip(given.given) {
            let east = (site.x - given.x + 180.0).rem_euclid(360.0) - 180.0;
            if (east * libm::cos(given.y.to_radians())).abs() + (site.y - given.y).abs() < 1e-12 {
                *site = given;
            }
        }
        record.table.attributes = given.attributes;
        if let Some(masses) = masses.filter(|_| request.density.is_some()) {
            record.table.push_reals("mass", to_scale(masses));
        }
        record.sphere = Arc::new(Some(Sphere {
            sites: mesh.centres().to_vec(),
            vertices: mesh.vertices().to_vec(),
            triangles: mesh.triangles().to_vec(),
            rings: mesh.rings().to_vec(),
            offsets: mesh.offsets().to_vec(),
            radius,
            densities,
        }));
        let limits = (request.max_iterations, request.time_limit);
        Self { summary, record, edge_ratios, overlay: (guides.lines, guides.marks), limits, origin }
    }

    pub(super) fn warn(&self, request: &Request, observer: &mut dyn Observer) {
        let remedy = match request.min_edge {
            None => "; --min-edge 0.6 mends them",
            Some(_) if self.summary.converged() => "; a gentler grading, or another --seed, may avoid them",
            Some(_) => "",
        };
        if let count @ 1.. = self.summary.obtuse_triangles {
            let text = format!("obtuse dual triangles, which MPAS does not allow for: {count}{remedy}");
            observer.notice(Notice::Warning(text));
        }
    }

    /// The middle of the sites; or the smallest cell, if that is over 60° away and so would hardly be seen.
    fn finest_side(&self, sphere: &Sphere) -> Coord {
        let Record { sites, areas, .. } = &self.record;
        let finest = (0..areas.len()).min_by(|&a, &b| areas[a].total_cmp(&areas[b])).unwrap_or_default();
        let middle @ [x, y, z] = [0, 1, 2].map(|axis| sphere.sites.iter().map(|site| site[axis]).sum::<f64>());
        let towards_finest: f64 = middle.iter().zip(sphere.sites[finest]).map(|(a, b)| a * b).sum();
        if towards_finest <= 0.5 * (x * x + y * y + z * z).sqrt() {
            return sites[finest];
        }
        Coord { x: libm::atan2(y, x).to_degrees(), y: libm::atan2(z, libm::hypot(x, y)).to_degrees() }
    }

    fn map(&self, sphere: &Sphere) -> Result<Map> {
        let Record { sites, areas, .. } = &self.record;
        let is_graded = sphere.densities.is_some();
        let globe = Globe::facing(if is_graded { self.finest_side(sphere) } else { USUAL_VIEW });
        let (mut map, mut shapes) =
            (Map { frame: Some([[-1.0; 2], [1.0; 2]]), is_graded, ..Map::default() }, Vec::new());
        let mean = areas.iter().sum::<f64>() / areas.len() as f64;
        for (cell, shape) in globe.cells(&sphere.to_mesh()?).into_iter().enumerate().filter(|cell| !cell.1.0.is_empty())
        {
            // A site behind the rim goes far off the picture.
            map.sites.push(globe.point(sites[cell]).unwrap_or(Coord { x: 100.0, y: 0.0 }));
            map.errors.push(areas[cell] / mean - 1.0);
            map.widths.push(areas[cell].sqrt());
            map.edge_ratios.push(self.edge_ratios[cell]);
            shapes.push(shape);
        }
        map.shapes = Arc::new(shapes);
        map.lines = self.overlay.0.iter().flat_map(|line| globe.lines(line)).collect();
        map.marks = self.overlay.1.iter().filter_map(|&mark| globe.point(mark)).collect();
        Ok(map)
    }
}

impl Product for SphereOutcome {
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
        let mut text =
            format!("{cells} cells: {}", heading(self.summary.stop, iterations, evaluations, self.summary.elapsed));
        let mut line = |name: &str, value: String| text += &format!("\n  {name:<18}{value}");
        let widths = || self.record.areas.iter().map(|area| area.sqrt());
        let [least, most] = [widths().fold(f64::INFINITY, f64::min), widths().fold(0.0, f64::max)].map(rounded);
        line("energy", format!("{energy:.6}"));
        line("widths", format!("{least} to {most}"));
        line(
            "shortest edge",
            format!("{min_edge_ratio:.3} of its cell's mean side, and {cell_quality:.3} of its longest"),
        );
        line("centroid offset", format!("{:.1e} of a cell's width", self.summary.centroid_offset));
        line("not hexagons", self.summary.not_hexagons.to_string());
        line("obtuse triangles", self.summary.obtuse_triangles.to_string());
        text
    }

    fn shortfall(&self) -> Option<String> {
        let Summary { stop, ref unmet, centroid_offset, .. } = self.summary;
        let ending =
            limit_reached(stop, self.limits.0.unwrap_or(self.summary.iterations), self.limits.1.unwrap_or(0.0));
        match (stop, unmet_text(unmet, None)) {
            (Stop::Converged, _) => None,
            (Stop::GuaranteeUnmet, Some(unmet)) => Some(unmet),
            (_, unmet) => {
                Some(format!("{ending}: {}", unmet.unwrap_or(format!("the centroid offset is {centroid_offset:.2e}"))))
            }
        }
    }

    fn origin(&self) -> &Origin {
        &self.origin
    }

    fn build_record(&self, wants: Wants) -> Result<Cow<'_, Record>> {
        let mut record = Cow::Borrowed(&self.record);
        if let Some(sphere) = &*self.record.sphere {
            if wants.shapes {
                record.to_mut().shapes = Arc::new(sphere.to_mesh()?.to_lon_lat());
            }
            if wants.map {
                record.to_mut().map = self.map(sphere)?;
            }
        }
        Ok(record)
    }
}
