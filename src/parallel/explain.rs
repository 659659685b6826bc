//! The texts of `--explain` and `--dump-bytecode`: whether the main rules can run in parallel, which lines of the
//! program limit that, and what workers run.

use crate::bytecode::{ParallelPlan, Program, WorkerProgram};
use crate::compile::{compile_for_first_file, compile_for_records};
use crate::config::Settings;

pub fn explain(program: &Program, settings: &Settings) -> String {
    let has_one_job = settings.jobs.is_some_and(|jobs| jobs.get() == 1);
    let for_records = compile_for_records(program);
    let mut text = match &for_records {
        Err(obstacle) => format!("sequential\n{}\n", program.sources.render(obstacle, "because")),
        Ok(_) if has_one_job => "sequential\nbecause: only one job is allowed\n".into(),
        Ok(WorkerProgram { plan, .. }) => {
            format!("parallel\n{}{}", describe_partitioning(program, plan), describe_bailouts(program, plan))
        }
    };
    if !has_one_job && compile_for_first_file(program, for_records.as_ref().ok()).is_some() {
        text += "while the first file is read, its own rule runs on every core too\n";
    }
    text
}

/// The listing of the program, with the worker routines of its main rules.
pub fn disassemble(program: &Program) -> String {
    compile_for_records(program).as_ref().map_or(program, |for_records| &for_records.program).to_string()
}

/// Names the arrays that are partitioned by key. Empty if there are none.
fn describe_partitioning(program: &Program, plan: &ParallelPlan) -> String {
    let partitioned = program.variable_names().filter(|(_, slot)| plan.usage.partitioned.contains(slot));
    let names: Vec<String> = partitioned.map(|(name, _)| format!("`{name}`")).collect();
    if names.is_empty() {
        return String::new();
    }
    format!("each key of {} belongs to one thread\n", names.join(", "))
}

/// Shows the points at which a worker bails out, in source order. Empty if there are none.
fn describe_bailouts(program: &Program, plan: &ParallelPlan) -> String {
    let mut bailouts = plan.bailouts.clone();
    if bailouts.is_empty() {
        return String::new();
    }
    bailouts.sort_by_key(|bailout| bailout.at.0);
    bailouts.dedup_by_key(|bailout| program.sources.file_and_line(bailout.at));
    let mut text = String::new();
    for bailout in &bailouts {
        text += &program.sources.render(bailout, "hands back to one thread");
        text.push('\n');
    }
    text + "all other rules run on every core\n"
}
