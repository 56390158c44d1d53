//! Errors and warnings name their option, feature and place, and each host can word the options its own way.

use cvtopt_job::formats::Place::{Line, Row};
use cvtopt_job::{Input, Job, Message, Solve};

use crate::{files, job, refusal, run};

fn labelled(message: &Message) -> String {
    message.render(|key| format!("<{key}>"))
}

#[test]
fn a_refusal_names_its_option() {
    for (line, key) in [
        ("solve n=0", "n"),
        ("solve n=3 min_edge=2", "min_edge"),
        ("solve n=3 box=1,1,0,0", "box"),
        ("solve n=3 crs=nowhere", "crs"),
        ("solve n=3 density=x+", "density"),
        ("solve n=3 density=missing.tif", "density"),
        ("solve n=3 domain=missing.shp", "domain"),
        ("solve n=3 output=a.txt", "output"),
        ("solve n=3 areas=missing.txt", "areas"),
        ("solve domain=fields.csv cell_size=500 edges_on=wells.csv:9", "edges_on"),
        ("solve domain=fields.csv cell_size=500 refine=wells.csv:width", "refine"),
        ("split domain=fields.csv n=2 by=fields.csv:sheep", "by"),
        ("split domain=fields.csv n=2 output=a.vtu", "output"),
        ("split domain=fields.csv part_area=big", "part_area"),
        ("sphere sites=wells.csv", "sites"),
        ("stipple image=a.gif n=3", "image"),
    ] {
        let error = refusal(line);
        assert_eq!(error.message().place().option.as_deref(), Some(key), "{line}: {error}");
        assert!(!labelled(error.message()).contains("--"), "{line}: {error}");
    }
}

#[test]
fn a_fault_in_a_file_has_its_row_and_its_point() {
    let files = files();
    files.insert("twice.csv", &b"x,y\n1,2\n3,4\n1,2\n"[..]);
    let error = cvtopt_job::run(&job("eval box=0,0,9,9 sites=twice.csv"), &files).unwrap_err();
    let place = error.message().place();
    assert_eq!(place.option.as_deref(), Some("sites"));
    assert_eq!(place.file.as_deref(), Some("twice.csv"));
    assert_eq!(place.feature, Some(Row(4)));
    assert_eq!(place.point, Some([1.0, 2.0]));
    assert!(labelled(error.message()).ends_with("<merge_sites> 0 counts each once"), "{error}");
}

#[test]
fn a_fault_in_an_array_has_its_index() {
    let mut solve = Solve::default();
    solve.fixed = vec![Input::Points(vec![[0.0, 0.0], [f64::NAN, 1.0]])];
    let error = cvtopt_job::run(&Job::Solve(solve), &()).unwrap_err();
    assert!(labelled(error.message()).starts_with("<fixed>, index 1: "), "{error}");
    assert_eq!(error.message().place().index, Some(1));
    assert_eq!(error.message().place().file, None);
}

#[test]
fn a_repair_has_its_feature_and_its_point() {
    let mut solve = Solve::default();
    solve.n = Some(2);
    solve.region.domain = Some(Input::Bytes(b"POLYGON ((0 0, 2 2, 2 0, 0 2))".to_vec()));
    let outcome = cvtopt_job::run(&Job::Solve(solve), &()).unwrap();
    let place = outcome.notices()[0].message().place();
    assert_eq!(place.option.as_deref(), Some("domain"));
    assert_eq!(place.feature, Some(Line(1)));
    assert_eq!(place.point, Some([1.0, 1.0]));
}

#[test]
fn many_repairs_get_one_warning_and_a_few_notes() {
    let bow_tie = |step: u32| format!("POLYGON (({0} 0, {1} 2, {1} 0, {0} 2))\n", 2 * step, 2 * step + 2);
    let files = files();
    files.insert("bows.wkt", String::from_iter((0..35).map(bow_tie)).into_bytes());
    files.insert("one.csv", &b"x,y\n0.5,1\n"[..]);
    for line in ["eval domain=bows.wkt sites=one.csv", "split domain=bows.wkt n=1", "split domain=bows.wkt each n=1"] {
        let outcome = cvtopt_job::run(&job(line), &files).unwrap();
        let of_repairs = outcome.notices().iter().filter(|notice| notice.message().to_string().contains("repair"));
        let (warnings, notes): (Vec<_>, Vec<_>) = of_repairs.partition(|notice| notice.is_warning());
        assert_eq!(
            Vec::from_iter(warnings.iter().map(|warning| warning.message().to_string())),
            ["bows.wkt: line 1: repaired a self-intersection at (1, 1), and others: 35 features were repaired in all"]
        );
        assert_eq!(notes.len(), 30, "{line}");
        assert_eq!(notes[0].message().place().point, Some([3.0, 1.0]));
        assert_eq!(notes[29].message().to_string(), "bows.wkt: 5 more repairs are not listed");
    }
}

#[test]
fn a_feature_that_cannot_be_split_is_named() {
    let outcome = run("split domain=fields.csv each n=2");
    let [warning] = outcome.notices() else { panic!("{:?}", outcome.notices()) };
    assert_eq!(warning.message().place().feature, Some(Row(3)));
    assert_eq!(outcome.shortfall().unwrap().to_string(), "1 of 3 features could not be split: 1");
}

#[test]
fn a_shortfall_names_the_limit() {
    let shortfall = run("solve n=30 start=random max_iterations=1").shortfall().unwrap();
    assert!(labelled(&shortfall).starts_with("stopped at <max_iterations> 1: "), "{shortfall}");
}

#[test]
fn a_name_that_looks_like_a_flag_stays_as_it_is() {
    let error = refusal("solve n=3 domain=--cell-size.shp");
    assert_eq!(labelled(error.message()), "--cell-size.shp: no such file");
}
