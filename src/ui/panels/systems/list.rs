//! The list of systems, of which only the rows in sight are laid out.

use super::{
    Request,
    listing::{Filter, Heading, Listing, Row},
};
use crate::{
    host::wrapping::SystemIndex,
    systems::{
        catalog::{Catalog, Untimed},
        costs::{Costs, PERIODS},
        observers::ObserverEntry,
        switching,
    },
    ui::{
        kit::{
            theme::{self, icon},
            widgets,
        },
        shell::systems_view::{Link, SystemsView, Tab},
    },
};
use bevy::prelude::World;
use bevy_egui::egui::{
    self, Align2, Color32, Rangef, Rect, Response, Sense, Ui, WidgetInfo, WidgetType, pos2, vec2,
};

/// Seconds between two sortings, and for which the last move of the pointer puts them off.
const REFRESH: f64 = 0.5;
const AIMING: f32 = 3.0;
const FIGURE_WIDTH: f32 = 66.0;
const BAR_WIDTH: f32 = 3.0;
const NARROWEST_WITH_GRAPH: f32 = 560.0;

#[derive(Default)]
pub struct List {
    pub(super) filter: Filter,
    listing: Listing,
    listed_for: (Filter, usize),
    listed_at: f64,
    /// In the last frame.
    pub rows_laid_out: usize,
}

/// The parts of a row.
struct Cells {
    whole: Rect,
    name: Rect,
    graph: Option<Rect>,
    figures: [Rect; 3],
}

impl List {
    pub(super) fn show(&mut self, ui: &mut Ui, world: &World) -> Option<Request> {
        self.refresh(ui, world);
        ui.spacing_mut().item_spacing.y = 0.0;
        self.column_titles(ui, world.resource());
        if self.listing.rows.is_empty() {
            let next_step = match self.listing.left_out {
                0 => "Clear the search to see them all.".into(),
                count => format!("Libraries and the engine have {count} that do. Tick them above."),
            };
            widgets::empty_state(ui, icon::MAGNIFYING_GLASS, "No system matches", &next_step);
            return None;
        }
        let (mut request, rows) = (None, &self.listing.rows);
        let area = egui::ScrollArea::vertical().id_salt((self.filter.by_cost, &self.filter.text));
        area.auto_shrink(false)
            .show_rows(ui, theme::ROW, rows.len(), |ui, in_sight| {
                self.rows_laid_out = in_sight.len();
                for (position, row) in in_sight
                    .clone()
                    .zip(rows.get(in_sight).into_iter().flatten())
                {
                    let cells = Cells::next(ui, theme::ROW);
                    // It is a long way from a name to its figures.
                    if position % 2 == 1 {
                        ui.painter().rect_filled(
                            cells.whole,
                            0,
                            theme::PANEL.lerp_to_gamma(theme::RAISED, 0.4),
                        );
                    }
                    match row {
                        Row::Heading(heading) if heading_row(ui, &cells, heading).clicked() => {
                            let toggled = &mut self.filter.toggled;
                            match toggled.iter().position(|it| *it == heading.group) {
                                Some(at) => drop(toggled.swap_remove(at)),
                                None => toggled.push(heading.group),
                            }
                        }
                        Row::Heading(_) => {}
                        Row::Sets(names) => sets_row(ui, &cells, names),
                        Row::Observer(observer) => observer_row(ui, &cells, observer),
                        Row::System { system, depth } => {
                            request =
                                system_row(ui, &cells, world, *system, *depth).or(request.take());
                        }
                    }
                }
            });
        request
    }

    fn refresh(&mut self, ui: &Ui, world: &World) {
        let view = world.resource::<SystemsView>();
        (self.filter.by_cost, self.filter.only_off) = (view.tab == Tab::ByCost, view.only_off);
        if self.filter.text != self.listed_for.0.text {
            self.filter.toggled.clear();
        }
        let wanted = (self.filter.clone(), world.resource::<Catalog>().revision);
        let now = ui.input(|input| input.time);
        // A row must not move from under a pointer that is making for it.
        let is_aiming = ui.input(|input| input.pointer.time_since_last_movement() < AIMING);
        let is_held = self.filter.by_cost && is_aiming && ui.rect_contains_pointer(ui.max_rect());
        if wanted != self.listed_for || now - self.listed_at > REFRESH && !is_held {
            self.listing = Listing::of(world, &self.filter);
            (self.listed_for, self.listed_at) = (wanted, now);
        }
    }

    fn column_titles(&self, ui: &mut Ui, costs: &Costs) {
        let cells = Cells::next(ui, 18.0);
        let title = |at, align, text: &str| {
            ui.painter()
                .text(at, align, text, theme::small(), theme::MUTED)
        };
        let note = match self.listing.left_out {
            _ if costs.is_empty() => "Times appear once the game runs.".into(),
            0 => String::new(),
            count => format!("{count} of the libraries' and the engine's are left out"),
        };
        title(cells.indented(0).left_center(), Align2::LEFT_CENTER, &note);
        let span = format!("Last {:.0} s", costs.seconds().max(1.0));
        cells
            .graph
            .map(|rect| title(rect.right_center(), Align2::RIGHT_CENTER, &span));
        for (rect, text) in cells
            .figures
            .iter()
            .zip(["Mean ms", "Worst ms", "Runs/frame"])
        {
            title(rect.right_center(), Align2::RIGHT_CENTER, text);
        }
    }
}

impl Cells {
    fn next(ui: &mut Ui, height: f32) -> Self {
        let (_, whole) = ui.allocate_space(vec2(ui.available_width(), height));
        let mut name = whole.with_max_x(whole.right() - 2.0 * theme::PADDING);
        let mut cut = |width: f32| {
            let cell;
            (name, cell) = name.split_left_right_at_x(name.right() - width);
            cell
        };
        let mut figures = [(); 3].map(|()| cut(FIGURE_WIDTH));
        figures.reverse();
        let graph =
            (whole.width() >= NARROWEST_WITH_GRAPH).then(|| cut(BAR_WIDTH * PERIODS as f32));
        Self {
            whole,
            name,
            graph,
            figures,
        }
    }

    fn indented(&self, depth: u8) -> Rect {
        self.name
            .with_min_x(self.name.left() + theme::PADDING + f32::from(depth) * theme::INDENT)
    }

    /// An icon's place, and then a name with a note.
    fn paint_name(&self, ui: &Ui, depth: u8, [name, note]: [(&str, Color32); 2]) {
        let room = self.indented(depth).shrink2(vec2(4.0, 0.0));
        let (end, _) = widgets::paint_text(ui, room.with_min_x(room.left() + 16.0), name.0, name.1);
        widgets::paint_text(ui, room.with_min_x(end + 10.0), note.0, note.1);
    }

    fn icon_at(&self, depth: u8) -> egui::Pos2 {
        self.indented(depth).left_center() + vec2(7.0, 0.0)
    }

    fn paint_icon(&self, ui: &Ui, depth: u8, icon: &str) {
        ui.painter().text(
            self.icon_at(depth),
            Align2::CENTER_CENTER,
            icon,
            theme::body(),
            theme::MUTED,
        );
    }

    fn paint_figures(&self, ui: &Ui, figures: impl IntoIterator<Item = String>, color: Color32) {
        for (rect, text) in self.figures.iter().zip(figures) {
            ui.painter().text(
                rect.right_center(),
                Align2::RIGHT_CENTER,
                text,
                theme::body(),
                color,
            );
        }
    }
}

fn figure(seconds: f32) -> String {
    format!("{:.3}", seconds * 1e3)
}

fn heading_row(ui: &Ui, cells: &Cells, heading: &Heading) -> Response {
    let response = ui.interact(cells.whole, ui.id().with(heading.group), Sense::CLICK);
    response
        .widget_info(|| WidgetInfo::labeled(WidgetType::CollapsingHeader, true, &heading.title));
    let fill = if response.hovered() {
        theme::FIELD
    } else {
        theme::RAISED
    };
    ui.painter()
        .rect_filled(cells.whole.shrink2(vec2(0.0, 0.5)), 0, fill);
    cells.paint_icon(ui, 0, widgets::caret(heading.is_open));
    let count = heading.count.to_string();
    cells.paint_name(
        ui,
        0,
        [(&heading.title, theme::STRONG), (&count, theme::FAINT)],
    );
    cells.paint_figures(
        ui,
        (heading.mean > 0.0).then(|| figure(heading.mean)),
        theme::MUTED,
    );
    response
}

fn sets_row(ui: &Ui, cells: &Cells, names: &str) {
    let response = ui.interact(cells.whole, ui.next_auto_id().with("sets"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, names));
    cells.paint_icon(ui, 1, icon::BRACKETS_CURLY);
    cells.paint_name(ui, 1, [(names, theme::MUTED), ("", theme::MUTED)]);
}

fn observer_row(ui: &Ui, cells: &Cells, observer: &ObserverEntry) {
    let note = match observer.count {
        1 => format!("{} · not timed", observer.trigger),
        count => format!("{} ×{count} · not timed", observer.trigger),
    };
    let response = ui.interact(cells.whole, ui.id().with(&observer.path), Sense::hover());
    response.widget_info(|| {
        WidgetInfo::labeled(
            WidgetType::Label,
            true,
            format!("{}: {note}", observer.name),
        )
    });
    widgets::paint_row_background(ui, cells.whole, false, response.hovered());
    cells.paint_icon(ui, 1, icon::LIGHTNING);
    cells.paint_name(
        ui,
        1,
        [(&observer.name, theme::TEXT), (&note, theme::MUTED)],
    );
    response.on_hover_ui_at_pointer(|ui| {
        ui.monospace(&observer.path);
        ui.weak(Untimed::Observer.reason());
    });
}

fn system_row(
    ui: &Ui,
    cells: &Cells,
    world: &World,
    index: SystemIndex,
    depth: u8,
) -> Option<Request> {
    let (catalog, costs) = (world.resource::<Catalog>(), world.resource::<Costs>());
    let system = catalog.system(index)?;
    let (id, is_selected) = (
        ui.id().with(index),
        world.resource::<SystemsView>().system == Some(index),
    );
    let response = ui.interact(cells.whole, id, Sense::CLICK);
    let standing = catalog.standing(index, costs);
    response.widget_info(|| WidgetInfo {
        current_text_value: standing.clone(),
        ..WidgetInfo::selected(WidgetType::Button, true, is_selected, &system.name)
    });
    widgets::paint_row_background(ui, cells.whole, is_selected, response.contains_pointer());

    let schedule = (depth == 0).then(|| catalog.schedule_name(system));
    let note = Vec::from_iter(schedule.into_iter().chain(standing.as_deref())).join(" · ");
    let [color, note_color] = match system.is_off() {
        true => [theme::WARNING; 2],
        false if standing.is_some() => {
            [theme::MUTED, theme::FAINT.lerp_to_gamma(theme::MUTED, 0.5)]
        }
        false => [theme::TEXT, theme::FAINT],
    };
    cells.paint_name(ui, depth, [(&system.name, color), (&note, note_color)]);
    if let Some(cost) = costs.of(index) {
        let runs = format!("{:.2}", cost.runs_per_frame)
            .trim_end_matches(".00")
            .into();
        cells.paint_figures(ui, [figure(cost.mean), figure(cost.worst), runs], color);
        cells.graph.inspect(|rect| {
            paint_graph(
                ui,
                *rect,
                costs.graph(index),
                cost.worst,
                theme::party(system.party),
            )
        });
    }

    let refusal = switching::refusal(system);
    let (glyph, verb) = match refusal {
        Some(_) => (icon::LOCK_SIMPLE, "Switch off"),
        None if system.is_off() => (icon::SQUARE, "Switch on"),
        None => (icon::CHECK_SQUARE, "Switch off"),
    };
    let name = format!("{verb} {}", system.name);
    let switch = widgets::row_button(ui, id.with("switch"), cells.icon_at(depth), glyph, &name);
    let response = response.on_hover_ui_at_pointer(|ui| {
        ui.monospace(&system.path);
        standing.iter().for_each(|it| drop(ui.weak(it)));
    });
    if switch.on_hover_text(refusal.unwrap_or(&name)).clicked() {
        return Some(Request::Switch {
            system: index,
            is_on: system.is_off(),
        });
    }
    response.clicked().then_some(match is_selected {
        true => Request::ClosePage,
        false => Request::Follow(Link::System(index)),
    })
}

fn paint_graph(
    ui: &Ui,
    rect: Rect,
    bars: impl ExactSizeIterator<Item = f32>,
    highest: f32,
    color: Color32,
) {
    let (rect, count) = (rect.shrink2(vec2(0.0, 4.0)), bars.len());
    for (position, seconds) in bars.enumerate().filter(|(_, seconds)| *seconds > 0.0) {
        let left = rect.right() - (count - position) as f32 * BAR_WIDTH;
        let height = (rect.height() * seconds / highest).max(1.0);
        let xs = Rangef::new(left, left + BAR_WIDTH - 1.0);
        let bar = Rect::from_min_max(
            pos2(xs.min, rect.bottom() - height),
            pos2(xs.max, rect.bottom()),
        );
        ui.painter().rect_filled(bar, 0, color.gamma_multiply(0.75));
    }
}
