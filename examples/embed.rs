//! Compiles one program and runs it on two threads, each with its own input and variable: `cargo run --example embed`.

use rawk::{Error, Program};

fn slow_requests(program: &Program, log: &str, limit: u32) -> Result<String, Error> {
    let mut output = Vec::new();
    let run = program.run().sandbox(true).variable("limit", limit.to_string());
    run.input(log.as_bytes()).output(&mut output).execute()?;
    Ok(String::from_utf8_lossy(&output).into())
}

fn main() -> Result<(), Error> {
    let program = Program::compile(r#"$2 > limit { print $1, "took", $2, "ms" }"#)?;
    std::thread::scope(|scope| {
        let web = scope.spawn(|| slow_requests(&program, "/home 12\n/search 840\n", 500));
        let database = slow_requests(&program, "select 3\nvacuum 95\n", 50)?;
        print!("{}{database}", web.join().expect("a run does not panic")?);
        Ok(())
    })
}
