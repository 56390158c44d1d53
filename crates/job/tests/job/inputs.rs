//! Geometry, arrays and bytes mean what files mean.

use cvtopt_job::geo_types::Rect;
use cvtopt_job::{Density, Format, Input, Job, Solve, Style};
use serde_json::json;

use crate::{FIELDS, files, run};

fn sites_in(domain: Input) -> Vec<[f64; 2]> {
    let mut solve = Solve::default();
    solve.n = Some(7);
    solve.region.domain = Some(domain);
    cvtopt_job::run(&Job::Solve(solve), &files()).unwrap().sites()
}

#[test]
fn every_form_of_a_domain_gives_the_same_sites() {
    let corners = vec![[0.0, 0.0], [2000.0, 0.0], [2000.0, 1000.0], [0.0, 1000.0]];
    let expected = run("solve n=7 box=0,0,2000,1000").sites();
    let mut forms = vec![
        Input::geometry(Rect::new(corners[0], corners[2])),
        Input::GeoJson(json!({"type": "Polygon", "coordinates": [corners]})),
        Input::Points(corners),
    ];
    let one_cell = run("solve n=1 box=0,0,2000,1000");
    for format in [Format::GeoJson, Format::Shapefile] {
        let mut bytes = Vec::new();
        one_cell.write(format, &Style::default(), &mut bytes).unwrap();
        forms.push(Input::Bytes(bytes));
    }
    for form in forms {
        assert_eq!(sites_in(form.clone()), expected, "{form:?}");
    }
    assert_eq!(sites_in(Input::Bytes(FIELDS.into())), sites_in(Input::file("fields.csv")));
}

#[test]
fn pixels_are_a_density() {
    let mut solve = Solve::default();
    solve.n = Some(2);
    solve.equal_mass = true;
    solve.density = Some(Density::Pixels { width: 4, height: 1, values: vec![3.0, 1.0, 1.0, 1.0] });
    let mut areas = cvtopt_job::run(&Job::Solve(solve.clone()), &()).unwrap().areas();
    areas.sort_by(f64::total_cmp);
    assert!((areas[0] - 1.0).abs() < 1e-4 && (areas[1] - 3.0).abs() < 1e-4, "{areas:?}");

    solve.density = Some(Density::Pixels { width: 4, height: 2, values: vec![1.0; 5] });
    let error = cvtopt_job::run(&Job::Solve(solve), &()).unwrap_err();
    assert_eq!(error.to_string(), "--density has 4 × 2 pixels, but 5 values");
}
