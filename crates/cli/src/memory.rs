//! Whether the machine can hold a job.

use cvtopt_job::formats::memory;

/// As [`Host::check_memory`](cvtopt_job::Host::check_memory), by the tightest limit that Linux sets.
///
/// # Errors
/// If there is no room.
#[cfg(target_os = "linux")]
pub fn check_memory(bytes: u64) -> Result<(), String> {
    memory::check(bytes)
}

/// As [`Host::check_memory`](cvtopt_job::Host::check_memory), by the size of the machine's memory.
///
/// # Errors
/// If there is no room.
#[cfg(not(target_os = "linux"))]
pub fn check_memory(bytes: u64) -> Result<(), String> {
    /// Any machine has this much, so a small job need not ask.
    const ALWAYS_FITS: u64 = 64 << 20;
    if bytes <= ALWAYS_FITS {
        return Ok(());
    }
    let Ok(mut system) = sysinfo::System::new() else { return Ok(()) };
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    match system.total_memory() {
        total if (1..bytes).contains(&total) => Err(memory::shortage(bytes, total, "this machine")),
        _ => Ok(()),
    }
}
