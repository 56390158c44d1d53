//! What the outputs of a split hold.

use std::borrow::Cow;
use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, MultiPolygon};
use cvtopt_split::Part;
use cvtopt_split::geometry::shared::dissolve;

use super::divided::{Divided, Parcel};
use super::report;
use crate::Message;
use crate::product::Product;
use crate::record::{Map, Numbers, Record, Wants};

impl Product for Divided {
    fn summary(&self) -> serde_json::Value {
        report::summary(self)
    }

    fn report(&self) -> String {
        report::report(self)
    }

    fn shortfall(&self) -> Option<Message> {
        report::shortfall(self).map(Message::from)
    }

    fn record(&self, wants: Wants) -> Cow<'_, Record> {
        let areas = self.parts().map(|part| part.area).collect();
        let crs = self.frame().crs.clone();
        let mut record = Record { sites: self.sites(), areas, crs, is_of_parts: true, ..Record::default() };
        record.table.attributes = self.attributes.clone();
        if self.has_masses {
            record.table.push_reals("mass", self.parts().map(|part| part.mass));
        }
        if self.is_of_features() {
            let rows =
                self.parcels.iter().flat_map(|parcel| std::iter::repeat_n(parcel.row, parcel.partition.parts.len()));
            record.table.push_integers("feature", rows);
        }
        let compactness = self.parts().map(|part| if part.area > 0.0 { part.compactness } else { f64::NAN });
        record.table.last_columns.push(("compactness".to_owned(), Numbers::Reals(compactness.collect())));
        if wants.shapes {
            record.shapes = Arc::new(self.shapes());
        }
        if wants.map {
            record.map = self.map();
        }
        Cow::Owned(record)
    }
}

impl Divided {
    fn map(&self) -> Map {
        let share_a_plane = self.parcels.len() == 1 || !self.frame().is_on_ground();
        let (shapes, sites) = if share_a_plane {
            self.parts().map(|part| (part.polygons.clone(), Coord::from(part.site))).unzip()
        } else if self.frame().is_lon_lat() {
            flattened(self.shapes(), self.drawn_sites())
        } else {
            (self.shapes(), self.drawn_sites())
        };
        let widths = self.parts().map(|part| part.area.sqrt()).collect();
        let mut map = Map { shapes: Arc::new(shapes), sites, widths, labels: self.labels.clone(), ..Map::default() };
        for parcel in &self.parcels {
            let first = map.errors.len();
            let parts = &parcel.partition.parts;
            let served = (0..parcel.centres.len()).filter(|&part| parcel.shares[part] > 0.0);
            map.marks.extend(served.map(|part| map.sites[first + part]));
            let unit = parts.iter().map(|part| part.mass).sum::<f64>() / parcel.shares.iter().sum::<f64>();
            let error =
                |(part, &share): (&Part, &f64)| if share > 0.0 { part.mass / (share * unit) - 1.0 } else { 0.0 };
            map.errors.extend(parts.iter().zip(&parcel.shares).map(error));
            if self.parcels.len() > 1 {
                for polygon in dissolve(map.shapes[first..first + parts.len()].iter().flatten()) {
                    let (shell, holes) = polygon.into_inner();
                    map.borders.extend(holes.into_iter().chain([shell]));
                }
            }
        }
        map
    }

    /// A picture needs a place even for an empty part.
    fn drawn_sites(&self) -> Vec<Coord> {
        let of_parcel =
            |parcel: &Parcel| Vec::from_iter(parcel.partition.parts.iter().map(|it| parcel.frame.inverse(it.site)));
        self.parcels.iter().flat_map(of_parcel).collect()
    }
}

/// Features have planes of their own, so they are drawn in degrees, made square at their middle latitude.
fn flattened(mut shapes: Vec<MultiPolygon>, mut sites: Vec<Coord>) -> (Vec<MultiPolygon>, Vec<Coord>) {
    let spread = |turn: f64| {
        let longitudes = || sites.iter().map(|site| if site.x < 0.0 { site.x + turn } else { site.x });
        longitudes().fold(f64::MIN, f64::max) - longitudes().fold(f64::MAX, f64::min)
    };
    let turn = if spread(360.0) < spread(0.0).min(180.0) { 360.0 } else { 0.0 };
    let width = libm::cos((sites.iter().map(|site| site.y).sum::<f64>() / sites.len() as f64).to_radians());
    let flatten = |at: &mut Coord| at.x = width * if at.x < 0.0 { at.x + turn } else { at.x };
    for polygon in shapes.iter_mut().flatten() {
        polygon.exterior_mut(|ring| ring.0.iter_mut().for_each(flatten));
        polygon.interiors_mut(|rings| rings.iter_mut().flatten().for_each(flatten));
    }
    sites.iter_mut().for_each(flatten);
    (shapes, sites)
}
