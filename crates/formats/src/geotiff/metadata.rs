//! What GDAL says of a raster in XML: in a tag of the TIFF, and in the `.aux.xml` beside it, which overrides the TIFF.

use std::collections::BTreeMap;

use tiff_reader::Ifd;

use super::{affine::Affine, tags::text};
use crate::{
    error::{Fault, quoted},
    read::xml::{self, Step},
};

const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;
/// The start of the name of a band's flags in a `.msk`. The band's number, from 1, follows.
const MASK_FLAGS: &str = "INTERNAL_MASK_FLAGS_";
/// The name of a value for each band, which together mean no data.
const NO_DATA_VALUES: &str = "NODATA_VALUES";

#[derive(Default)]
pub(super) struct Metadata {
    /// Counted from 0.
    bands: BTreeMap<usize, BandMetadata>,
    /// That of a band that has none of its own.
    no_data: Option<f64>,
    pub(super) has_joint_no_data: bool,
    /// Well-known text.
    pub(super) system: Option<String>,
    pub(super) affine: Option<Affine>,
    pub(super) has_control_points: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct BandMetadata {
    pub(super) no_data: Option<f64>,
    pub(super) scale: Option<f64>,
    pub(super) offset: Option<f64>,
    pub(super) is_alpha: Option<bool>,
    pub(super) mask_flags: Option<u32>,
}

/// The attributes of an `<Item>`.
#[derive(Default)]
struct Item {
    name: String,
    role: String,
    band: Option<usize>,
}

impl Metadata {
    pub(super) fn from_tags(image: &Ifd) -> Result<Self, Fault> {
        let no_data = text(image, GDAL_NO_DATA).trim();
        let no_data = if no_data.is_empty() { None } else { Some(number(no_data, "no-data value")?) };
        let mut metadata = Self { no_data, ..Self::default() };
        let items = text(image, GDAL_METADATA);
        // Other programs put remarks here, in XML that is not always valid.
        if ["role", MASK_FLAGS, NO_DATA_VALUES].iter().any(|word| items.contains(word)) {
            metadata.add_items(items).map_err(|fault| fault.within("GDAL's metadata"))?;
        }
        Ok(metadata)
    }

    pub(super) fn band(&self, band: usize) -> BandMetadata {
        let own = self.bands.get(&band).copied().unwrap_or_default();
        BandMetadata { no_data: own.no_data.or(self.no_data), ..own }
    }

    /// Such as `<Item name="SCALE" sample="0" role="scale">0.1</Item>`.
    fn add_items(&mut self, xml: &str) -> Result<(), Fault> {
        let mut item = Item::default();
        xml::walk(xml, |step| {
            match (step, item.band) {
                (Step::Open("Item", tag), _) => {
                    let [name, role, band] = ["name", "role", "sample"].map(|key| tag.get(key).unwrap_or_default());
                    item = Item { name, role, band: band.trim().parse().ok() };
                }
                (Step::Close("Item", value), Some(band)) => self.set(band, &item.role, value)?,
                (Step::Close("Item", value), None) => self.set_for_all(&item.name, value),
                _ => {}
            }
            Ok(())
        })
    }

    /// Adds what an `.aux.xml` says.
    pub(super) fn add_auxiliary(&mut self, xml: &str) -> Result<(), Fault> {
        let mut path: Vec<String> = Vec::new();
        let mut band = None;
        let mut key = String::new();
        let mut esri_system = None;
        let tagged = std::mem::take(&mut self.bands);
        xml::walk(xml, |step| {
            let value = match step {
                Step::Open(name, tag) => {
                    match name {
                        "PAMRasterBand" => band = tag.get("band").and_then(|number| from_one(&number)),
                        "MDI" => key = tag.get("key").unwrap_or_default(),
                        _ => {}
                    }
                    path.push(name.to_owned());
                    return Ok(());
                }
                Step::Close(_, value) => value.trim(),
            };
            match (&Vec::from_iter(path.iter().skip(1).map(String::as_str))[..], band) {
                (["GCPList", "GCP"] | [.., "GeodataXform", "SourceGCPs"], _) => self.has_control_points = true,
                _ if value.is_empty() => {}
                (["SRS"], _) => self.system = Some(value.to_owned()),
                ([.., "GeodataXform", "SpatialReference", "WKT"], _) => esri_system = Some(value.to_owned()),
                (["GeoTransform"], _) => self.affine = Some(transform(value)?),
                (["Metadata", "MDI"], _) => self.set_for_all(&key, value),
                (["PAMRasterBand", name], Some(band)) => self.set(band, name, value)?,
                _ => {}
            }
            path.pop();
            Ok(())
        })?;
        self.system = self.system.take().or(esri_system);
        for (band, tagged) in tagged {
            self.bands.entry(band).or_default().fall_back_on(tagged);
        }
        Ok(())
    }

    fn set(&mut self, band: usize, name: &str, value: &str) -> Result<(), Fault> {
        let band = self.bands.entry(band).or_default();
        match name.to_ascii_lowercase().as_str() {
            "nodatavalue" => band.no_data = Some(number(value, "no-data value")?),
            "scale" => band.scale = Some(finite_number(value, "scale")?),
            "offset" => band.offset = Some(finite_number(value, "offset")?),
            "colorinterp" => band.is_alpha = Some(value.trim().eq_ignore_ascii_case("alpha")),
            _ => {}
        }
        Ok(())
    }

    fn set_for_all(&mut self, name: &str, value: &str) {
        self.has_joint_no_data |= name == NO_DATA_VALUES;
        if let Some(band) = name.strip_prefix(MASK_FLAGS).and_then(from_one) {
            self.bands.entry(band).or_default().mask_flags = value.trim().parse().ok();
        }
    }
}

impl BandMetadata {
    /// A scale and an offset are replaced together.
    fn fall_back_on(&mut self, other: Self) {
        if self.scale.is_none() && self.offset.is_none() {
            self.scale = other.scale;
            self.offset = other.offset;
        }
        self.no_data = self.no_data.or(other.no_data);
        self.is_alpha = self.is_alpha.or(other.is_alpha);
    }
}

/// A band's index, from its number.
fn from_one(number: &str) -> Option<usize> {
    number.trim().parse::<usize>().ok()?.checked_sub(1)
}

fn number(text: &str, what: &str) -> Result<f64, Fault> {
    match text.trim() {
        // So Microsoft's C library wrote them.
        "1.#QNAN" | "-1.#QNAN" | "-1.#IND" => Ok(f64::NAN),
        "1.#INF" => Ok(f64::INFINITY),
        "-1.#INF" => Ok(f64::NEG_INFINITY),
        text => text.replace(',', ".").parse().map_err(|_| not_a_number(text, what)),
    }
}

fn finite_number(text: &str, what: &str) -> Result<f64, Fault> {
    let number = number(text, what)?;
    if number.is_finite() { Ok(number) } else { Err(not_a_number(text, what)) }
}

fn not_a_number(text: &str, what: &str) -> Fault {
    Fault::new(format!("its {what}, {}, is not a number", quoted(text)))
}

fn transform(text: &str) -> Result<Affine, Fault> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    let six = numbers.and_then(|numbers| numbers.try_into().ok());
    six.map(Affine::from_gdal).ok_or_else(|| Fault::new("its GeoTransform is not six numbers"))
}
