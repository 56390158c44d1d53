//! What `--help` shows around the options.

use cvtopt_job::Job;

pub(crate) const ABOUT: &str = "Equal parts, solver meshes and stipples, from centroidal Voronoi tessellations";

pub(crate) const EXAMPLES: &str = "\
Examples:
  cvtopt split --domain region.geojson -n 25 -o parts.geojson -o parts.png
  cvtopt solve -n 1000 -o cells.svg
  cvtopt solve --domain basin.shp --cell-size 500 --centres-on rivers.shp:100 --fixed wells.csv --convex -o grid.disv
  cvtopt sphere -n 40962 -o mesh.nc -o globe.png
  cvtopt stipple photo.png -n 20000 -o dots.svg
  cvtopt eval --domain basin.shp --sites wells.csv -o cells.geojson --json";

const SPLIT_EXAMPLES: &str = "\
Examples:
  cvtopt split --domain italy.geojson -n 500 -o parts.geojson -o parts.png
  cvtopt split --domain fields.shp --each --part-area 2ha -o plots.shp
  cvtopt split --domain counties.shp -n 14 --by counties.shp:POP -o districts.geojson
  cvtopt split --domain city.gpkg --fixed depots.csv --by customers.csv -o rounds.gpkg";

const EVAL_EXAMPLES: &str = "\
Examples:
  cvtopt eval --domain basin.shp --sites wells.csv -o cells.geojson --json
  cvtopt eval --box -1,-1,1,1 --sites sites.csv --min-edge 0.5 --colour edge-ratio -o edges.png";

const SPHERE_EXAMPLES: &str = "\
Examples:
  cvtopt sphere -n 40962 -o mesh.nc -o globe.png
  cvtopt sphere --cell-size 120000 --refine-within europe.geojson:15000 --min-edge 0.6 -o mesh.nc";

const STIPPLE_EXAMPLES: &str = "\
Examples:
  cvtopt stipple photo.png -n 20000 -o dots.svg -o dots.csv
  cvtopt stipple photo.jpg -n 5000 --dot-size 3 -o dots.png";

pub(crate) const STATUSES: &str = "\
Exit status:
  0  done: converged, and every guarantee holds
  2  bad input or options; no output is touched
  3  a limit was reached or a guarantee is unmet; the best result is written
  1  anything else, such as a full disk";

pub(crate) fn examples(job: &Job) -> &'static str {
    match job {
        Job::Split(_) => SPLIT_EXAMPLES,
        Job::Eval(_) => EVAL_EXAMPLES,
        Job::Sphere(_) => SPHERE_EXAMPLES,
        Job::Stipple(_) => STIPPLE_EXAMPLES,
        _ => EXAMPLES,
    }
}

pub(crate) fn heading(declared: &'static str) -> &'static str {
    match declared {
        "Domain" => "Domain (by default an image's rectangle, or else the square [0, √n]²)",
        other => other,
    }
}
