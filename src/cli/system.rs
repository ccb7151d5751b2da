//! What the system allows this process.

/// The most bytes that the process may have: the least of its resource limits and of its container's limit.
#[cfg(unix)]
pub fn memory_allowance() -> u64 {
    use rustix::process::{Resource, getrlimit};

    let of_process = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    // The file holds `max` where there is no limit.
    let of_container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok().and_then(|it| it.trim().parse().ok());
    of_process.into_iter().chain([of_container]).flatten().min().unwrap_or(u64::MAX)
}

#[cfg(not(unix))]
pub fn memory_allowance() -> u64 {
    u64::MAX
}
