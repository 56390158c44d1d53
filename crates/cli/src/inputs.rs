//! Reading the layers of `solve`, `eval` and `stipple`, and bringing them into one plane.

use std::sync::Arc;

use cvtopt_formats::geo_types::{Polygon, Rect};
use cvtopt_formats::{self as formats, Crs, Region};
use cvtopt_solve::geometry::Point;

use crate::density::{Source, parse_formula};
use crate::guides::GuideLayer;
use crate::sites::{GivenSites, SiteList};
use crate::system::{PlaneDomain, System};
use crate::{Error, Notice, Observer, Request, Result};

/// The geometry of a job in the working system.
pub(crate) struct Layers {
    pub(crate) system: System,
    /// `None` for the paper's square or an image's rectangle.
    outline: Option<formats::Layer>,
    pub(crate) sites: GivenSites,
    guides: Vec<GuideLayer>,
}

/// The same in the plane.
pub(crate) struct Plane {
    pub(crate) outline: PlaneDomain,
    pub(crate) fixed: Vec<Point>,
    pub(crate) free: Vec<Point>,
    pub(crate) guides: Vec<GuideLayer>,
}

impl Layers {
    pub(crate) fn read(request: &Request, source: &Source<'_>, observer: &mut dyn Observer) -> Result<Self> {
        let mut system = System::new(request.crs.as_deref(), request.planar)?;
        let outline = system.load_outline(request, source.geotiff(), observer)?;
        let fixed = SiteList::read(&request.fixed, "--fixed", &mut system, observer)?;
        let free = SiteList::read(request.sites.as_slice(), "--sites", &mut system, observer)?;
        let guides = GuideLayer::read_all(&request.guides, &mut system, observer)?;
        source.geotiff().inspect(|raster| system.meet(raster));
        let mut sites = GivenSites { fixed, free };
        let on_sphere = system.is_projected();
        let merge = |sites: &mut GivenSites, with_free: bool, observer: &mut dyn Observer| {
            request.merge_sites.inspect(|&distance| sites.merge(distance, with_free, on_sphere, observer));
        };
        merge(&mut sites, false, observer);
        // The output of a run with fixed sites starts with them, and must be able to restart that run.
        let GivenSites { fixed, free } = &mut sites;
        let counts_both = request.cells == Some(fixed.len() + free.len());
        if fixed.len() > 0 && free.len() > fixed.len() && free.given.starts_with(&fixed.given) && !counts_both {
            let count = fixed.len();
            free.retain(|index| index >= count);
            let note = format!("{} starts with the sites of {}; they count once, as fixed", free.name, fixed.name);
            observer.notice(Notice::Note(note));
        }
        merge(&mut sites, true, observer);
        Ok(Self { system, outline, sites, guides })
    }

    /// `corner` is opposite the origin in the rectangle that is the domain if none was given.
    pub(crate) fn take_plane(
        &mut self,
        request: &Request,
        corner: [f64; 2],
        observer: &mut dyn Observer,
    ) -> Result<Plane> {
        let (name, region) = match self.outline.take() {
            Some(layer) => region_of(layer, request)?,
            None => ("the domain".to_owned(), self.default_region(corner, observer)?),
        };
        let mut outline = self.system.plane(&name, region, request.simplify, observer)?;
        let fixed = self.sites.fixed.project(outline.frame.projection.as_mut().map(Arc::make_mut))?;
        let free = self.sites.free.project(outline.frame.projection.as_mut().map(Arc::make_mut))?;
        let project = |guide: GuideLayer| guide.project(&outline.frame, &outline.domain, observer);
        let guides = self.guides.drain(..).map(project).collect::<Result<_>>()?;
        Ok(Plane { outline, fixed, free, guides })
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
        rectangle([x, y])
    }
}

/// The rectangle from the origin to a corner.
pub(crate) fn rectangle([x, y]: [f64; 2]) -> Result<Region> {
    let corners = vec![[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]];
    Ok(Region::from_polygons(Polygon::new(corners.into(), vec![]).into(), Crs::default())?)
}

/// The domain that a layer holds, or that `--shape` cuts from it, and its name.
pub(crate) fn region_of(layer: formats::Layer, request: &Request) -> Result<(String, Region)> {
    let Some((text, [x0, y0, x1, y1])) = request.shape.as_ref().zip(request.bounds) else {
        return Ok((layer.name.clone(), layer.into_region()?));
    };
    let formula = parse_formula("--shape", text)?;
    let region = Region::trace(|x, y| formula.value(x, y), Rect::new((x0, y0), (x1, y1)));
    Ok(("--shape".to_owned(), region.map_err(|error| Error::renamed(error, "--shape"))?))
}
