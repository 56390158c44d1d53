//! Reading one input, whatever its form.

use cvtopt_formats::{self as formats, Attribute, Feature};

use crate::context::Context;
use crate::message::Key;
use crate::subject::Subject;
use crate::{Input, Result};

/// A layer, and what messages call it.
pub(crate) struct Layer {
    pub(crate) subject: Subject,
    pub(crate) data: formats::Layer,
}

impl Layer {
    pub(crate) fn read(input: &Input, option: Key, context: &Context<'_>) -> Result<Self> {
        let subject = Subject::new(option, input.path());
        let blame = |error| subject.blame(error);
        let data = match input {
            Input::File(path) => {
                formats::Layer::read_in(context.files(), path).map_err(|error| subject.blame_file(error))
            }
            Input::Bytes(bytes) => formats::Layer::decode(bytes).map_err(blame),
            Input::GeoJson(document) => formats::Layer::from_geojson(document).map_err(blame),
            Input::Geometries(geometries) => formats::Layer::from_geometries(geometries).map_err(blame),
            Input::Points(points) => {
                formats::Layer::from_points(points.iter().map(|&point| point.into())).map_err(blame)
            }
        }?;
        Ok(Self { subject, data })
    }

    /// One of its features, for a message.
    pub(crate) fn at(&self, feature: Feature<'_>) -> Subject {
        self.subject.feature(feature.place())
    }

    pub(crate) fn column(&self, name: &str) -> Result<&Attribute> {
        self.data.column(name).map_err(|error| self.subject.blame(error))
    }

    /// A number for each feature, or `None` where it is missing.
    pub(crate) fn numbers(&self, column: &str) -> Result<Vec<Option<f64>>> {
        self.data.numbers(column).map_err(|error| self.subject.blame(error))
    }
}
