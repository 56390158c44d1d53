//! The options of each kind of job.

use std::path::PathBuf;

use cvtopt_formats::limits;

use super::declaration::Bounds::{Above, Between, Count, NotNegative, Ratio};
use super::declaration::Declaration;
use super::declaration::Heading::{self, Cells, Dots, Guarantees, Mesh, Objective, Output, Parts, Solver};
use super::fields::options;
use super::groups::{Grading, Region, Search, Style, picture_size};
use super::input::{Counts, Density, Guide, Input, Proportions};
use super::words::{Gradient, Islands, Method, Remainder, Start};

options! {
    /// Sites in the plane and their Voronoi cells, to optimise or to measure.
    #[serde(deny_unknown_fields)]
    pub struct Solve {
        /// The number of cells, fixed sites included.
        n: Option<usize> = count(Cells),
        /// The sites to start from, or to measure; outputs keep their order.
        sites: Option<Input> = Cells.takes("FILE"),
        /// Sites that never move; they come first in outputs.
        fixed: Vec<Input> = Cells.takes("FILE"),
        /// Sites within D of each other count once, at the first one's place.
        merge_sites: Option<f64> = Cells.takes("D").within(NotNegative),
        /// ρ in x and y, a GeoTIFF, or a PNG or JPEG in which dark is dense.
        density: Option<Density> = Cells.takes("FORMULA|IMAGE"),

        /// Let the outline follow the cells, so that each is convex and has its site as its centre.
        convex: bool = Mesh.choice(),
        /// A chain of cells of width H, with their sites on the file's lines.
        centres_on: Vec<Guide> = Mesh.takes("FILE:H").within(Above(0.0)),
        /// Cells of width H, with faces on the file's lines or outlines.
        edges_on: Vec<Guide> = Mesh.takes("FILE:H").within(Above(0.0)),
        /// Write the cells along each line of `centres_on` to this .csv.
        reaches: Option<PathBuf> = Mesh.takes("FILE"),
        /// Write the pairs of cells across each line of `edges_on` to this .csv.
        barriers: Option<PathBuf> = Mesh.takes("FILE"),

        /// Equal areas, to 1e-9.
        equal_area: bool = Guarantees.choice(),
        /// Areas in the proportions listed, to 1e-9.
        areas: Option<Proportions> = Guarantees.takes("FILE"),
        /// Equal ∫ρ, to 1e-6.
        equal_mass: bool = Guarantees.choice(),
        /// No side shorter than C times its cell's mean.
        min_edge: Option<f64> = Guarantees.takes("C").within(Ratio),

        /// The weight of the energy G.
        energy_weight: Option<f64> = weight().or("1"),
        /// Add W·J¹, a penalty on unequal areas; with `size`, W·J³.
        area_weight: Option<f64> = weight(),
        /// ψ in x and y: the area wanted at a site, over the mean.
        size: Option<String> = Objective.takes("FORMULA"),
        /// Add W·J², a penalty on sides under `edge_ratio`.
        edge_weight: Option<f64> = weight(),
        /// c₂ of J², as a share of a cell's mean side.
        edge_ratio: Option<f64> = Objective.takes("C").within(Ratio),
        /// Pull each shared edge's midpoint onto the segment between its sites.
        midpoint_weight: Option<f64> = weight(),

        /// The best start known, or the paper's uniform one.
        start: Option<Start> = Solver.choice().or("auto"),
        /// Try K more starts, and keep the best.
        restarts: Option<usize> = Solver.takes("K").or("0"),
        /// The minimiser; lbfgsb is the paper's.
        method: Option<Method> = Solver.choice().or("auto"),
        /// The paper's first or second formula for ∇G.
        gradient: Option<Gradient> = Solver.choice().or("centroid"),
        /// Stop when sites are within T cell widths of their centroids.
        tol: Option<f64> = tolerance().or("1e-4"),
        /// Stop by the paper's rule instead, on the projected gradient.
        pgtol: Option<f64> = tolerance(),
        /// The most steps from one start.
        max_iterations: Option<usize> = most_steps(),

        /// A .csv, .geojson, .gpkg, .shp, .kml, .kmz, .svg, .png, .vtu or .disv to write.
        output: Vec<PathBuf> = Output.takes("FILE"),
    }
    with {
        /// The region that is tiled.
        region: Region,
        /// The widths of the cells.
        grading: Grading,
        /// The seed and the time limit.
        search: Search,
        /// How the pictures among the outputs are drawn.
        style: Style,
    }
}

options! {
    /// Compact, whole parts of a region, with exact shares of its area or its population.
    #[serde(deny_unknown_fields)]
    pub struct Split {
        /// Split every feature by itself; its parts carry its attributes.
        each: bool = Parts.choice(),
        /// N equal parts.
        n: Option<usize> = count(Parts),
        /// Parts in the proportions listed, in that order; each carries its row's other columns.
        shares: Option<Proportions> = Parts.takes("FILE[:COLUMN]"),
        /// Parts of this area; it may end in m2, ha, km2 or acre.
        part_area: Option<String> = Parts.takes("A"),
        /// What `part_area` leaves over is a part, or is spread over the others.
        remainder: Option<Remainder> = Parts.choice().or("part"),
        /// With `each`, the column that gives each feature's N.
        count_from: Option<String> = Parts.takes("COLUMN"),
        /// Balance the counts of polygons, points or a GeoTIFF, in place of area.
        by: Option<Counts> = Parts.takes("FILE[:COLUMN]"),
        /// Balance ρ in x and y, or an image in which dark is dense.
        density: Option<Density> = Parts.takes("FORMULA|IMAGE"),
        /// Centres that never move, such as depots; their parts come first.
        fixed: Vec<Input> = Parts.takes("FILE"),
        /// Cross water for exact shares, or keep islands apart.
        islands: Option<Islands> = Parts.choice().or("join"),
        /// Miss a share by up to T, such as 0.02 or 2%, to spare a crossing, a break or a crumb.
        tolerance: Option<String> = Parts.takes("T"),
        /// Cross no more water than D, which may end in m or km; farther land has its own parts.
        max_crossing: Option<String> = Parts.takes("D"),

        /// A .geojson, .gpkg, .shp, .kml, .kmz, .csv, .svg or .png to write.
        output: Vec<PathBuf> = Output.takes("FILE"),
    }
    with {
        /// The region that is split.
        region: Region,
        /// The seed and the time limit.
        search: Search,
        /// How the pictures among the outputs are drawn.
        style: Style,
    }
}

options! {
    /// A mesh of the whole globe, even or graded. Places are in degrees.
    #[serde(deny_unknown_fields)]
    pub struct Sphere {
        /// The number of cells; 10k² + 2 gives the icosahedral mesh.
        n: Option<usize> = count(Cells),
        /// The sites to start from, in degrees; outputs keep their order.
        sites: Option<Input> = Cells.takes("FILE"),
        /// ρ in the longitude x and the latitude y, or a global image or GeoTIFF.
        density: Option<Density> = Cells.takes("FORMULA|IMAGE"),
        /// The sphere's radius, in the unit of the widths.
        radius: Option<f64> = Cells.takes("R").within(Between(1e-30..=1e30)).or("6371229"),

        /// No side shorter than C times its cell's mean; also mends obtuse triangles.
        min_edge: Option<f64> = Guarantees.takes("C").within(Ratio),

        /// Stop when sites are within T cell widths of their centroids.
        tol: Option<f64> = tolerance().or("1e-4"),
        /// The most steps; with 0, the start is only measured.
        max_iterations: Option<usize> = most_steps(),

        /// A .nc, .vtu, .csv, .geojson, .gpkg, .shp, .kml, .kmz, .svg or .png to write.
        output: Vec<PathBuf> = Output.takes("FILE"),
    }
    with {
        /// The widths of the cells.
        grading: Grading,
        /// The seed and the time limit.
        search: Search,
        /// How the pictures among the outputs are drawn.
        style: Style,
    }
}

options! {
    /// Equal dots that have an image's tone.
    #[serde(deny_unknown_fields)]
    pub struct Stipple {
        /// A PNG or a JPEG.
        image: Option<Density> = Dots.takes("IMAGE"),
        /// The number of dots.
        n: Option<usize> = count(Dots),
        /// Their diameter, in the image's pixels.
        dot_size: Option<f64> = Dots.takes("D").within(Above(0.0)).or("that at which the ink matches the image"),

        /// An .svg, .png or .csv to write; or a layer, which holds the dots' cells.
        output: Vec<PathBuf> = Output.takes("FILE"),
        /// The longer side of pictures.
        picture_size: Option<usize> = picture_size(),
    }
    with {
        /// The region over which the image is stretched.
        region: Region,
        /// The seed and the time limit.
        search: Search,
    }
}

fn count(heading: Heading) -> Declaration {
    heading.takes("N").within(Count(1..=limits::SITES))
}

fn weight() -> Declaration {
    Objective.takes("W").within(NotNegative)
}

fn tolerance() -> Declaration {
    Solver.takes("T").within(NotNegative)
}

fn most_steps() -> Declaration {
    Solver.takes("K").or("100000")
}
