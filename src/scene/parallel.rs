//! Spreading the work on independent entities over the engine's task pool.

use bevy::tasks::{ComputeTaskPool, ParallelSlice, TaskPool};

/// Fewer than this are not worth a task.
const CHUNK: usize = 128;

/// The results are in the order of the items.
pub fn map<T: Sync, R: Send + 'static>(
    items: &[T],
    work: impl Fn(&T) -> R + Send + Sync,
) -> Vec<R> {
    if items.len() <= CHUNK {
        return items.iter().map(work).collect();
    }
    let pool = ComputeTaskPool::get_or_init(TaskPool::default);
    let chunks = items.par_chunk_map(pool, CHUNK, |_, chunk| {
        Vec::from_iter(chunk.iter().map(&work))
    });
    chunks.into_iter().flatten().collect()
}
