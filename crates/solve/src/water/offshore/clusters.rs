//! Parting a domain into a mainland and clusters of far islands.

use cvtopt_geometry::{Domain, Point, Rect};
use geo_types::MultiPolygon;
use rstar::RTree;

use crate::run::Run;
use crate::water::crossings::{Crossing, spanning_tree, thin};

/// Narrower water, in cell widths, is left to the mainland's own solve.
const LEAST_GAP: f64 = 2.0;

/// Islands that are served from one arc of sites.
pub(super) struct Cluster {
    pub(super) land: Domain,
    pub(super) shore: Vec<Point>,
}

impl Cluster {
    /// Half the diagonal of its box.
    pub(super) fn radius(&self) -> f64 {
        0.5 * self.land.bounds().size().length()
    }
}

pub(super) struct Chart {
    /// The largest part, with those too near or too large to be served from the sea.
    pub(super) mainland: Domain,
    pub(super) shore: RTree<[f64; 2]>,
    /// From the mainland outwards.
    pub(super) clusters: Vec<Cluster>,
    /// The root of a cell's area.
    pub(super) width: f64,
}

impl Chart {
    /// One of the ways to part the domain, at random; `None` if it has no far islands.
    pub(super) fn draw(run: &mut Run<'_, '_>, fit: f64) -> Option<Self> {
        let (domain, width) = (&run.problem.domain, run.problem.unit());
        let (areas, polygons) = (domain.part_areas(), MultiPolygon::from(domain));
        let mut shores = shores(domain, width);
        thin(&mut shores);
        run.budget.spend(shores.iter().map(Vec::len).sum::<usize>() as u64 * (areas.len() as u64 + 10));
        let root = (0..areas.len()).max_by(|&a, &b| areas[a].total_cmp(&areas[b]))?;
        let tree = spanning_tree(&shores, root, Crossing::length);
        let extent =
            |parts: &[usize]| Rect::around(parts.iter().flat_map(|&part| &shores[part]).copied()).size().length();

        // From the leaves in, islands become a cluster if they are small beside the water that leads to them.
        let mut members = Vec::from_iter((0..areas.len()).map(|part| vec![part]));
        for &(part, crossing) in tree.iter().rev() {
            if crossing.length() < LEAST_GAP * width || extent(&members[part]) > fit * crossing.length() {
                let own = std::mem::take(&mut members[part]);
                members[crossing.parent].extend(own);
            }
        }
        // From the root out, a cluster joins another if the two are small beside that one's water.
        let (snug, mut heads) = (0.3 + fit * run.random.fraction().powi(2), Vec::<(usize, f64)>::new());
        for &(part, crossing) in &tree {
            let own = std::mem::take(&mut members[part]);
            let has_room = |head: &&(usize, f64)| extent(&[&members[head.0][..], &own].concat()) < snug * head.1;
            match heads.iter().find(has_room) {
                _ if own.is_empty() => {}
                Some(head) => members[head.0].extend(own),
                None => {
                    heads.push((part, crossing.length()));
                    members[part] = own;
                }
            }
        }

        let gather = |head: usize| {
            let land: MultiPolygon = members[head].iter().map(|&part| polygons.0[part].clone()).collect();
            let shore = members[head].iter().flat_map(|&part| &shores[part]).copied().collect();
            Some(Cluster { land: Domain::try_from(&land).ok()?, shore })
        };
        let (mainland, clusters) =
            (gather(root)?, heads.iter().map(|head| gather(head.0)).collect::<Option<Vec<_>>>()?);
        let shore = RTree::bulk_load(mainland.shore.into_iter().map(Into::into).collect());
        (!clusters.is_empty()).then_some(Self { mainland: mainland.land, shore, clusters, width })
    }
}

/// Points along each part's boundary, at most a cell's width apart unless that would be very many.
fn shores(domain: &Domain, width: f64) -> Vec<Vec<Point>> {
    let mut shores = vec![Vec::new(); domain.part_areas().len()];
    for segment in domain.segments() {
        let [start, end] = domain.segment(segment);
        let steps = ((end - start).length() / width).ceil().clamp(1.0, 100.0);
        let points = (0..steps as u32).map(|step| start + (end - start) * (f64::from(step) / steps));
        shores[domain.part_of_segment(segment)].extend(points);
    }
    shores
}
