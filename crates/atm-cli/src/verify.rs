//! `atm verify`.

use atm_opt::io::TrafficReader;
use clap::Args;

use crate::ending::{Ended, end_with};
use crate::failure::{Failure, note};
use crate::posed;

const FILES: &str = "The problem, and then the plan as that model's command writes it. A problem \
    is traffic, in one file or several; JSON; an airland file, with --runways; or a map, with \
    --scenario";

// The plan is the last of the files, so that flags may stand between any two.
#[derive(Args)]
#[command(override_usage = "atm verify [OPTIONS] <PROBLEM>... <PLAN>")]
#[command(mut_arg("traffic", |argument| argument.value_name("PROBLEM>... <PLAN").help(FILES)))]
pub struct Arguments {
    #[command(flatten)]
    problem: posed::Arguments,
}

pub async fn run(mut arguments: Arguments) -> Ended {
    let plan =
        arguments.problem.input.traffic.pop().ok_or(Failure::internal("no file was given"))?;
    let plan = arguments.problem.input.plan(&plan)?;
    let sources = arguments.problem.sources()?;
    let judge = |reader| {
        let (problem, input) = arguments.problem.load(&sources, reader)?;
        Ok::<_, Failure>((problem.verify(plan.clone())?, input))
    };
    let (mut verdict, mut input) = judge(TrafficReader::default())?;
    // A plan from version 0.1.0 holds the flights as that cleaned them.
    if input.is_some()
        && !verdict.violations.is_empty()
        && let Ok((basic, as_read)) = judge(TrafficReader::default().with_basic_cleaning(true))
        && basic.violations.len() < verdict.violations.len()
    {
        note(
            "warning: the plan keeps stale reports or joined flights, so it is judged against the \
             traffic with them",
        );
        verdict = basic;
        input = as_read;
    }
    let account = posed::account(input);
    let code = if verdict.violations.is_empty() { 0 } else { 3 };
    end_with(code, account.followed_by(verdict.summary()), Vec::new).await
}
