//! How much memory the process may still take. A failed allocation aborts it, so large ones are foreseen.

use std::{fs, path::Path};

use crate::error::Fault;

/// Smaller needs are not worth the asking.
const ALWAYS_FITS: u64 = 8 << 20;

// Peak bytes for each, as measured on whole files.
/// A feature's place, its first shape, and its point as a site.
pub(crate) const ROW: u64 = 170;
/// A vertex while text is parsed.
pub(crate) const PARSED_VERTEX: u64 = 70;
/// A vertex while polygons are validated, projected or simplified.
pub(crate) const CHECKED_VERTEX: u64 = 260;
/// A vertex while polygons are repaired or united.
pub(crate) const REPAIRED_VERTEX: u64 = 700;
/// An attribute's value, beside its text.
pub(crate) const VALUE: u64 = 50;

/// Checks that `bytes` more can be had. If not, says how many can, in words that follow "needs".
///
/// # Errors
/// If a limit of Linux leaves less. On other systems nothing is known.
pub fn check(bytes: u64) -> Result<(), String> {
    if bytes <= ALWAYS_FITS {
        return Ok(());
    }
    match available(Path::new("/")) {
        Some((left, limit)) if left < bytes => Err(shortage(bytes, left, limit)),
        _ => Ok(()),
    }
}

/// The words for a need that `limit` does not leave room for.
pub fn shortage(needed: u64, left: u64, limit: &str) -> String {
    let [needed, left] = [needed, left].map(|bytes| bytes as f64 / 1e9);
    format!("about {needed:.2} GB of memory; the limit of {limit} leaves {left:.2} GB")
}

/// For some counts of things, each with the peak bytes that one takes.
pub(crate) fn require(things: &[(usize, u64)]) -> Result<(), Fault> {
    let bytes = things.iter().map(|&(count, each)| each.saturating_mul(count as u64)).fold(0, u64::saturating_add);
    check(bytes).map_err(|shortage| Fault::new(format!("needs {shortage}")))
}

/// The bytes that the tightest limit leaves, and its name. `root` holds `proc` and `sys`.
fn available(root: &Path) -> Option<(u64, &'static str)> {
    let read = |path: &str| fs::read_to_string(root.join(path)).unwrap_or_default();
    let status = read("proc/self/status");
    let limits = read("proc/self/limits");
    let machine = read("proc/meminfo");
    let bytes_after = |text, key| number_after(text, key).map(|count| count * 1024);
    let choices = [
        (bytes_after(&machine, "MemTotal:"), "VmRSS:", "this machine"),
        (group_limit(root, &read("proc/self/cgroup")), "VmRSS:", "the process's control group"),
        (number_after(&limits, "Max address space"), "VmSize:", "ulimit -v"),
        (number_after(&limits, "Max data size"), "VmData:", "ulimit -d"),
    ];
    let left = |(limit, used, name): (Option<u64>, _, _)| {
        let used = bytes_after(&status, used).unwrap_or(0);
        Some((limit?.saturating_sub(used), name))
    };
    choices.into_iter().filter_map(left).min()
}

/// The least limit on the process's control groups and on those above them, in either version. A container sets the
/// topmost, and Slurm and systemd set one further down.
fn group_limit(root: &Path, groups: &str) -> Option<u64> {
    let limit = |line: &str| {
        let (_, after_number) = line.split_once(':')?;
        let (controllers, group) = after_number.split_once(':')?;
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let read = |group| fs::read_to_string(root.join(mount).join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
    };
    groups.lines().filter_map(limit).min()
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn left(files: &[(&str, &str)]) -> Option<(u64, &'static str)> {
        let root = tempfile::tempdir().unwrap();
        let usual = [("proc/meminfo", "MemTotal: 1000 kB"), ("proc/self/status", "VmSize:\t30 kB\nVmRSS:\t1 kB")];
        for (path, text) in usual.iter().chain(files) {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        available(root.path())
    }

    #[test]
    fn the_tightest_limit_counts_less_what_is_used() {
        let group = "the process's control group";
        assert_eq!(left(&[("proc/self/limits", "Max address space unlimited")]), Some((999 * 1024, "this machine")));
        assert_eq!(left(&[("proc/self/limits", "Max address space 40960 50000")]), Some((10_240, "ulimit -v")));
        let systemd = [
            ("proc/self/cgroup", "0::/user.slice/job/step\n"),
            ("sys/fs/cgroup/user.slice/memory.max", "900000\n"),
            ("sys/fs/cgroup/user.slice/job/memory.max", "501024\n"),
            ("sys/fs/cgroup/user.slice/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/user.slice/other/memory.max", "5\n"),
        ];
        assert_eq!(left(&systemd), Some((500_000, group)));
        let slurm = [
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/slurm/job_7\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "301024\n"),
        ];
        assert_eq!(left(&slurm), Some((300_000, group)));
        let container = [("proc/self/cgroup", "0::/\n"), ("sys/fs/cgroup/memory.max", "201024\n")];
        assert_eq!(left(&container), Some((200_000, group)));
    }
}
