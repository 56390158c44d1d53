//! `split-countries`: splits every country, and judges the parts beside a plain tessellation's cells.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use cvtopt_formats::{Cells, Column, Layer, Projection};
use cvtopt_solve::geometry::{Domain, Moments, Point};
use geo_types::{MultiPolygon, Polygon};
use lexopt::prelude::*;

const HELP: &str = "\
Split every country on one thread, measure the parts afresh, and fail if a target is missed.

Usage: cargo xtask split-countries LAYER [--parts LIST] [--only NAME] [--keep FOLDER]

LAYER has a feature for each country, in degrees, with a column `name`: Natural Earth's countries at 1:50m
or 1:10m.

Options:
  --parts LIST   The numbers of parts [default: 7,50,1000]
  --only NAME    Only the countries whose names contain this
  --keep FOLDER  Write each projected country and its parts there, for another checker";

/// A piece below this share of the mean part's area is a trace of rounding.
const SPECK: f64 = 1e-12;

struct Run {
    name: String,
    parts: usize,
    /// Exact to 10⁻⁹, tiling the country, and with no crossing of water to spare.
    is_sound: bool,
    /// The piece energy over a plain tessellation's.
    ratio: f64,
    broken: usize,
    seconds: f64,
}

pub(crate) fn main(mut arguments: lexopt::Parser) -> Result<()> {
    let (mut path, mut counts, mut only, mut keep) = (None, vec![7, 50, 1000], String::new(), None);
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("parts") => {
                counts = arguments.value()?.string()?.split(',').map(str::parse).collect::<Result<_, _>>()?
            }
            Long("only") => only = arguments.value()?.string()?,
            Long("keep") => keep = Some(PathBuf::from(arguments.value()?)),
            Short('h') | Long("help") => {
                println!("{HELP}");
                return Ok(());
            }
            Value(value) if path.is_none() => path = Some(value),
            other => return Err(other.unexpected().into()),
        }
    }
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let layer = Layer::read(path.context("name the layer of countries")?)?;
    let (names, mut runs) = (layer.attributes.column("name").context("the layer has no column `name`")?, Vec::new());
    for feature in layer.features() {
        let name = names.get(feature.row()).to_string();
        if !name.contains(&only) {
            continue;
        }
        let plane = Projection::fit(&feature.to_region()?.cut_at_antimeridian()?.polygons)?.1;
        for &count in &counts {
            let (run, parts) = split(&name, &plane, count).with_context(|| format!("{name} in {count} parts"))?;
            let Run { ratio, broken, seconds, is_sound, .. } = run;
            println!(
                "{name:<28}{count:>6}{ratio:>8.3}{broken:>4} broken{seconds:>7.2} s{}",
                if is_sound { "" } else { "  UNSOUND" }
            );
            runs.push(run);
            if let Some(folder) = &keep {
                for (suffix, shapes) in
                    [("outline".to_owned(), std::slice::from_ref(&plane)), (count.to_string(), &parts)]
                {
                    let text = Cells::from_columns(&[Column::row_numbers("id")], shapes).to_geojson()?;
                    std::fs::write(folder.join(format!("{}-{suffix}.geojson", feature.row())), text)?;
                }
            }
        }
    }
    judge(runs)
}

fn split(name: &str, plane: &MultiPolygon, count: usize) -> Result<(Run, Vec<MultiPolygon>)> {
    let (domain, began) = (Domain::try_from(plane)?, Instant::now());
    let partition = cvtopt_split::split(&cvtopt_split::Problem::new(domain.clone(), count), &Default::default())?;
    let seconds = began.elapsed().as_secs_f64();
    let parts: Vec<_> = partition.parts.into_iter().map(|part| part.polygons).collect();
    let plain = cvtopt_solve::solve(&cvtopt_solve::Problem::new(domain.clone(), count), &Default::default())?;
    let ratio = spread(&parts) / spread(&plain.diagram().polygons().collect::<Vec<_>>());

    let mean = domain.area() / count as f64;
    let is_exact =
        parts.iter().all(|part| (part.iter().map(|piece| moments(piece).mass).sum::<f64>() / mean - 1.0).abs() <= 1e-9);
    let (landmasses, is_tiled) = (
        landmass_of_each_piece(&parts, &domain),
        shore_length(&parts) <= (1.0 + 1e-9) * shore_length(std::slice::from_ref(plane)),
    );
    let mut links = BTreeMap::new();
    let pieces = parts.iter().enumerate().flat_map(|(part, pieces)| pieces.iter().map(move |piece| (part, piece)));
    for ((part, _), landmass) in pieces.zip(landmasses).filter(|((_, piece), _)| moments(piece).mass > SPECK * mean) {
        *links.entry([part, count + landmass]).or_insert(0) += 1;
    }
    let broken: HashSet<_> = links.iter().filter(|link| *link.1 > 1).map(|link| link.0[0]).collect();
    let is_sound = is_exact && is_tiled && is_forest(links.keys(), count + plane.0.len());
    Ok((Run { name: name.to_owned(), parts: count, is_sound, ratio, broken: broken.len(), seconds }, parts))
}

fn edges(piece: &Polygon) -> impl Iterator<Item = [Point; 2]> {
    let rings = std::iter::once(piece.exterior()).chain(piece.interiors());
    rings.flat_map(|ring| ring.lines()).map(|line| [line.start, line.end].map(Point::from))
}

fn moments(piece: &Polygon) -> Moments {
    let origin = Point::from(piece.exterior().0[0]);
    Moments::of_ring(edges(piece).map(|ends| ends.map(|end| end - origin)))
}

/// The sum of the pieces' second moments, each about its own centroid.
fn spread(parts: &[MultiPolygon]) -> f64 {
    let pieces = parts.iter().flatten().map(moments).filter(|piece| piece.mass > 0.0);
    pieces.map(|piece| piece.energy - piece.moment.length_squared() / piece.mass).sum()
}

/// The length of the edges that no neighbour has too. Parts with matching vertices leave only the coast.
pub(crate) fn shore_length(parts: &[MultiPolygon]) -> f64 {
    let key = |ends: [Point; 2]| ends.map(|end| [end.x.to_bits(), end.y.to_bits()]);
    let all: HashSet<_> = parts.iter().flatten().flat_map(edges).map(key).collect();
    let unshared = parts.iter().flatten().flat_map(edges).filter(|&[start, end]| !all.contains(&key([end, start])));
    unshared.map(|[start, end]| (end - start).length()).sum()
}

/// Found from a point just inside the piece's longest edge.
fn landmass_of_each_piece(parts: &[MultiPolygon], domain: &Domain) -> Vec<usize> {
    let landmass = |piece: &Polygon| {
        let [start, end] = edges(piece).max_by(|a, b| (a[1] - a[0]).length().total_cmp(&(b[1] - b[0]).length()))?;
        let inside = start + (end - start) * 0.5 + (end - start).perp() * 1e-7;
        domain
            .spans(inside.y)
            .into_iter()
            .find(|span| span.left <= inside.x && inside.x <= span.right)
            .map(|span| span.part)
    };
    parts.iter().flatten().map(|piece| landmass(piece).unwrap_or(0)).collect()
}

fn is_forest<'a>(mut links: impl Iterator<Item = &'a [usize; 2]>, nodes: usize) -> bool {
    let mut parents: Vec<_> = (0..nodes).collect();
    links.all(|link| {
        let root =
            |node| std::iter::successors(Some(node), |&node| Some(parents[node]).filter(|&up| up != node)).last();
        let [first, second] = link.map(|node| root(node).unwrap_or(node));
        parents[first] = second;
        first != second
    })
}

fn judge(mut runs: Vec<Run>) -> Result<()> {
    runs.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
    let (worst, median) = (runs.last().context("no country was split")?, runs[runs.len() / 2].ratio);
    let percent =
        |test: fn(&Run) -> bool| 100.0 * runs.iter().filter(|run| test(run)).count() as f64 / runs.len() as f64;
    let (sound, compact, broken) =
        (percent(|run| run.is_sound), percent(|run| run.ratio <= 1.15), percent(|run| run.broken > 0));
    let slowest = runs.iter().max_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap_or(worst);
    let rows = [
        ("exact, tiling, no spare crossing", format!("{sound:.1}% of {} runs", runs.len()), "all", sound == 100.0),
        ("piece energy over a plain CVT's, median", format!("{median:.4}"), "1.02", median <= 1.02),
        ("runs where that is at most 1.15", format!("{compact:.1}%"), "97%", compact >= 97.0),
        ("its worst", format!("{:.3} ({}, {})", worst.ratio, worst.name, worst.parts), "1.5", worst.ratio <= 1.5),
        ("runs with a broken part", format!("{broken:.1}%"), "1%", broken <= 1.0),
        (
            "the longest run",
            format!("{:.2} s ({}, {})", slowest.seconds, slowest.name, slowest.parts),
            "5 s",
            slowest.seconds < 5.0,
        ),
    ];
    println!("\n| | measured | target | met |\n|---|---|---|---|");
    for (name, measured, target, is_met) in &rows {
        println!("| {name} | {measured} | {target} | {} |", if *is_met { "yes" } else { "no" });
    }
    ensure!(rows.iter().all(|row| row.3), "a target is missed");
    Ok(())
}
