//! Shapes in degrees that meet the meridian where longitudes wrap.

mod seam;
pub(crate) mod uncut;

pub(crate) use self::seam::{Seam, is_pole};
