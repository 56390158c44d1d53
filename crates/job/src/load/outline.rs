//! The domain, as it is given and before it is projected.

use cvtopt_formats::geo_types::{Polygon, Rect};
use cvtopt_formats::{self as formats, Crs};

use super::formula;
use super::layer::Layer;
use crate::key::{DOMAIN, SHAPE};
use crate::subject::Subject;
use crate::{Region, Result};

/// Valid polygons in the working system, and what messages call them.
pub(crate) struct Outline {
    pub(crate) subject: Subject,
    pub(crate) region: formats::Region,
}

impl Outline {
    /// The domain that a layer holds, or that the option `shape` cuts from the box.
    pub(crate) fn of_layer(Layer { subject, data }: Layer, options: &Region) -> Result<Self> {
        let Some((text, [x0, y0, x1, y1])) = options.shape.as_ref().zip(options.bounds) else {
            let region = data.into_region().map_err(|error| subject.blame(error))?;
            return Ok(Self { subject, region });
        };
        let subject = Subject::of(SHAPE);
        let formula = formula::parse(text, SHAPE)?;
        let region = formats::Region::trace(|x, y| formula.value(x, y), Rect::new((x0, y0), (x1, y1)));
        Ok(Self { region: region.map_err(|error| subject.blame(error))?, subject })
    }

    /// The rectangle from the origin to a corner, where no domain is given.
    pub(crate) fn rectangle([x, y]: [f64; 2]) -> Result<Self> {
        let subject = Subject::of(DOMAIN).called("the domain");
        let corners = vec![[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]];
        let region = formats::Region::from_polygons(Polygon::new(corners.into(), vec![]).into(), Crs::default());
        Ok(Self { region: region.map_err(|error| subject.blame(error))?, subject })
    }
}
