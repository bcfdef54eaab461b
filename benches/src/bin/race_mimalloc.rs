//! Runs the races with `mimalloc`. This is a separate program so that one build can serve both allocators.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> anyhow::Result<()> {
    bjson_benches::main("mimalloc")
}
