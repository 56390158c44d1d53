//! Reading the layers of a job, and bringing them into one plane.

use cvtopt_solve::geometry::Point;

use crate::context::Context;
use crate::key::{BOX, DOMAIN, FIXED, SITES};
use crate::load::frame::PlaneDomain;
use crate::load::guides::{GuideLayer, Role};
use crate::load::layer::Layer;
use crate::load::outline::Outline;
use crate::load::raster::Raster;
use crate::load::sites::{GivenSites, Merge, SiteList};
use crate::load::system::System;
use crate::{Region, Result, Solve};

/// The geometry of a job in the working system.
pub(super) struct Layers {
    system: System,
    /// `None` for the paper's square or an image's rectangle.
    domain: Option<Layer>,
    pub(super) sites: GivenSites,
    guides: Vec<GuideLayer>,
}

/// The same in the plane.
pub(super) struct Projected {
    pub(super) plane: PlaneDomain,
    /// As they were given.
    pub(super) sites: GivenSites,
    pub(super) fixed: Vec<Point>,
    pub(super) free: Vec<Point>,
    pub(super) guides: Vec<GuideLayer>,
}

impl Layers {
    pub(super) fn read(job: &Solve, raster: Option<&Raster>, context: &Context<'_>) -> Result<Self> {
        let mut system = System::new(&job.region)?;
        let domain = system.load_domain(&job.region, raster, context)?;
        let fixed = SiteList::read(&job.fixed, FIXED, &mut system, context)?;
        let free = SiteList::read(job.sites.as_slice(), SITES, &mut system, context)?;
        let guides = [
            (Role::Refine, &job.grading.refine[..]),
            (Role::RefineWithin, &job.grading.refine_within),
            (Role::EdgesOn, &job.edges_on),
            (Role::CentresOn, &job.centres_on),
        ];
        let guides = GuideLayer::read_all(&guides, &mut system, context)?;
        if let Some(raster) = raster {
            system.meet(raster, context);
        }
        context.check_outputs_in(system.crs(), domain.iter().flat_map(|layer| layer.data.vertices()))?;
        system.warn_of_distorted_map(domain.as_ref(), context);

        let mut sites = GivenSites { fixed, free };
        let merge = job.merge_sites.map(|distance| Merge { distance, is_on_earth: system.is_on_ground() });
        if let Some(merge) = merge {
            sites.merge(merge, sites.fixed.len(), context);
        }
        if job.n != Some(sites.len()) {
            drop_fixed_from_start(&mut sites, context);
        }
        if let Some(merge) = merge {
            sites.merge(merge, sites.len(), context);
        }
        Ok(Self { system, domain, sites, guides })
    }

    /// `corner` is opposite the origin in the rectangle that is the domain if none was given.
    pub(super) fn project(self, region: &Region, corner: [f64; 2], context: &Context<'_>) -> Result<Projected> {
        let Self { system, domain, sites, guides } = self;
        let outline = match domain {
            Some(layer) => Outline::of_layer(layer, region)?,
            None => {
                warn_of_sites_outside(&sites, corner, context);
                Outline::rectangle(corner)?
            }
        };
        let mut plane = system.plane(outline, region.simplify, context)?;
        let fixed = sites.fixed.project(plane.frame.projection_mut())?;
        let free = sites.free.project(plane.frame.projection_mut())?;
        let guides = guides.into_iter().map(|guide| guide.project(&plane, context)).collect::<Result<_>>()?;
        Ok(Projected { plane, sites, fixed, free, guides })
    }
}

/// The output of a run with fixed sites starts with them, and must be able to restart that run.
fn drop_fixed_from_start(GivenSites { fixed, free }: &mut GivenSites, context: &Context<'_>) {
    let count = fixed.len();
    if count > 0 && free.len() > count && free.given.starts_with(&fixed.given) {
        free.retain(|index| index >= count);
        let text = format!("{} starts with the sites of {}; they count once, as fixed", free.subject, fixed.subject);
        context.note(free.subject.is_in(text));
    }
}

fn warn_of_sites_outside(sites: &GivenSites, [x, y]: [f64; 2], context: &Context<'_>) {
    let given = sites.fixed.given.iter().chain(&sites.free.given);
    let outside = given.filter(|site| !((0.0..=x).contains(&site.x) && (0.0..=y).contains(&site.y))).count();
    if outside > 0 {
        context.warn(format!(
            "no domain is given, so it is the rectangle from (0, 0) to ({x:.4}, {y:.4}), and {outside} of the {} \
             sites lie outside it: give {BOX} or {DOMAIN}",
            sites.len()
        ));
    }
}
