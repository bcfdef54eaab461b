//! Runs the races with the system's allocator.

fn main() -> anyhow::Result<()> {
    bjson_benches::main("the system's allocator")
}
