//! The input's coordinates, and the plane in which the work is done.

use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, MultiPolygon};
use cvtopt_formats::{Crs, Formula, Projection};
use cvtopt_solve::geometry::{Domain, Point, Rect, Vector};

use super::layer::Layer;
use crate::Result;
use crate::context::Context;

/// A domain in the plane where the work is done.
pub(crate) struct PlaneDomain {
    pub(crate) frame: Frame,
    pub(crate) domain: Domain,
    /// The box around the domain as it was given, in the working system.
    pub(crate) input_bounds: Rect,
    /// The number of its vertices before it was simplified.
    pub(crate) given_vertices: usize,
}

/// Takes results from the plane back to the input's coordinates. For planar input it changes nothing.
#[derive(Clone)]
pub(crate) struct Frame {
    pub(crate) crs: Crs,
    pub(crate) projection: Option<Arc<Projection>>,
}

impl Frame {
    /// Whether the plane is an equal-area one in metres, and not the input's own.
    pub(crate) fn is_on_ground(&self) -> bool {
        self.projection.is_some()
    }

    /// Whether the input's coordinates are taken for longitude and latitude.
    pub(crate) fn is_lon_lat(&self) -> bool {
        self.is_on_ground() && self.crs.is_lon_lat()
    }

    /// A layer of the working system, in the plane. Its rows and their attributes stay as they are.
    pub(crate) fn project(&self, Layer { subject, mut data }: Layer, context: &Context<'_>) -> Result<Layer> {
        if let Some(projection) = &self.projection {
            data = projection.project_layer(data).map_err(|error| subject.blame(error))?;
            context.warn_of(&subject, &std::mem::take(&mut data.warnings));
        }
        Ok(Layer { subject, data })
    }

    /// The projection, to tell it of given sites, so that it restores them exactly.
    pub(crate) fn projection_mut(&mut self) -> Option<&mut Projection> {
        self.projection.as_mut().map(Arc::make_mut)
    }

    /// A point of the working system, in the plane.
    pub(crate) fn forward(&self, point: Coord) -> Point {
        self.projection.as_ref().map_or(point, |projection| projection.forward(point)).into()
    }

    /// A point in the input's coordinates.
    #[inline]
    pub(crate) fn inverse(&self, point: Point) -> Coord {
        self.projection.as_ref().map_or(point.into(), |projection| projection.inverse(point.into()))
    }

    /// As [`Self::inverse`], but exact for the domain's vertices and the given sites.
    pub(crate) fn restore(&self, point: Point) -> Coord {
        self.projection.as_ref().map_or(point.into(), |projection| projection.restore(point.into()))
    }

    /// The cells in the input's coordinates, if those differ from the plane's.
    pub(crate) fn restore_cells(&self, cells: &[MultiPolygon]) -> Option<Vec<MultiPolygon>> {
        Some(self.projection.as_ref()?.restore_cells(cells))
    }

    /// The value of a formula in the input's coordinates, and its gradient in the plane.
    pub(crate) fn value_and_gradient(&self, formula: &Formula, point: Point) -> (f64, Vector) {
        let Some(projection) = &self.projection else {
            let (value, [x, y]) = formula.value_and_gradient(point.x, point.y);
            return (value, Vector::new(x, y));
        };
        let (at, [lon, lat]) = projection.inverse_with_jacobian(point.into());
        let (value, [by_lon, by_lat]) = formula.value_and_gradient(at.x, at.y);
        (value, Vector::new(lon[0], lon[1]) * by_lon + Vector::new(lat[0], lat[1]) * by_lat)
    }

    /// A gradient at a point of the plane, with respect to the input's coordinates.
    pub(crate) fn restore_gradient(&self, point: Point, gradient: Vector) -> [f64; 2] {
        let Some(projection) = &self.projection else { return [gradient.x, gradient.y] };
        let (_, jacobian) = projection.inverse_with_jacobian(point.into());
        let [lon, lat] = jacobian.map(|[x, y]| Vector::new(x, y));
        [gradient.cross(lat), lon.cross(gradient)].map(|slope| slope / lon.cross(lat))
    }
}
