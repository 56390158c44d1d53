//! Options, summaries and progress survive a trip through JSON.

use std::fmt::Debug;
use std::ops::ControlFlow;
use std::time::Duration;

use cvtopt_solve::geometry::Point;
use cvtopt_solve::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::support::*;

#[track_caller]
fn assert_round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let text = serde_json::to_string(value).unwrap();
    assert_eq!(&serde_json::from_str::<T>(&text).unwrap(), value, "{text}");
}

#[test]
fn options_and_shares_come_back_whole() {
    assert_round_trip(&Options::default());
    let mut options = options(Method::Lbfgsb, Start::Sites(vec![Point::new(0.1, 1.0 / 3.0)]));
    options.seed = u64::MAX;
    options.tolerance = Tolerance::ProjectedGradient(1e-8);
    options.time_limit = Some(Duration::from_millis(1500));
    assert_round_trip(&options);
    assert_round_trip(&[Shares::EqualArea, Shares::Areas(vec![1.0, 2.5]), Shares::EqualMass]);
}

#[test]
fn an_option_left_out_has_its_default_and_an_unknown_one_is_refused() {
    let read = serde_json::from_value::<Options>;
    assert_eq!(read(json!({"method": "lloyd", "start": "random"})).unwrap(), options(Method::Lloyd, Start::Random));
    assert!(read(json!({"methd": "lloyd"})).unwrap_err().to_string().contains("methd"));
}

#[test]
fn a_summary_comes_back_with_its_unmet_guarantees() {
    let mut problem = square(2);
    problem.shares = Some(Shares::EqualArea);
    let sites = [Point::new(0.1, 0.2), Point::new(0.3, 0.4)];
    let summary = evaluate(&problem, &sites, Tolerance::default()).unwrap().summary;
    assert_eq!(summary.unmet[0].guarantee, Guarantee::Area);
    assert_round_trip(&summary);
}

#[test]
fn progress_comes_back_whole() {
    let mut last = None;
    let observer = |progress: &Progress| {
        last = Some(*progress);
        ControlFlow::Break(())
    };
    solve_observed(&square(10), &options(Method::Lloyd, Start::Random), observer).unwrap();
    assert_round_trip(&last.unwrap());
}

#[test]
fn a_stop_is_written_as_its_name() {
    use Stop::*;
    for stop in [Converged, Stalled, IterationLimit, TimeLimit, Interrupted, GuaranteeUnmet, NotOptimised] {
        assert_eq!(json!(stop), stop.name());
    }
}
