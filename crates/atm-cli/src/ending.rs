//! How a command ends: its summary, its exit code and its page.
//!
//! Figures can take longer than the answer, and in a notebook nobody knows beforehand whether they
//! will be looked at. They borrow from all that the command has read and solved. So a command is an
//! `async fn` that pauses once, in [`end`], and draws only if it is resumed. There is no runtime.

use std::fmt::Display;
use std::future::poll_fn;
use std::path::Path;
use std::pin::Pin;
use std::task::{self, Poll, Waker};

use atm_opt::io::OutputFile;
use atm_opt::report::{Figure, Page};
use atm_opt::{Status, Summary};

use crate::failure::{Failure, note, spelt};
use crate::{context, output};

/// A command fails before its pause, or gives its figures after it.
pub type Ended = Result<Vec<Figure>, Failure>;

/// The exit code follows from the summary's status.
pub async fn end(summary: Summary, figures: impl FnOnce() -> Vec<Figure>) -> Ended {
    let code = match summary.status() {
        Some(Status::Infeasible) => 3,
        Some(Status::Unknown) => 4,
        _ => 0,
    };
    end_with(code, summary, figures).await
}

pub async fn end_with(code: u8, summary: Summary, figures: impl FnOnce() -> Vec<Figure>) -> Ended {
    let summary = summary.reworded(spelt);
    context::with(|context| context.ending = Some((summary, code)));
    let mut has_paused = false;
    poll_fn(
        |_| if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending },
    )
    .await;
    Ok(figures())
}

/// What a command found.
pub struct Answer {
    /// With its settings spelt for the user.
    pub summary: Summary,
    /// The program's exit code.
    pub code: u8,
    title: String,
    /// `None` once it has drawn.
    paused: Option<Pin<Box<dyn Future<Output = Ended> + Send>>>,
    figures: Vec<Figure>,
}

impl Answer {
    /// Runs a command up to its pause.
    pub(crate) fn of(
        name: &str,
        command: impl Future<Output = Ended> + Send + 'static,
    ) -> Result<Self, Failure> {
        let mut command = Box::pin(command);
        if let Poll::Ready(Err(failure)) = resume(command.as_mut()) {
            return Err(failure);
        }
        let (summary, code) = context::with(|context| context.ending.take())
            .ok_or_else(|| Failure::internal("the command gave no summary"))?;
        let title = format!("atm {name}");
        Ok(Self { summary, code, title, paused: Some(command), figures: Vec::new() })
    }

    /// The report. The figures are drawn when it is first asked for.
    pub fn page(&mut self) -> Result<Page, Failure> {
        if let Some(mut command) = self.paused.take()
            && let Poll::Ready(figures) = resume(command.as_mut())
        {
            self.figures = figures?;
        }
        Ok(self.summary.page(&self.title, self.figures.clone()))
    }
}

fn resume(command: Pin<&mut (impl Future<Output = Ended> + ?Sized)>) -> Poll<Ended> {
    command.poll(&mut task::Context::from_waker(Waker::noop()))
}

/// The file of `--report`.
pub struct PageFile {
    file: Option<OutputFile>,
    /// Whether it takes only the main figure.
    is_svg: bool,
}

impl PageFile {
    /// Fails, before any work, if the page cannot be written.
    pub fn claim(path: &Path) -> Result<Self, Failure> {
        Ok(Self { is_svg: is_svg(path)?, file: output::claim(Some(path), [])? })
    }

    pub fn write(self, page: &Page) -> Result<(), Failure> {
        self.write_either(page, page.figures().first())
    }

    /// Writes the page or its main figure, as the file's name says.
    pub fn write_either(
        self,
        page: impl Display,
        main_figure: Option<impl Display>,
    ) -> Result<(), Failure> {
        let Some(file) = self.file else { return Ok(()) };
        match main_figure {
            _ if !self.is_svg => file.write(|out| write!(out, "{page}"))?,
            Some(main) => file.write(|out| write!(out, "{main}"))?,
            None => note(
                "warning: there is nothing to draw, so no figure was written, and any file of \
                 that name is as it was",
            ),
        }
        Ok(())
    }
}

fn is_svg(path: &Path) -> Result<bool, Failure> {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "html" | "htm" => Ok(false),
        "svg" => Ok(true),
        _ => Err(Failure::input(format_args!(
            "--report {}: the name must end in .html or .svg",
            path.display()
        ))),
    }
}
