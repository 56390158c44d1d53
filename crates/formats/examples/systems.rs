//! Says what coordinate systems are, and takes a point from each to WGS 84 and back.
//!
//! Each line of the input is `X`, `Y` and one or more spellings of a system, with tabs between them. Each line of the
//! output is a JSON array, with an object for each spelling. The Python module's tests compare these with pyproj's.
//!
//! ```sh
//! printf '2600000\t1200000\tEPSG:2056\n' | cargo run --package cvtopt-formats --example systems
//! ```

use std::io::{self, Write};

use cvtopt_formats::{Crs, Layer, Result, geo_types::Coord};
use serde_json::{Value, json};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = io::BufWriter::new(io::stdout());
    let wgs_84 = Crs::from_epsg(4326);
    for line in io::stdin().lines() {
        let line = line?;
        let [x, y, spellings @ ..] = &Vec::from_iter(line.split('\t'))[..] else {
            return Err("expected X and Y".into());
        };
        let point = Coord { x: x.parse()?, y: y.parse()? };
        let systems = Vec::from_iter(spellings.iter().copied().map(Crs::parse));
        let describe = |crs: &Result<Crs>| match crs {
            Err(error) => json!({ "refused": error.to_string() }),
            Ok(crs) => {
                let there = convert(point, crs, &wgs_84);
                json!({
                    "epsg": crs.epsg(),
                    "is_lon_lat": crs.is_lon_lat(),
                    "metres_per_unit": crs.metres_per_unit(),
                    "agrees": systems.iter().flatten().all(|other| crs.unify(other).is_ok()),
                    "lon_lat": there.as_ref().ok().map(Coord::x_y),
                    "back": there.as_ref().ok().and_then(|&at| convert(at, &wgs_84, crs).ok()).map(|at| at.x_y()),
                    "cause": there.err().map(|error| error.to_string()),
                })
            }
        };
        writeln!(out, "{}", Value::from_iter(systems.iter().map(describe)))?;
    }
    Ok(out.flush()?)
}

fn convert(point: Coord, from: &Crs, to: &Crs) -> Result<Coord> {
    let mut layer = Layer::from_points([point])?;
    layer.crs = from.clone();
    let (moved, _) = layer.reproject(to)?;
    Ok(moved.into_sites()?.points[0])
}
