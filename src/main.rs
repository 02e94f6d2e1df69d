fn main() -> std::process::ExitCode {
    jrefactor::run(std::env::args_os().collect())
}
