//! The parts of a workbook.

#![no_main]

use cvtopt_fuzz::{check_layer, check_proportions, in_memory, parts, zipped};

const PARTS: [&str; 5] = [
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/sharedStrings.xml",
    "xl/styles.xml",
    "xl/worksheets/sheet1.xml",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files = in_memory(&[("file", &zipped(&parts(input, &PARTS)))]);
    check_layer(&files, "file");
    check_proportions(&files, "file");
});
