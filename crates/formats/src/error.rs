//! What can go wrong, and what is worth telling although nothing did.

use std::{fmt, io, path::PathBuf};

use geo_types::Coord;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure to read, project or write.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input is missing, malformed, ambiguous or past a limit.
    #[error("{name}{}: {cause}", place.map(|place| format!(", {place}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file's path, or what the data is if it came from no file.
        name: String,
        /// Where in the input the fault lies, if it lies in one place.
        place: Option<Place>,
        /// What is wrong.
        cause: String,
    },
    /// A formula does not parse.
    #[error("formula, column {column}: {cause}")]
    #[non_exhaustive]
    Formula {
        /// The position of the mistake, in characters from 1.
        column: usize,
        /// What is wrong.
        cause: String,
    },
    /// Two layers are in different coordinate systems.
    #[error("the layers are in different coordinate systems, {first} and {second}")]
    #[non_exhaustive]
    CrsMismatch {
        /// The name of one system.
        first: String,
        /// The name of the other.
        second: String,
    },
    /// An output was refused before anything was written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Output {
        /// The output as it was named.
        path: PathBuf,
        /// Why it was refused.
        cause: String,
    },
    /// The operating system failed, as on a full disk.
    #[error("{}: {error}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file being read or written.
        path: PathBuf,
        /// What the system reported.
        error: io::Error,
    },
}

impl Error {
    /// Whether the input or the options are at fault, rather than the machine.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Io { .. })
    }
}

/// A place in an input. Every number counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of a text file.
    Line(usize),
    /// A row of a table, counting the title, the header and empty rows.
    Row(usize),
    /// A feature of a GeoJSON file, or a record of a shapefile.
    Feature(usize),
    /// One point of a geometry that has several.
    Point {
        /// The feature, row or line that holds the geometry.
        feature: usize,
        /// The point's position in the geometry.
        point: usize,
    },
}

impl Place {
    pub(crate) fn number(self) -> usize {
        match self {
            Self::Line(n) | Self::Row(n) | Self::Feature(n) | Self::Point { feature: n, .. } => n,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(n) => write!(f, "line {n}"),
            Self::Row(n) => write!(f, "row {n}"),
            Self::Feature(n) => write!(f, "feature {n}"),
            Self::Point { feature, point } => write!(f, "point {point} of feature {feature}"),
        }
    }
}

/// Something that was changed or left out, and that the user should hear of.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// An invalid polygon was repaired.
    #[non_exhaustive]
    Repaired {
        /// The polygon's place in its input.
        place: Place,
        /// A point where it was invalid, in the input's coordinates.
        at: Coord,
    },
    /// An outline that stepped over the antimeridian was cut there.
    #[non_exhaustive]
    CutAtAntimeridian {
        /// The polygon's place in its input.
        place: Place,
        /// The vertex before its first step.
        at: Coord,
    },
    /// Points and lines in a domain's file were left out.
    #[non_exhaustive]
    NotPolygons {
        /// How many.
        count: usize,
    },
    /// A shapefile has no `.prj`, because its system is known only by a code.
    #[non_exhaustive]
    NoPrj {
        /// The system's name.
        crs: String,
    },
    /// Features that have no geometry were left out.
    #[non_exhaustive]
    NoGeometry {
        /// The first few.
        places: Vec<Place>,
        /// How many there are.
        count: usize,
    },
    /// A table's first row is `0,1`, which pandas writes as a header, and was read as a point.
    #[non_exhaustive]
    NumberedHeader {
        /// The row.
        place: Place,
    },
    /// A table's row starts with `#`, but has data in the columns that are read, and was not taken for a comment.
    #[non_exhaustive]
    LikeComment {
        /// The first such row.
        place: Place,
    },
    /// Shapes too far from the domain to be projected with it were left out.
    #[non_exhaustive]
    AcrossTheEarth {
        /// How many.
        count: usize,
    },
    /// Some attributes could not be read or written as they are.
    #[non_exhaustive]
    Attributes {
        /// Which, and why.
        cause: String,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Repaired { place, at } => {
                write!(f, "{place}: repaired a self-intersection at ({}, {})", at.x, at.y)
            }
            Self::CutAtAntimeridian { place, at } => {
                write!(f, "{place}: the outline steps over 180° after ({}, {}), and was cut there", at.x, at.y)
            }
            Self::NotPolygons { count } => {
                write!(f, "left out {count} points or lines: only polygons make a domain")
            }
            Self::NoPrj { crs } => {
                write!(f, "the shapefile has no .prj: assign it {crs} when you open it")
            }
            Self::NoGeometry { places, count } => {
                let listed = Vec::from_iter(places.iter().map(Place::to_string)).join(", ");
                let more =
                    if *count > places.len() { format!(" and {} more", count - places.len()) } else { String::new() };
                write!(f, "{listed}{more}: left out, having no geometry")
            }
            Self::NumberedHeader { place } => write!(
                f,
                "{place} is read as the point (0, 1), but may be a header of column numbers, as pandas writes; \
                 if so, make it x,y"
            ),
            Self::LikeComment { place } => write!(
                f,
                "{place} starts with # but holds data, so it is read, as are any others like it; if it is a comment, \
                 remove it"
            ),
            Self::AcrossTheEarth { count } => write!(f, "left out {count} shapes across the Earth from the domain"),
            Self::Attributes { cause } => f.write_str(cause),
        }
    }
}

/// A fault found by code that does not know the name of its input.
#[derive(Debug)]
pub(crate) struct Fault {
    place: Option<Place>,
    cause: String,
}

impl Fault {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { place: None, cause: cause.into() }
    }

    pub(crate) fn at(place: Place, cause: impl Into<String>) -> Self {
        Self { place: Some(place), cause: cause.into() }
    }

    pub(crate) fn placed(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(crate) fn within(self, part: &str) -> Self {
        Self { cause: format!("{part}: {}", self.cause), ..self }
    }

    pub(crate) fn named(self, name: impl fmt::Display) -> Error {
        Error::Input { name: name.to_string(), place: self.place, cause: self.cause }
    }
}

/// A piece of the user's text, short and free of control characters, for a message.
pub(crate) fn quoted(text: &str) -> String {
    /// Half a line of a terminal.
    const MOST_CHARACTERS: usize = 40;
    let mut start: String = text.chars().take(MOST_CHARACTERS).collect();
    if start.len() < text.len() {
        start.push('…');
    }
    format!("{start:?}")
}
