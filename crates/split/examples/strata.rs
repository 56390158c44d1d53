//! Compact strata of equal area for a soil survey, with one sample in each, against plain strips.
#![allow(clippy::print_stdout)]

use cvtopt_split::geo_types::{MultiPolygon, Rect};
use cvtopt_split::geometry::Domain;
use cvtopt_split::{Options, Problem, evaluate, split};

const STRATA: u8 = 12;

/// The field's sides, in metres.
const WIDTH: f64 = 480.0;
const HEIGHT: f64 = 300.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let field = Domain::try_from(&Rect::new((0.0, 0.0), (WIDTH, HEIGHT)))?;
    let problem = Problem::new(field, STRATA.into());

    let compact = split(&problem, &Options::default())?;
    assert!(compact.summary.converged());
    for (index, stratum) in compact.parts.iter().enumerate() {
        let site = stratum.site;
        println!("stratum {index:2}: {:.2} ha, sample at ({:.0}, {:.0})", stratum.area / 1e4, site.x, site.y);
    }

    let border = |strip: u8| WIDTH * f64::from(strip) / f64::from(STRATA);
    let strip = |strip: u8| MultiPolygon::from(Rect::new((border(strip), 0.0), (border(strip + 1), HEIGHT)));
    let strips = evaluate(&problem, &Vec::from_iter((0..STRATA).map(strip)))?;

    // The energy is the mean squared distance to a stratum's centroid, over the stratum's area.
    let stratum_area = problem.domain.area() / f64::from(STRATA);
    for (name, summary) in [("compact strata", &compact.summary), ("strips", &strips.summary)] {
        let distance = (summary.piece_energy * stratum_area).sqrt();
        println!("{name}: the root mean square distance to the sample is {distance:.0} m");
    }
    assert!(compact.summary.piece_energy < strips.summary.piece_energy);
    Ok(())
}
