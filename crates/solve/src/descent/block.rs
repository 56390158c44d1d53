//! One fused pass over a block of cells, from their moments to all that the quasi-Newton loop needs.

use cvtopt_geometry::{Moments, Vector};
use cvtopt_objectives::Tessellation;

use super::history::{Model, Products, Vectors};
use super::{Goal, Scales};
use crate::Tolerance;
use crate::measure::along_bounds;

pub(super) struct Block {
    pub(super) vectors: Vectors,
    /// One over the root of each cell's share of the mass.
    pub(super) mobility: Vec<f32>,
    /// Each cell's share of the area.
    area: Vec<f32>,
    /// The places of the sites that are fixed or held.
    pub(super) fixed: Vec<usize>,
    pub(super) found: Sample,
}

/// What one evaluation finds.
#[derive(Clone, Copy, Default)]
pub(super) struct Sample {
    pub(super) value: f64,
    pub(super) products: Products,
    pub(super) residual: f64,
    /// Free cells with no mass.
    pub(super) vacant: usize,
}

/// What every block needs for an evaluation.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub(super) tessellation: &'a Tessellation,
    pub(super) goal: Goal<'a>,
    pub(super) scales: Scales,
    /// The weight of the part of G that the pass itself takes from the moments.
    pub(super) energy_weight: f64,
    pub(super) tolerance: Tolerance,
    pub(super) model: &'a Model,
}

impl Block {
    pub(super) fn new(sites: usize) -> Self {
        let (mobility, area) = (vec![0.0; sites], vec![0.0; sites]);
        Self { vectors: Vectors::new(sites), mobility, area, fixed: Vec::new(), found: Sample::default() }
    }

    /// Finds the value, the scaled gradient and its products for the cells from `first`. The gradient of
    /// the other `terms` is used up.
    pub(super) fn sample(&mut self, pass: Pass<'_>, first: usize, terms: Option<&mut [Vector]>) {
        let Pass { tessellation, scales, .. } = pass;
        let cells = first..first + self.mobility.len();
        let (diagram, moments) = (tessellation.diagram(), &tessellation.moments_by_cell()[cells.clone()]);
        let of_moment = -2.0 * pass.energy_weight * scales.per_mass / scales.unit;
        let gradient = &mut self.vectors.trial_gradient.as_chunks_mut::<2>().0[..cells.len()];
        let (mut energy, mut vacant) = (0.0, 0);
        for ((entry, mass), moments) in gradient.iter_mut().zip(&mut self.mobility).zip(moments) {
            energy += moments.energy;
            vacant += usize::from(moments.mass <= 0.0);
            *mass = (moments.mass * scales.per_mass) as f32;
            *entry = [(moments.moment.x * of_moment) as f32, (moments.moment.y * of_moment) as f32];
        }
        if let Some(terms) = terms {
            // The terms can cancel most of G's gradient, so the sum is formed in double precision.
            let sources = terms.iter_mut().zip(moments).zip(&diagram.sites_by_cell()[cells.clone()]);
            for (entry, ((term, moments), &site)) in gradient.iter_mut().zip(sources) {
                let sum = std::mem::take(term) * (scales.unit * scales.count) + moments.moment * of_moment;
                let sum = along_bounds(sum, site, pass.goal.bounds);
                *entry = [sum.x as f32, sum.y as f32];
            }
        }
        for &place in &self.fixed {
            gradient[place] = [0.0; 2];
            vacant -= usize::from(moments[place].mass <= 0.0);
        }
        let uniform = tessellation.density().is_none();
        let residual = self.scale_gradient(pass, (!uniform).then(|| &diagram.moments_by_cell()[cells]));
        let value = energy * pass.energy_weight * scales.per_mass * scales.per_area / scales.count;
        self.found = Sample { value, products: self.vectors.products(pass.model), residual, vacant };
    }

    /// Turns the shares of mass into mobilities, scales the gradient by them, and returns the residual.
    fn scale_gradient(&mut self, pass: Pass<'_>, areas: Option<&[Moments]>) -> f64 {
        let Pass { scales, .. } = pass;
        match areas {
            Some(areas) => {
                self.area.iter_mut().zip(areas).for_each(|(share, area)| *share = (area.mass * scales.per_area) as f32)
            }
            None => self.area.copy_from_slice(&self.mobility),
        }
        let (least_mass, least_area) = (scales.least_mass as f32, scales.least_area as f32);
        let at_least = |value: f32, least: f32| if value > least { value } else { least };
        // The bits of floats that are not negative order as they do, and integer maxima vectorise.
        let (mut component, mut offset) = (0, 0);
        let gradient = self.vectors.trial_gradient.as_chunks_mut::<2>().0;
        for (([x, y], mobility), &area) in gradient.iter_mut().zip(&mut self.mobility).zip(&self.area) {
            let per_mass = 1.0 / at_least(*mobility, least_mass);
            let (u, v) = (*x * per_mass, *y * per_mass);
            component = component.max(at_least(x.abs(), y.abs()).to_bits() as i32);
            offset = offset.max(((u * u + v * v) / at_least(area, least_area)).to_bits() as i32);
            *mobility = per_mass.sqrt();
            (*x, *y) = (*x * *mobility, *y * *mobility);
        }
        match pass.tolerance {
            Tolerance::Scaled(_) => f64::from(f32::from_bits(offset as u32)).sqrt() * scales.per_weight,
            Tolerance::ProjectedGradient(_) => f64::from(f32::from_bits(component as u32)) / scales.count,
        }
    }
}
