//! Declarations, setting options by key, and serde.

use cvtopt_job::geo_types::{Geometry, GeometryCollection, Line, Rect, Triangle, line_string, point, polygon};
use cvtopt_job::{Declaration, Error, Input, Job, Kind, Solve, Value};
use serde_json::json;

use crate::{files, job, run};

fn sample(option: &Declaration) -> &'static str {
    match option.kind {
        Kind::Flag => "true",
        Kind::Integer => "20",
        Kind::Number => "0.1",
        Kind::Word(words) => words[words.len() - 1],
        Kind::Box => "0,0,2,1",
        Kind::Guide | Kind::Counts => "a.shp:column",
        _ => "a.png",
    }
}

#[test]
fn every_option_has_one_key_for_setting_and_for_serde() {
    for empty in Job::kinds() {
        for option in empty.options() {
            let mut job = empty.clone();
            job.set(option.key, sample(&option)).unwrap();
            let form = serde_json::to_value(&job).unwrap();
            let keys = Vec::from_iter(form[job.name()].as_object().unwrap().keys());
            assert_eq!(keys, [option.key]);
            assert_eq!(serde_json::from_value::<Job>(form).unwrap(), job);

            let once = job.clone();
            job.set(option.key, sample(&option)).unwrap();
            assert_eq!(job != once, option.is_repeatable, "{}", option.key);
        }
    }
}

#[test]
fn help_and_messages_name_only_options_that_exist() {
    let mut all = Vec::new();
    for job in Job::kinds() {
        let keys = Vec::from_iter(job.options().iter().map(|option| option.key));
        for option in job.options() {
            assert!(option.help.split('`').skip(1).step_by(2).all(|key| keys.contains(&key)), "{}", option.help);
        }
        all.extend(keys);
    }
    let named = Vec::from_iter(include_str!("../../src/key.rs").split('"').skip(1).step_by(2));
    assert!(named.len() > 40);
    assert_eq!(named.iter().find(|key| !all.contains(key)), None);
}

#[test]
fn a_declared_default_is_what_happens_without_the_option() {
    let mut tried = 0;
    for line in [
        "solve box=0,0,2000,1000 cell_size=400 refine=wells.csv:200",
        "split domain=fields.csv part_area=700",
        "sphere cell_size=5e6 refine=pole.csv:3e6",
    ] {
        let files = files();
        files.insert("pole.csv", &b"x,y\n0,80\n"[..]);
        let areas = |job: &Job| cvtopt_job::run(job, &files).unwrap().areas();
        let plain = areas(&job(line));
        let mut explicit = job(line);
        for option in explicit.options() {
            // The others are in words.
            if let Some(default) = option.default.filter(|default| !default.contains(' ')) {
                explicit.set(option.key, default).unwrap();
                tried += 1;
            }
        }
        assert_eq!(areas(&explicit), plain, "{line}");
    }
    assert_eq!(tried, 17);
}

#[test]
fn a_column_follows_the_last_colon() {
    let column = |text: &str| {
        let mut job = job("split");
        job.set("by", text).unwrap();
        let Job::Split(split) = job else { unreachable!() };
        split.by.unwrap().column
    };
    assert_eq!(column("census.gpkg#tracts:POP 2020").as_deref(), Some("POP 2020"));
    assert_eq!(column(r"C:\data\homes.csv:people").as_deref(), Some("people"));
    assert_eq!(column(r"C:\data\homes.csv"), None);
    assert_eq!(column("homes.csv"), None);
}

#[test]
fn a_mistyped_key_or_value_is_refused() {
    let mut job = Job::Solve(Solve::default());
    assert!(matches!(job.set("radius", "1"), Err(Error::Usage(_))));
    assert!(matches!(job.set("n", Value::Number(2.5)), Err(Error::Usage(_))));
    let error = job.set("method", "newton").unwrap_err();
    assert_eq!(error.to_string(), "--method is \"newton\"; it must be one of auto, lbfgsb, lloyd");
    assert_eq!(job, Job::Solve(Solve::default()));

    for job in Job::kinds() {
        let error = serde_json::from_value::<Job>(json!({ job.name(): {"n": 3, "sead": 1} })).unwrap_err();
        assert!(error.to_string().contains("unknown field `sead`"), "{error}");
    }
}

#[test]
fn data_in_memory_survives_serde() {
    let ring = polygon![(x: 0.1, y: 0.0), (x: 3.0, y: 0.0), (x: 0.0, y: 1.0 / 3.0)];
    let line = line_string![(x: 0.0, y: 1.0), (x: 2.0, y: 3.0)];
    let point = point!(x: 1.0, y: 2.0);
    let mut geometries: Vec<Geometry> = vec![
        point.into(),
        Geometry::MultiPoint(point.into()),
        Line::new([0.0, 0.0], [1.0, 1.0]).into(),
        line.clone().into(),
        Geometry::MultiLineString(line.into()),
        ring.clone().into(),
        Geometry::MultiPolygon(ring.into()),
        Rect::new([0.0, 0.0], [1.0, 2.0]).into(),
        Triangle::from([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).into(),
    ];
    geometries.push(Geometry::GeometryCollection(GeometryCollection(geometries.clone())));
    let mut solve = Solve::default();
    solve.fixed = vec![
        Input::Geometries(geometries),
        Input::Points(vec![[0.1, 0.2]]),
        Input::GeoJson(json!({"type": "Point", "coordinates": [1, 2.5]})),
        Input::Bytes(b"x,y\n1,2".to_vec()),
        Input::file("points"),
    ];
    solve.density = Some(cvtopt_job::Density::Pixels { width: 2, height: 1, values: vec![0.1, 2.0] });
    let job = Job::Eval(solve);
    assert_eq!(serde_json::from_str::<Job>(&serde_json::to_string(&job).unwrap()).unwrap(), job);
}

#[test]
fn an_option_that_has_no_effect_is_warned_of() {
    let graded = "solve domain=fields.csv cell_size=700";
    for (line, key) in [
        ("solve n=3 colour=width", "colour"),
        ("solve n=3 dots output=a.csv", "dots"),
        ("split n=3 show_sites=false", "show_sites"),
        ("sphere n=12 picture_size=99", "picture_size"),
        ("solve n=3 dots show_sites output=a.svg", "show_sites"),
        ("eval box=0,0,2e3,1e3 sites=wells.csv seed=1", "seed"),
        ("eval box=0,0,2e3,1e3 sites=wells.csv method=lloyd", "method"),
        ("solve box=0,0,2e3,1e3 sites=wells.csv start=auto", "start"),
        ("solve box=0,0,2e3,1e3 sites=wells.csv cell_size=9", "cell_size"),
        ("solve n=3 merge_sites=1", "merge_sites"),
        ("solve n=3 area_weight=0 size=1+x", "size"),
        ("solve n=3 edge_weight=0 edge_ratio=0.5", "edge_ratio"),
        ("solve n=3 energy_weight=0 area_weight=1 gradient=vertex", "gradient"),
        (&format!("{graded} growth=1.5"), "growth"),
        (&format!("{graded} refine=wells.csv:700"), "refine"),
        ("sphere cell_size=6e6 growth=1.1", "growth"),
    ] {
        assert_eq!(unused(line), [key], "{line}");
    }
    for line in [
        "solve n=3 colour=width dots picture_size=99 output=a.png",
        "split n=3 show_sites output=a.svg",
        "eval box=0,0,2e3,1e3 sites=wells.csv tol=1 merge_sites=1",
        &format!("{graded} refine=wells.csv:500 growth=1.5"),
    ] {
        assert_eq!(unused(line), [""; 0], "{line}");
    }
}

fn unused(line: &str) -> Vec<String> {
    let outcome = run(line);
    let unused = outcome.notices().iter().filter(|notice| matches!(notice, cvtopt_job::Notice::Unused(_)));
    unused.map(|notice| notice.message().place().option.clone().unwrap()).collect()
}
