//! A job has only what its host gives it.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use cvtopt_job::formats::{Source, Store};
use cvtopt_job::{Files, Host, Notice, Progress};

use crate::job;

#[test]
fn with_no_files_no_path_is_opened() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).into_os_string().into_string().unwrap();
    std::fs::write(path("land.wkt"), "POLYGON ((0 0, 1 0, 0 1))").unwrap();
    for (key, name) in [("domain", "land.wkt"), ("output", "cells.csv")] {
        let mut job = job("solve n=2");
        job.set(key, &*path(name)).unwrap();
        assert!(cvtopt_job::run(&job, &()).unwrap_err().to_string().contains("this host has no files"));
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        cvtopt_job::run(&job, &Files::Disk).unwrap();
    }
}

#[derive(Default)]
struct Impatient {
    heard: Mutex<Vec<Notice>>,
    threads: AtomicUsize,
}

impl Host for Impatient {
    fn notice(&self, notice: &Notice) {
        self.heard.lock().unwrap().push(notice.clone());
    }

    fn step(&self, _: &Progress) -> ControlFlow<()> {
        self.threads.store(rayon::current_num_threads(), Relaxed);
        ControlFlow::Break(())
    }

    fn check_memory(&self, bytes: u64) -> Result<(), String> {
        if bytes > 1_000_000 { Err("more than a megabyte".to_owned()) } else { Ok(()) }
    }
}

#[test]
fn every_kind_of_job_runs_on_the_pool_of_its_host_and_heeds_it() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for (kind, things) in [("solve", "cells"), ("split", "parts"), ("sphere", "cells")] {
        let host = Impatient::default();
        let outcome = pool.install(|| cvtopt_job::run(&job(&format!("{kind} n=50 dots")), &host)).unwrap();
        assert_eq!(outcome.summary()["stop"], "interrupted", "{kind}");
        assert_eq!(host.threads.load(Relaxed), 3);
        assert!(!outcome.notices().is_empty());
        assert_eq!(*host.heard.lock().unwrap(), outcome.notices());

        let error = cvtopt_job::run(&job(&format!("{kind} n=5000")), &host).unwrap_err();
        assert_eq!(error.to_string(), format!("5000 {things} need more than a megabyte"));
    }
}

/// A GeoTIFF of ones in a strip for each row, with a unit to a pixel and its lower left corner at the origin.
fn geotiff(side: u32) -> Vec<u8> {
    const LONG: u16 = 4;
    const DOUBLE: u16 = 12;
    let longs = |values: Vec<u32>| (LONG, values.len(), Vec::from_iter(values.into_iter().flat_map(u32::to_le_bytes)));
    let doubles = |values: &[f64]| (DOUBLE, values.len(), Vec::from_iter(values.iter().flat_map(|v| v.to_le_bytes())));
    let tags = [
        (256_u16, longs(vec![side])),
        (257, longs(vec![side])),
        (258, (3, 1, vec![8, 0, 0, 0])),
        (262, (3, 1, vec![1, 0, 0, 0])),
        (273, longs((0..side).map(|row| 8 + row * side).collect())),
        (278, longs(vec![1])),
        (279, longs(vec![side; side as usize])),
        (33550, doubles(&[1.0, 1.0, 0.0])),
        (33922, doubles(&[0.0, 0.0, 0.0, 0.0, side.into(), 0.0])),
    ];
    let mut file = [&b"II*\0\0\0\0\0"[..], &vec![1; (side * side) as usize]].concat();
    let mut directory = Vec::from((tags.len() as u16).to_le_bytes());
    for (tag, (kind, count, bytes)) in tags {
        directory.extend([tag, kind].into_iter().flat_map(u16::to_le_bytes).chain((count as u32).to_le_bytes()));
        if bytes.len() == 4 {
            directory.extend(bytes);
        } else {
            directory.extend((file.len() as u32).to_le_bytes());
            file.extend(bytes);
        }
    }
    let offset = file.len() as u32;
    file[4..8].copy_from_slice(&offset.to_le_bytes());
    [file, directory, vec![0; 4]].concat()
}

/// One file, and a count of the bytes read from it.
#[derive(Clone)]
struct Metered(Cursor<Arc<[u8]>>, Arc<AtomicUsize>);

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| _ = self.1.fetch_add(count, Relaxed))
    }
}

impl Seek for Metered {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl Store for Metered {
    fn contains(&self, path: &Path) -> bool {
        path == "people.tif"
    }

    fn open(&self, _: &Path) -> io::Result<Box<dyn Source>> {
        Ok(Box::new(self.clone()))
    }

    fn put(&self, _: &Path, _: Vec<u8>) -> io::Result<()> {
        unreachable!("the job has no outputs")
    }
}

#[test]
fn a_large_geotiff_is_read_only_about_the_domain() {
    let store = Metered(Cursor::new(geotiff(2000).into()), Arc::default());
    let outcome = cvtopt_job::run(&job("split box=100,100,140,120 by=people.tif n=2"), &Files::Store(&store)).unwrap();
    assert!(outcome.areas().iter().all(|area| (area - 400.0).abs() < 1e-3));
    // The domain has 20 of the 2000 rows.
    assert!((20 * 2000..60 * 2000).contains(&store.1.load(Relaxed)), "{:?}", store.1);
}
