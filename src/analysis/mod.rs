//! Runs a program through every stage, and adds up what comes out.

mod diagnostics;
mod ledger;
mod results;
mod segments;
mod summary;

pub use diagnostics::{Diagnostic, Severity};
pub(crate) use diagnostics::{Excerpt, clipped_line};
pub(crate) use ledger::Tally;
pub use results::{Analysis, Cost, Extent, Length, Lint, Operation, Peak, Time, ToolUse, Totals};
pub(crate) use segments::Segment;

use crate::config::{Job, Layer, Level};
use crate::error::Result;
use crate::interp::{self, File, Interpreter, Outcome};
use crate::ir::{Fault, FaultKind, Op, Section, Site};
use crate::lint::{Finding, Linter, Scene, Settings};
use crate::motion::Timer;
use crate::stock::{self, Engagement};
use crate::survey::Survey;
use crate::syntax::Source;
use ledger::Ledger;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

/// Small enough to stay in the processor's cache from one stage to the next.
const BATCH: usize = 128;
/// From this size on, a file is interpreted on a thread of its own.
const PIPELINE_BYTES: usize = 256 << 10;
/// Waking the other thread costs as much as a few hundred ops.
const PIPELINE_BATCH: usize = 4096;

/// What is said of a program from outside it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub(crate) stated: Layer,
    /// Where its subprograms may be.
    pub(crate) folder: Option<PathBuf>,
    /// Which of the file's programs to run.
    pub(crate) select: Option<String>,
    pub(crate) ignored: Vec<String>,
    /// It is over `limits.file_size`, and was not read whole.
    pub(crate) too_large: bool,
}

/// A program with its job worked out.
#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) source: Arc<Source>,
    pub(crate) context: Arc<Context>,
    pub(crate) survey: Survey,
    pub(crate) job: Job,
    settings: Settings,
}

/// How much of a program to work out and keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    /// Totals of path and time, in constant memory.
    Stream,
    /// Every op with its time.
    Ops,
    Stock,
    /// Also how near to the stock each move in air comes.
    Clearance,
}

pub(crate) struct Run {
    pub(crate) outcome: Outcome,
    pub(crate) ops: Vec<Op>,
    /// The time of each op.
    pub(crate) seconds: Vec<f64>,
    pub(crate) engagement: Option<Engagement>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) ledger: Ledger,
    skipped: Vec<String>,
}

impl Run {
    pub(crate) fn is_complete(&self) -> bool {
        self.outcome.gap.is_none()
    }

    pub(crate) fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.level == Level::Error)
    }

    pub(crate) fn contacts(&self, op: usize) -> &[stock::Contact] {
        self.engagement.as_ref().map_or(&[], |engagement| engagement.of(op))
    }
}

impl Program {
    pub(crate) fn load(source: Source, context: Arc<Context>) -> Result<Self> {
        let survey = Survey::of(&source, &context.stated, context.select.as_deref())?;
        let mut layer = survey.layer.clone();
        layer.merge(&context.stated);
        let job = Job::resolve(&layer)?;
        Ok(Self { source: Arc::new(source), settings: Settings::of(&job, &context.ignored)?, context, survey, job })
    }

    fn interpreter(&self) -> Interpreter<'_> {
        let (folder, program) = (self.context.folder.as_deref(), self.context.select.as_deref());
        Interpreter::new(interp::Request {
            source: &self.source,
            job: &self.job,
            habits: self.survey.habits,
            folder,
            program,
        })
    }

    /// The outcome of a program that is not read at all.
    fn refusal(&self) -> Option<Outcome> {
        let (kind, span, message) = match self.survey.foreign {
            _ if self.context.too_large || self.source.bytes().len() as u64 > self.context.stated.file_size_limit() => {
                let most = crate::text::figure(self.context.stated.file_size_limit() as f64 / 1e6);
                (
                    FaultKind::Limit,
                    crate::syntax::Span::default(),
                    format!("the file is larger than {most} MB (`limits.file_size`)"),
                )
            }
            Some((language, span)) => (FaultKind::Unsupported, span, crate::survey::refusal(language)),
            None => return None,
        };
        let site = Site { file: 0, line: if span.start == 0 { 1 } else { self.source.line_of(span.start) }, span };
        let faults = vec![Fault { kind, site, message, certain: true, caller: None }];
        Some(Outcome {
            files: vec![File::new(Arc::clone(&self.source), None)],
            faults,
            gap: Some(site),
            aborted: true,
            ..Outcome::default()
        })
    }

    pub(crate) fn interpret(&self) -> (Vec<Op>, Outcome) {
        if let Some(outcome) = self.refusal() {
            return (Vec::new(), outcome);
        }
        let (mut interpreter, mut ops) = (self.interpreter(), Vec::new());
        interpreter.next_batch(&mut ops, usize::MAX);
        (ops, interpreter.finish())
    }

    pub(crate) fn run(&self, depth: Depth) -> Result<Run> {
        if depth == Depth::Stream && self.refusal().is_none() {
            return Ok(self.stream());
        }
        let (ops, outcome) = self.interpret();
        self.evaluate(ops, outcome, |ops, outcome| {
            let request = stock::Request {
                ops,
                sections: &outcome.sections,
                job: &self.job,
                hint: self.survey.stock_hint,
                rapid_paths: interp::rapid_paths(&self.job.machine.control),
                measures_clearance: depth == Depth::Clearance && self.job.stock_stated,
            };
            (depth >= Depth::Stock && !outcome.aborted).then(|| Engagement::simulate(request)).transpose()
        })
    }

    /// Times and checks ops while `engage` works out their contact with the stock.
    pub(crate) fn evaluate(
        &self,
        ops: Vec<Op>,
        outcome: Outcome,
        engage: impl FnOnce(&[Op], &Outcome) -> Result<Option<Engagement>> + Send,
    ) -> Result<Run> {
        let time = || {
            let (mut clock, mut seconds) = (Clock::new(&self.job), vec![0.0; ops.len()]);
            ops.chunks(BATCH).for_each(|batch| clock.add(batch, |lap| lap.share_out(&ops, &mut seconds)));
            (clock.finish(|lap| lap.share_out(&ops, &mut seconds)), seconds)
        };
        let (engagement, (mut ledger, seconds)) = if ops.len() > PIPELINE_BATCH {
            rayon::join(|| engage(&ops, &outcome), time)
        } else {
            (engage(&ops, &outcome), time())
        };
        let engagement = engagement?;
        let scene = Scene { job: &self.job, sections: &outcome.sections, engagement: engagement.as_ref() };
        let mut linter = Linter::new(&self.source, &self.settings);
        ops.chunks(BATCH).for_each(|batch| linter.scan(batch, &scene));
        if scene.engagement.is_some() {
            ledger.add_cuts(&ops, &seconds, &scene, &mut linter);
        }
        let (findings, skipped) = linter.finish(&scene, &outcome);
        Ok(Run { outcome, ops, seconds, engagement, findings, ledger, skipped })
    }

    fn stream(&self) -> Run {
        let (mut clock, mut linter) = (Clock::new(&self.job), Linter::new(&self.source, &self.settings));
        let mut sections: Vec<Section> = Vec::new();
        let mut consume = |batch: &[Op], new_sections: &[Section]| {
            sections.extend_from_slice(new_sections);
            for ops in batch.chunks(BATCH) {
                clock.add(ops, |_| {});
                linter.scan(ops, &Scene { job: &self.job, sections: &sections, engagement: None });
            }
        };
        let outcome = if self.source.bytes().len() < PIPELINE_BYTES || rayon::current_num_threads() == 1 {
            self.produce(BATCH, |batch, new_sections| {
                consume(&batch, new_sections);
                batch
            })
        } else {
            std::thread::scope(|scope| {
                let (full, filled) = mpsc::sync_channel::<(Vec<Op>, Vec<Section>)>(8);
                let (empty, emptied) = mpsc::channel();
                scope.spawn(move || {
                    for (batch, new_sections) in filled {
                        consume(&batch, &new_sections);
                        _ = empty.send(batch);
                    }
                });
                self.produce(PIPELINE_BATCH, move |batch, new_sections| {
                    _ = full.send((batch, new_sections.to_vec()));
                    emptied.try_recv().unwrap_or_default()
                })
            })
        };
        let (findings, skipped) =
            linter.finish(&Scene { job: &self.job, sections: &outcome.sections, engagement: None }, &outcome);
        Run {
            outcome,
            ops: Vec::new(),
            seconds: Vec::new(),
            engagement: None,
            findings,
            ledger: clock.finish(|_| {}),
            skipped,
        }
    }

    /// Hands on each batch with the sections that are new, and takes back a buffer for the next.
    fn produce(&self, size: usize, mut hand_on: impl FnMut(Vec<Op>, &[Section]) -> Vec<Op>) -> Outcome {
        let (mut interpreter, mut batch, mut known) = (self.interpreter(), Vec::new(), 0);
        while interpreter.next_batch(&mut batch, size) {
            batch = hand_on(batch, &interpreter.sections()[known..]);
            known = interpreter.sections().len();
        }
        interpreter.finish()
    }
}

/// A timer that books its laps.
struct Clock<'a> {
    timer: Timer<'a>,
    ledger: Ledger,
}

impl<'a> Clock<'a> {
    fn new(job: &'a Job) -> Self {
        Self { timer: Timer::new(&job.machine.dynamics), ledger: Ledger::new(job) }
    }

    fn add(&mut self, ops: &[Op], mut each: impl FnMut(&crate::motion::Lap)) {
        for op in ops {
            self.ledger.add_op(op);
            self.timer.add(op);
        }
        for lap in self.timer.laps() {
            each(&lap);
            self.ledger.add_lap(&lap);
        }
    }

    fn finish(mut self, each: impl FnMut(&crate::motion::Lap)) -> Ledger {
        self.timer.finish();
        self.add(&[], each);
        self.ledger.unhindered_s = self.timer.unhindered_s;
        self.ledger
    }
}
