//! The values of one band: scaled, and 0 where there are none.

use std::{ops::Range, sync::Arc};

use super::{
    image::Image,
    mask::{Mask, has_alpha},
    metadata::Metadata,
    rows::Rows,
};
use crate::error::Fault;

pub(super) struct Band {
    image: Arc<Image>,
    index: usize,
    scale: f64,
    offset: f64,
    /// What a block that was never written is full of.
    fill: f64,
    /// There is at most one of these two.
    mask: Option<Mask>,
    no_data: Option<f64>,
}

impl Band {
    /// The index of the band that a number from 1 names, or of the only one that is not alpha.
    pub(super) fn choose(image: &Image, metadata: &Metadata, number: Option<&str>) -> Result<usize, Fault> {
        let bands = image.bands;
        let is_alone = bands == 1 || (bands == 2 && has_alpha(image, metadata));
        match number.map(str::parse) {
            None if is_alone => Ok(0),
            Some(Ok(number)) if (1..=bands).contains(&number) => Ok(number - 1),
            _ => Err(Fault::new(format!("has {bands} bands: name one from 1 to {bands}, as in FILE#1"))),
        }
    }

    pub(super) fn new(
        image: Image,
        index: usize,
        metadata: &Metadata,
        mut mask: Option<Mask>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        if metadata.has_joint_no_data && mask.is_none() {
            return Err(Fault::new("NODATA_VALUES, which joins all its bands, is not read: give it a mask"));
        }
        let image = Arc::new(image);
        let own = metadata.band(index);
        let mut no_data = own.no_data;
        if mask.is_some() && no_data.take().is_some_and(|value| !value.is_nan()) {
            warnings.push("its mask says which pixels count; its no-data value is not used, as in GDAL".to_owned());
        }
        let alpha = image.bands - 1;
        if mask.is_none() && index != alpha && has_alpha(&image, metadata) {
            match alpha_obstacle(&image, no_data) {
                Some(cause) => warnings.push(format!("its alpha band is not used, as in GDAL, since {cause}")),
                None => mask = Some(Mask { image: Arc::clone(&image), band: alpha }),
            }
        }
        let fill = own.no_data.map_or(0.0, |value| image.sample.nearest(value));
        let scale = own.scale.unwrap_or(1.0);
        let offset = own.offset.unwrap_or(0.0);
        Ok(Self { image, index, scale, offset, fill, mask, no_data })
    }

    /// Shows each row of a rectangle of pixels to `visit`, with its number.
    pub(super) fn each_row(
        &self,
        columns: Range<usize>,
        rows: Range<usize>,
        mut visit: impl FnMut(usize, &[f64]),
    ) -> Result<(), Fault> {
        let open = |image, band, fill| Rows::new(image, band, columns.clone(), rows.clone(), fill);
        let mut samples = open(&self.image, self.index, self.fill)?;
        let mut mask = self.mask.as_ref().map(|mask| open(&mask.image, mask.band, 0.0)).transpose()?;
        for row in rows.clone() {
            let values = samples.advance()?;
            let flags = mask.as_mut().map(Rows::advance).transpose().map_err(|fault| fault.within("its mask"))?;
            for (index, value) in values.iter_mut().enumerate() {
                let is_masked = flags.as_ref().is_some_and(|flags| flags[index] == 0.0);
                *value = if is_masked || self.is_missing(*value) { 0.0 } else { *value * self.scale + self.offset };
                if !(0.0..f64::INFINITY).contains(value) {
                    return Err(self.out_of_range(columns.start + index, row, *value));
                }
            }
            visit(row, values);
        }
        Ok(())
    }

    fn is_missing(&self, value: f64) -> bool {
        value.is_nan() || self.no_data.is_some_and(|no_data| self.image.sample.is_no_data(value, no_data))
    }

    fn out_of_range(&self, column: usize, row: usize, value: f64) -> Fault {
        let remedy = if self.mask.is_some() { "add it to the mask" } else { "set it as the file's no-data value" };
        Fault::new(format!(
            "the pixel in column {column}, row {row} is {value:e}, but none may be negative or infinite; \
             if that stands for no data, {remedy}"
        ))
    }
}

/// Why GDAL would not take an alpha band for a mask, if it would not.
fn alpha_obstacle(image: &Image, no_data: Option<f64>) -> Option<&'static str> {
    if no_data.is_some_and(|value| image.sample.can_hold(value)) {
        Some("it has a no-data value")
    } else if !matches!(image.bands, 2 | 4) {
        Some("it has neither two bands nor four")
    } else if !image.sample.fits_unsigned(16) {
        Some("its type is neither Byte nor UInt16")
    } else {
        None
    }
}
