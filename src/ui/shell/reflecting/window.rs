//! The window of a run: its progress, its diff, and what came of it.

use super::{Offer, diff::Listing};
use crate::{
    source::{
        error::ReflectError,
        reflect::job::{GameSource, Job, Proposal},
    },
    ui::{kit::theme, shell::prompt},
};
use bevy::prelude::{Resource, World};
use bevy_egui::egui::{self, Align2, Id, Rect, RichText, Ui};
use std::ops::RangeInclusive;

/// For a diff or an error.
const WIDTHS: RangeInclusive<f32> = 560.0..=860.0;
const MARGINS: f32 = 56.0;
const TALLEST_LIST: f32 = 380.0;

#[derive(Resource, Default)]
pub struct Reflecting {
    source: Option<GameSource>,
    /// The path of the one type that the present run is for.
    only: Option<String>,
    phase: Option<Phase>,
    /// The paths of the components, resources and states whose source has been changed.
    written: Vec<String>,
}

enum Phase {
    Working(Job),
    Reviewing(Box<Review>),
    Written(String),
    Failed(String),
}

struct Review {
    proposal: Proposal,
    listing: Listing,
}

#[derive(Clone, Copy)]
enum Answer {
    Write,
    TryAgain,
    Close,
}

impl Reflecting {
    pub fn new(source: Option<GameSource>) -> Self {
        Self {
            source,
            ..Self::default()
        }
    }

    fn start(&mut self) {
        self.phase =
            self.source
                .clone()
                .map(|source| match Job::start(source, self.only.clone()) {
                    Ok(job) => Phase::Working(job),
                    Err(error) => Phase::failed(&error),
                });
    }

    fn poll(&mut self) {
        if let Some(Phase::Working(job)) = &mut self.phase
            && let Some(outcome) = job.take_outcome()
        {
            self.phase = Some(match outcome {
                Ok(proposal) => {
                    let listing = Listing::of(&proposal);
                    Phase::Reviewing(Box::new(Review { proposal, listing }))
                }
                Err(error) => Phase::failed(&error),
            });
        }
    }

    fn write(&mut self) {
        let Some(Phase::Reviewing(review)) = &mut self.phase else {
            return;
        };
        // A risk that was on the screen has been accepted. One that has come up since is shown first.
        let proposal = &mut review.proposal;
        match proposal.write(proposal.risk.is_some()) {
            Err(error) => self.phase = Some(Phase::failed(&error)),
            Ok(()) if proposal.report.is_written => {
                self.written.append(&mut proposal.report.gained);
                self.phase = Some(Phase::Written(proposal.report.count()));
            }
            Ok(()) => {}
        }
    }
}

impl Phase {
    fn failed(error: &ReflectError) -> Self {
        Self::Failed(error.to_string())
    }
}

/// For the type with this path, or for all.
pub fn offer(world: &World, path: Option<&str>) -> Offer {
    let Some(reflecting) = world
        .get_resource::<Reflecting>()
        .filter(|it| it.source.is_some())
    else {
        return Offer::NoSource;
    };
    let is_written =
        |path: &str| (reflecting.written.iter()).any(|it| path.split('<').next() == Some(it));
    match reflecting.phase {
        _ if path.is_some_and(is_written) => Offer::Restart,
        Some(Phase::Working(_) | Phase::Reviewing(_)) => Offer::Busy,
        _ => Offer::Open,
    }
}

/// Starts on the type with this path, or on all.
pub fn start(world: &mut World, only: Option<String>) {
    if offer(world, None) == Offer::Open {
        let mut reflecting = world.resource_mut::<Reflecting>();
        reflecting.only = only;
        reflecting.start();
    }
}

/// It goes at the top of `area`, and takes neither the screen nor the keyboard.
pub fn show(context: &egui::Context, world: &mut World, area: Rect) {
    let Some(mut reflecting) = world
        .get_resource_mut::<Reflecting>()
        .filter(|it| it.phase.is_some())
    else {
        return;
    };
    reflecting.poll();
    let subject = (reflecting.only.as_deref())
        .map_or("the game's types", crate::engine::bare_name)
        .to_owned();
    let Some(phase) = &mut reflecting.phase else {
        return;
    };
    let width = (area.width() - MARGINS).clamp(*WIDTHS.start(), *WIDTHS.end());
    let width = width
        .min(context.content_rect().width() - MARGINS)
        .max(80.0);
    let contents = |ui: &mut Ui| match phase {
        Phase::Working(job) => show_progress(ui, &subject, job),
        Phase::Reviewing(review) => show_review(ui, &subject, review, width),
        Phase::Written(count) => {
            prompt::heading(ui, "Restart the game to see the fields");
            ui.label(&*count);
            ui.weak("Build and run it as you always do.");
            prompt::buttons(ui, &[("Close", Answer::Close)])
        }
        Phase::Failed(why) => show_failure(ui, why, width),
    };
    let shown = egui::Area::new(Id::new("reflecting"))
        .pivot(Align2::CENTER_TOP)
        .fixed_pos(area.center_top() + egui::vec2(0.0, 48.0))
        .show(context, |ui| {
            prompt::frame(context).show(ui, contents).inner
        });
    match shown.inner {
        Some(Answer::Write) => reflecting.write(),
        Some(Answer::TryAgain) => reflecting.start(),
        Some(Answer::Close) => reflecting.phase = None,
        None => {}
    }
}

fn show_progress(ui: &mut Ui, subject: &str, job: &Job) -> Option<Answer> {
    let status = job.status();
    prompt::heading(ui, &format!("Reflecting {subject}"));
    ui.horizontal(|ui| {
        ui.spinner();
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            ui.label(status.step);
            ui.add(egui::Label::new(RichText::new(status.detail).color(theme::MUTED)).truncate());
        });
    });
    ui.weak("You will see the changes before any file is written. The first time, cargo checks Bevy too, which takes some minutes.");
    prompt::buttons(ui, &[("Cancel", Answer::Close)])
}

fn wide_heading(ui: &mut Ui, title: &str, width: f32) {
    prompt::heading(ui, title);
    ui.set_width(width);
}

fn list_height(ui: &Ui) -> f32 {
    TALLEST_LIST
        .min(ui.ctx().content_rect().height() - 360.0)
        .max(80.0)
}

fn show_review(
    ui: &mut Ui,
    subject: &str,
    Review { proposal, listing }: &mut Review,
    width: f32,
) -> Option<Answer> {
    wide_heading(ui, &format!("Reflect {subject}?"), width);
    ui.label(proposal.report.count());
    listing.show(ui, list_height(ui));
    if proposal.report.is_empty() {
        return prompt::buttons(ui, &[("Close", Answer::Close)]);
    }
    match &proposal.risk {
        Some(risk) => {
            prompt::warning(
                ui,
                &format!("Git could not take this back by itself: {risk}."),
            );
            prompt::buttons(
                ui,
                &[("Cancel", Answer::Close), ("Write anyway", Answer::Write)],
            )
        }
        None => prompt::buttons(ui, &[("Write", Answer::Write), ("Cancel", Answer::Close)]),
    }
}

fn show_failure(ui: &mut Ui, why: &str, width: f32) -> Option<Answer> {
    const TITLE: &str = "No file was changed";
    let (cause, output) = why.split_once("\n\n").unzip();
    match output {
        Some(_) => wide_heading(ui, TITLE, width),
        None => prompt::heading(ui, TITLE),
    }
    prompt::warning(ui, &format!("Could not go on: {}", cause.unwrap_or(why)));
    if let Some(output) = output {
        let area = prompt::scrolling("errors", list_height(ui)).hscroll(true);
        area.show(ui, |ui| {
            ui.add(
                egui::Label::new(RichText::new(output).monospace())
                    .extend()
                    .selectable(true),
            )
        });
    }
    prompt::buttons(
        ui,
        &[("Try again", Answer::TryAgain), ("Close", Answer::Close)],
    )
}
