//! The text of `--explain`: whether the main rules can run in parallel, and which lines of the program limit that.

use crate::bytecode::{ParallelPlan, Program};
use crate::config::Settings;

pub fn explain(program: &Program, settings: &Settings) -> String {
    let has_one_job = settings.jobs.is_some_and(|jobs| jobs.get() == 1);
    let mut text = match &program.plan {
        Err(obstacle) => format!("sequential\n{}\n", program.sources.render(obstacle, "because")),
        Ok(_) if has_one_job => "sequential\nbecause: only one job is allowed\n".into(),
        Ok(plan) => format!("parallel\n{}{}", describe_partitioning(program, plan), describe_bailouts(program, plan)),
    };
    if program.first_file_plan.is_some() && !has_one_job {
        text += "while the first file is read, its own rule runs on every core too\n";
    }
    text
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
