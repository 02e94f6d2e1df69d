// The system's allocators spend a fifth of a large refactoring on page faults and free lists.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
fn main() -> std::process::ExitCode {
    jrefactor::run(std::env::args_os().collect())
}
