//! Where a raster's pixels lie.

use geo_types::Coord;
use tiff_reader::Ifd;

use super::tags::doubles;
use crate::{error::Fault, limits::check_coordinates};

const PIXEL_SCALE: u16 = 33550;
const TIE_POINT: u16 = 33922;
const TRANSFORMATION: u16 = 34264;

/// From a column and a row, counted from the corner of the first pixel, to coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Affine {
    pub(super) origin: Coord,
    pub(super) column: Coord,
    pub(super) row: Coord,
}

impl Affine {
    pub(super) fn from_tags(image: &Ifd, warnings: &mut Vec<String>) -> Option<Self> {
        let scale = doubles(image, PIXEL_SCALE);
        let tie_point = doubles(image, TIE_POINT);
        if let (&[width, height, ..], &[column, row, _, x, y, _, ..]) = (&scale[..], &tie_point[..])
            && width != 0.0
            && height != 0.0
        {
            if height < 0.0 {
                warnings.push("its pixels have a negative height; north is taken to be up, as in GDAL".to_owned());
            }
            let height = height.abs();
            return Some(Self::from_gdal([x - column * width, width, 0.0, y + row * height, 0.0, -height]));
        }
        let &[a, b, _, x, c, d, _, y, ..] = &doubles(image, TRANSFORMATION)[..] else { return None };
        Some(Self::from_gdal([x, a, b, y, c, d]))
    }

    /// From six numbers in GDAL's order: x, its steps for a column and for a row, and then the same for y.
    pub(super) fn from_gdal([x, a, b, y, c, d]: [f64; 6]) -> Self {
        Self { origin: Coord { x, y }, column: Coord { x: a, y: c }, row: Coord { x: b, y: d } }
    }

    /// A world file has the step for a column, that for a row, and the centre of the first pixel.
    pub(super) fn from_world_file(text: &str) -> Option<Self> {
        let numbers = text.split_whitespace().take(6).map(|word| word.replace(',', ".").parse().ok());
        let [a, c, b, d, x, y] = numbers.collect::<Option<Vec<f64>>>()?.try_into().ok()?;
        Some(Self::from_gdal([x, a, b, y, c, d]).tied_at_centres())
    }

    /// The right one, if this one's origin is in truth the centre of the first pixel.
    pub(super) fn tied_at_centres(self) -> Self {
        Self { origin: self.origin - (self.column + self.row) / 2.0, ..self }
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        check_coordinates([self.origin, self.column, self.row].into_iter())?;
        if self.determinant().is_normal() { Ok(()) } else { Err(Fault::new("its pixels have no size")) }
    }

    pub(super) fn at(&self, column: f64, row: f64) -> Coord {
        self.origin + self.column * column + self.row * row
    }

    /// The column and the row, as x and y.
    pub(super) fn inverse(&self, point: Coord) -> Coord {
        let Coord { x, y } = point - self.origin;
        Coord { x: x * self.row.y - y * self.row.x, y: y * self.column.x - x * self.column.y } / self.determinant()
    }

    pub(super) fn determinant(&self) -> f64 {
        self.column.x * self.row.y - self.column.y * self.row.x
    }
}
