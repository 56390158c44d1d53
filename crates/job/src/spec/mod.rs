//! The description of a job. Each option is declared once here, and every host takes it from that.

mod declaration;
mod fields;
mod geometries;
mod groups;
mod input;
mod job;
mod kinds;
mod value;
mod words;

pub use declaration::{Declaration, Kind};
pub use groups::{Grading, Region, Search, Style};
pub use input::{Counts, Density, Guide, Input, Proportions, Width};
pub use job::Job;
pub use kinds::{Solve, Sphere, Split, Stipple};
pub use value::Value;
pub use words::{Colour, Gradient, Islands, Method, Remainder, Start};
