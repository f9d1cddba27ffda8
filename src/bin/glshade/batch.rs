//! Runs many jobs on a thread pool, and reports each as it ends.

use std::time::Instant;

use anyhow::Result;
use glshade::{Context, Diagnostic};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use crate::Verdict;
use crate::arguments::{Batch, Format};
use crate::report::{self, Record};

/// Fewer jobs than this are over before a progress bar could be read.
const LONG_BATCH: usize = 20;

/// Each job has the path that it is reported under. One that cannot be read does not stop the others.
pub fn run<J: Sync>(
    suite: &str,
    flags: &Batch,
    context: &Context,
    jobs: Vec<(String, J)>,
    work: impl Fn(&J) -> Result<Vec<Diagnostic>> + Sync,
) -> Result<Verdict> {
    let (part, parts) = flags.shard.unwrap_or((1, 1));
    let jobs: Vec<_> = jobs.into_iter().skip(part - 1).step_by(parts).collect();
    let bar = if flags.format == Format::Text && jobs.len() >= LONG_BATCH {
        ProgressBar::new(jobs.len() as u64)
    } else {
        ProgressBar::hidden()
    };
    bar.set_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} {eta}")?);
    let started = Instant::now();
    let one = |(path, job): &(String, J)| {
        let started = Instant::now();
        let record = Record { path: path.clone(), diagnostics: work(job)?, time: started.elapsed() };
        bar.suspend(|| report::print(record.render(flags.format)))?;
        bar.inc(1);
        Ok(record)
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(flags.jobs.map_or(0, usize::from)).build()?;
    let results: Vec<Result<Record>> = pool.install(|| jobs.par_iter().with_max_len(1).map(one).collect());
    bar.finish_and_clear();
    let (mut records, mut errors) = (Vec::new(), Vec::new());
    results.into_iter().for_each(|result| {
        result.map_or_else(|error| errors.push(format!("{error:#}")), |record| records.push(record))
    });
    if flags.format == Format::Junit {
        report::print(report::junit(suite, &records))?;
    }
    let failed = records.iter().filter(|record| !record.passed()).count();
    if flags.format != Format::Json {
        let place =
            context.device().map_or("with no device".to_owned(), |device| format!("on {}", device.adapter_info().name));
        eprintln!(
            "{} passed, {failed} failed in {:.2} s {place}",
            records.len() - failed,
            started.elapsed().as_secs_f64()
        );
    }
    errors.dedup();
    anyhow::ensure!(errors.is_empty(), "{}", errors.join("; "));
    Ok(if failed == 0 { Verdict::Passed } else { Verdict::Failed })
}
