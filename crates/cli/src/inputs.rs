//! Reading the layers of `solve` and `eval`, and bringing them into one plane.

use std::sync::Arc;

use cvtopt_formats::geo_types::Polygon;
use cvtopt_formats::{self as formats, Crs, Features, Region};
use cvtopt_solve::geometry::{Domain, Point, Rect};

use crate::frame::Frame;
use crate::sites::{GivenSites, SiteList};
use crate::system::{PlaneDomain, System};
use crate::{Layer, Notice, Observer, Request, Result};

/// The geometry of a job in the working system.
pub(crate) struct Layers {
    pub(crate) system: System,
    /// `None` for the paper's square or an image's rectangle.
    outline: Option<formats::Layer>,
    pub(crate) sites: GivenSites,
    refinements: Vec<(formats::Layer, f64)>,
}

/// The same in the plane.
pub(crate) struct Plane {
    pub(crate) frame: Frame,
    pub(crate) domain: Domain,
    /// The box around the domain as it was given, in the input's coordinates.
    pub(crate) input_bounds: Rect,
    pub(crate) fixed: Vec<Point>,
    pub(crate) free: Vec<Point>,
    /// Features, each with the width asked there.
    pub(crate) refinements: Vec<(Features, f64)>,
}

impl Layers {
    pub(crate) fn read(request: &Request, observer: &mut dyn Observer) -> Result<Self> {
        let mut system = System::new(request.crs.as_deref(), request.planar)?;
        let outline = match (&request.domain, request.bounds) {
            (Some(layer), _) => Some(system.load_domain(layer, "--domain", observer)?),
            (None, Some(bounds)) => Some(system.load_box(bounds)?),
            (None, None) => None,
        };
        let fixed = SiteList::read(request.fixed.as_ref(), "--fixed", &mut system, observer)?;
        let mut free = SiteList::read(request.sites.as_ref(), "--sites", &mut system, observer)?;
        // The output of a run with fixed sites starts with them, and must be able to restart that run.
        let counts_both = request.cells == Some(fixed.len() + free.len());
        if fixed.len() > 0 && free.len() > fixed.len() && free.given.starts_with(&fixed.given) && !counts_both {
            free.skip(fixed.len());
            let note = format!("{} starts with the sites of {}; they count once, as fixed", free.name, fixed.name);
            observer.notice(Notice::Note(note));
        }
        let read = |(layer, width): &(Layer, f64)| Ok((system.load(layer, "--refine", observer)?, *width));
        let refinements = request.refine.iter().map(read).collect::<Result<_>>()?;
        Ok(Self { system, outline, sites: GivenSites { fixed, free }, refinements })
    }

    /// `corner` is opposite the origin in the rectangle that is the domain if none was given.
    pub(crate) fn take_plane(
        &mut self,
        request: &Request,
        corner: [f64; 2],
        observer: &mut dyn Observer,
    ) -> Result<Plane> {
        let (name, region) = match self.outline.take() {
            Some(layer) => (layer.name.clone(), layer.into_region()?),
            None => ("the domain".to_owned(), self.default_region(corner, observer)?),
        };
        let PlaneDomain { mut frame, domain, input_bounds } =
            self.system.plane(&name, region, request.simplify, observer)?;
        let fixed = self.sites.fixed.project(frame.projection.as_mut().map(Arc::make_mut))?;
        let free = self.sites.free.project(frame.projection.as_mut().map(Arc::make_mut))?;
        let project = |(layer, width)| Ok((frame.project(layer, observer)?.into_features()?, width));
        let refinements = self.refinements.drain(..).map(project).collect::<Result<_>>()?;
        Ok(Plane { frame, domain, input_bounds, fixed, free, refinements })
    }

    fn default_region(&self, [x, y]: [f64; 2], observer: &mut dyn Observer) -> Result<Region> {
        let sites = (0..self.sites.len()).filter_map(|index| self.sites.get(index));
        let outside = sites.filter(|site| !((0.0..=x).contains(&site.x) && (0.0..=y).contains(&site.y))).count();
        if outside > 0 {
            observer.notice(Notice::Warning(format!(
                "no domain is given, so it is the rectangle from (0, 0) to ({x:.4}, {y:.4}), and {outside} of the {} \
                 sites lie outside it: give --box or --domain",
                self.sites.len()
            )));
        }
        let corners = vec![[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]];
        Ok(Region::from_polygons(Polygon::new(corners.into(), vec![]).into(), Crs::default())?)
    }
}
