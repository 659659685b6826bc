//! The text of `--explain`.

use crate::bytecode::{Plan, Program};
use crate::runtime::Settings;

pub fn explain(program: &Program, settings: &Settings) -> String {
    match &program.plan {
        Err(obstacle) => format!("sequential\n{}\n", program.sources.render(obstacle, "because")),
        Ok(_) if settings.jobs.is_some_and(|jobs| jobs.get() == 1) => {
            "sequential\nbecause: only one job is allowed\n".into()
        }
        Ok(plan) => format!("parallel\n{}{}", keys(program, plan), hand_backs(program, plan)),
    }
}

fn keys(program: &Program, plan: &Plan) -> String {
    let owned = program.variable_names().filter(|(_, slot)| plan.sharing.owned.contains(slot));
    let names: Vec<String> = owned.map(|(name, _)| format!("`{name}`")).collect();
    if names.is_empty() { String::new() } else { format!("each key of {} belongs to one thread\n", names.join(", ")) }
}

fn hand_backs(program: &Program, plan: &Plan) -> String {
    let mut places = plan.hand_backs.clone();
    places.sort_by_key(|place| place.at.0);
    places.dedup_by_key(|place| program.sources.locate(place.at));
    let lines: String =
        places.iter().map(|place| program.sources.render(place, "hands back to one thread") + "\n").collect();
    if lines.is_empty() { lines } else { lines + "all other rules run on every core\n" }
}
