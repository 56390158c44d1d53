//! Whole jobs of cvtopt: from options and real files to parts, meshes and pictures.
//!
//! A [`Job`] describes the work, [`run`] does it, and the [`Outcome`] tells and writes the result. The command line
//! and the Python module are thin hosts of this crate, so it has all their options, by the same names.
//!
//! ```
//! use cvtopt_job::geo_types::polygon;
//! use cvtopt_job::{Format, Input, Job, Split, Style};
//!
//! let field = polygon![(x: 0.0, y: 0.0), (x: 400.0, y: 0.0), (x: 0.0, y: 300.0)];
//! let mut split = Split::default();
//! split.region.domain = Some(Input::geometry(field));
//! split.part_area = Some("1.5ha".to_owned());
//!
//! let outcome = cvtopt_job::run(&Job::Split(split), &())?;
//! assert_eq!(outcome.shortfall(), None);
//! assert!(outcome.areas().iter().all(|area| (area - 15_000.0).abs() < 1e-4));
//!
//! let mut svg = Vec::new();
//! outcome.write(Format::Svg, &Style::default(), &mut svg)?;
//! # Ok::<(), cvtopt_job::Error>(())
//! ```
//!
//! A job opens no path and builds no thread pool by itself. Its [`Host`] says what paths refer to, hears of its
//! progress and may stop it. Errors and warnings are [`Message`]s, which name their option, feature or place.
//!
//! The crate compiles for `wasm32-unknown-unknown`. The feature `geopackage` adds that format, and needs a C compiler.
//! The example `districts` runs a job that is described in JSON, on files in memory.

mod context;
mod error;
mod host;
mod key;
mod kinds;
mod load;
mod message;
mod origin;
mod outcome;
mod pipeline;
mod product;
mod record;
mod rules;
mod spec;
mod stored;
mod subject;
mod wording;

pub use cvtopt_formats as formats;
pub use cvtopt_formats::{Files, Format, Memory, geo_types};
pub use cvtopt_solve::{Phase, Progress};
pub use error::{Error, Notice, Result};
pub use host::{Host, describe};
pub use message::{Message, Place, flag};
pub use outcome::Outcome;
pub use pipeline::run;
pub use serde_json;
pub use spec::{
    Colour, Counts, Declaration, Density, Gradient, Grading, Guide, Input, Islands, Job, Kind, Method, Proportions,
    Region, Remainder, Search, Solve, Sphere, Split, Start, Stipple, Style, Value, Width,
};

/// What the Python module shares with this crate. It is no part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::record::{Grid, Numbers, Record, SphereArrays, Table, Wants};
}
