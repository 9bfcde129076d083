//! Laying a document out as text.

use super::{
    comments::{Comment, Comments, Place},
    document::{
        Document, EMBEDDED_ASSETS, Entry, FORMAT_VERSION, LARGEST_FILE, PartEdit, TRAILER_MARK,
        TRAILER_TITLES, VERSION_LINE,
    },
    syntax::Parser,
};
use std::fmt::Write;

/// How far in a component's key stands, and a resource's. Values are encoded to match.
pub const COMPONENT_INDENT: &str = "        ";
pub const RESOURCE_INDENT: &str = "    ";

/// A file's entities as text. They are written as they come, since they are most of its weight.
#[derive(Default)]
pub struct WrittenEntities(String);

impl WrittenEntities {
    pub fn push(&mut self, id: u64, components: &[Entry], comments: &Comments) {
        let out = &mut self.0;
        push_comments(out, "    ", comments, &Place::Above);
        write!(out, "    {id}: (\n      components: {{\n").ok();
        push_entries(out, COMPONENT_INDENT, components, comments);
        *out += "      },\n    ),\n";
    }

    /// Makes room for the rest, if they are like these. Doubling would take up to twice the memory.
    pub fn expect(&mut self, written: usize, in_all: usize) {
        let rest = (self.0.len() / written.max(1) + 1).saturating_mul(in_all - written);
        if self.0.capacity() - self.0.len() < rest / 2 {
            self.0
                .reserve_exact((rest + rest / 16).min(LARGEST_FILE as usize));
        }
    }
}

impl Document {
    /// A file that needs nothing of the latest format stays open to earlier releases.
    fn needs_latest_format(&self) -> bool {
        !self.image_settings.is_empty() || self.model_edits.iter().any(|edit| edit.id.is_some())
    }

    /// The whole file, in which `entities` stand for the document's own.
    pub fn around(&self, WrittenEntities(mut entities): WrittenEntities) -> String {
        let version = if self.needs_latest_format() {
            FORMAT_VERSION
        } else {
            1
        };
        let mut out = format!("{VERSION_LINE}{version}\n");
        push_comments(&mut out, "", &self.comments, &Place::Above);
        for (name, _) in self.extensions.iter_names() {
            out += &format!("#![enable({})]\n", name.to_lowercase());
        }
        out += "(\n  resources: {\n";
        push_entries(&mut out, RESOURCE_INDENT, &self.resources, &self.comments);
        if !self.assets.is_empty() {
            out += &format!("    \"{EMBEDDED_ASSETS}\": {{\n");
            for asset in &self.assets {
                push_comments(&mut out, "      ", &asset.comments, &Place::Above);
                out += &format!("      \"{}\": {{\n", asset.id);
                push_entries(&mut out, COMPONENT_INDENT, &asset.entries, &asset.comments);
                out += "      },\n";
            }
            out += "    },\n";
        }
        out += "  },\n  entities: {\n";
        entities.reserve_exact(out.len() + 64);
        entities.insert_str(0, &out);
        let mut out = entities;
        push_comments(&mut out, "    ", &self.comments, &Place::AfterEntities);
        out += "  },\n)\n";
        push_comments(&mut out, "", &self.comments, &Place::AtTheEnd);
        self.push_trailer(&mut out);
        out
    }

    fn push_trailer(&self, out: &mut String) {
        if self.model_edits.is_empty() && self.image_settings.is_empty() {
            return;
        }
        let [first, latest] = TRAILER_TITLES;
        out.extend([
            if self.needs_latest_format() {
                latest
            } else {
                first
            },
            "\n",
        ]);
        let settings = self.image_settings.iter().map(|(path, settings)| {
            format!("    (image: {}, settings: {settings}),\n", quoted(path))
        });
        let edits: String = self
            .model_edits
            .iter()
            .map(part_edit)
            .chain(settings)
            .collect();
        out.extend(
            format!("[\n{edits}]")
                .split('\n')
                .flat_map(|line| [TRAILER_MARK, line, "\n"]),
        );
    }
}

pub fn quoted(text: &str) -> String {
    let mut out = String::new();
    push_quoted(&mut out, text);
    out
}

fn push_quoted(out: &mut String, text: &str) {
    match text
        .bytes()
        .any(|byte| matches!(byte, b'"' | b'\\' | ..b' ' | 0x7F..))
    {
        true => *out += &ron::to_string(text).unwrap_or_default(),
        false => out.extend(["\"", text, "\""]),
    }
}

fn push_comment(out: &mut String, indent: &str, Comment { text, .. }: &Comment) {
    // One that the end of the file cut off would swallow whatever follows it now.
    match Parser::new(&format!("{text}\n.")).peek() {
        Some(_) => out.extend([indent, text, "\n"]),
        None => out.extend(text.lines().flat_map(|line| [indent, "// ", line, "\n"])),
    }
}

fn push_comments(out: &mut String, indent: &str, comments: &Comments, place: &Place) {
    for comment in comments.0.iter().filter(|each| each.place == *place) {
        push_comment(out, indent, comment);
    }
}

fn push_entries(out: &mut String, indent: &str, entries: &[Entry], comments: &Comments) {
    let position_of = |path: &str| entries.iter().position(|entry| entry.type_path == path);
    let end = entries.len();
    // The comments of an entry that is gone go last. Text that was kept still has its own.
    let position = |comment: &Comment| match &comment.place {
        Place::InEntry(path) => match position_of(path) {
            Some(at) if entries.get(at)?.text.contains(&comment.text) => None,
            at => at.or(Some(end)),
        },
        Place::AtEntry(path) => position_of(path).or(Some(end)),
        Place::AfterEntries => Some(end),
        Place::Above | Place::AfterEntities | Place::AtTheEnd => None,
    };
    let push_those_at = |out: &mut String, at| {
        for comment in comments.0.iter().filter(|each| position(each) == Some(at)) {
            push_comment(out, indent, comment);
        }
    };
    for (at, entry) in entries.iter().enumerate() {
        push_those_at(out, at);
        *out += indent;
        push_quoted(out, &entry.type_path);
        out.extend([": ", &entry.text, ",\n"]);
    }
    push_those_at(out, end);
}

fn part_edit(edit: &PartEdit) -> String {
    let mut out = String::new();
    push_comments(&mut out, "    ", &edit.comments, &Place::Above);
    out += &format!(
        "    (\n      model: {},\n      part: {},\n",
        edit.model,
        quoted(&edit.part)
    );
    if let Some(id) = edit.id {
        out += &format!("      id: {id},\n");
    }
    if edit.is_deleted {
        out += "      deleted: true,\n";
    }
    let mut components = String::new();
    push_entries(
        &mut components,
        COMPONENT_INDENT,
        &edit.components,
        &edit.comments,
    );
    if !components.is_empty() {
        out += &format!("      components: {{\n{components}      }},\n");
    }
    if !edit.without.is_empty() {
        let paths: Vec<_> = edit.without.iter().map(|path| quoted(path)).collect();
        out += &format!("      without: [{}],\n", paths.join(", "));
    }
    if !edit.children.is_empty() {
        out += &format!("      children: {:?},\n", edit.children);
    }
    out + "    ),\n"
}
