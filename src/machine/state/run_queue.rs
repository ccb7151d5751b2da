//! Which of the threads that are not running could run. It is kept up to date as threads and locks change hands, so
//! that a turn costs the same however many threads there are.

use crate::machine::ThreadId;

pub const MAX_THREADS: usize = 1000;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct ThreadSet([u64; MAX_THREADS.div_ceil(64)]);

#[derive(Clone, Default)]
pub struct RunQueue {
    ready: ThreadSet,
    /// For each lock, in order, the threads that are about to acquire it and do not hold it.
    queues: Vec<(i64, ThreadSet)>,
}

impl ThreadSet {
    pub fn insert(&mut self, ThreadId(id): ThreadId) {
        self.0[id as usize / 64] |= 1 << (id % 64);
    }

    fn remove(&mut self, ThreadId(id): ThreadId) {
        self.0[id as usize / 64] &= !(1 << (id % 64));
    }

    pub fn contains(&self, ThreadId(id): ThreadId) -> bool {
        self.0.get(id as usize / 64).is_some_and(|word| word & (1 << (id % 64)) != 0)
    }

    pub fn count(&self) -> usize {
        self.0.iter().filter(|&&word| word != 0).map(|word| word.count_ones() as usize).sum()
    }

    /// The first thread from this one on.
    pub fn first_from(&self, ThreadId(id): ThreadId) -> Option<ThreadId> {
        let start = id as usize / 64;
        (start..self.0.len()).find_map(|index| {
            let word = if index == start { self.0[index] & (u64::MAX << (id % 64)) } else { self.0[index] };
            (word != 0).then(|| ThreadId(index as u32 * 64 + word.trailing_zeros()))
        })
    }

    /// The thread with so many before it.
    pub fn nth(&self, mut before: usize) -> Option<ThreadId> {
        for (index, word) in self.0.iter().enumerate() {
            match before.checked_sub(word.count_ones() as usize) {
                Some(rest) => before = rest,
                None => return self.from(ThreadId(index as u32 * 64)).nth(before),
            }
        }
        None
    }

    /// In order, from this thread on.
    pub fn from(&self, first: ThreadId) -> impl Iterator<Item = ThreadId> {
        std::iter::successors(self.first_from(first), |last| self.first_from(ThreadId(last.0 + 1)))
    }
}

impl RunQueue {
    pub fn ready(&self) -> ThreadSet {
        self.ready
    }

    /// A thread stops running. It may be about to acquire a lock that it does not hold.
    pub fn park(&mut self, thread: ThreadId, is_ready: bool, wanted: Option<i64>) {
        if is_ready {
            self.ready.insert(thread);
        }
        let Some(lock) = wanted else { return };
        let at = self.queue(lock).unwrap_or_else(|at| {
            self.queues.insert(at, (lock, ThreadSet::default()));
            at
        });
        self.queues[at].1.insert(thread);
    }

    /// A thread starts running; `wanted` is as it was when it was parked.
    pub fn unpark(&mut self, thread: ThreadId, wanted: Option<i64>) {
        self.ready.remove(thread);
        let Some(Ok(at)) = wanted.map(|lock| self.queue(lock)) else { return };
        self.queues[at].1.remove(thread);
        if self.queues[at].1 == ThreadSet::default() {
            self.queues.remove(at);
        }
    }

    /// A lock has been taken, or has become free.
    pub fn set_held(&mut self, lock: i64, is_held: bool) {
        let Ok(at) = self.queue(lock) else { return };
        for (ready, queued) in self.ready.0.iter_mut().zip(self.queues[at].1.0) {
            *ready = if is_held { *ready & !queued } else { *ready | queued };
        }
    }

    fn queue(&self, lock: i64) -> Result<usize, usize> {
        self.queues.binary_search_by_key(&lock, |&(queued, _)| queued)
    }
}
