//! Laying a document out as text.

use super::document::{
    Document, EMBEDDED_ASSETS, Entry, FORMAT_VERSION, MODEL_EDIT_MARK, PartEdit, VERSION_LINE,
};

/// How far in a component's key stands, and a resource's. Values are encoded to match.
pub const COMPONENT_INDENT: &str = "        ";
pub const RESOURCE_INDENT: &str = "    ";

impl Document {
    pub fn to_text(&self) -> String {
        let mut out = format!("{VERSION_LINE}{FORMAT_VERSION}\n(\n  resources: {{\n");
        // Growing by doubling would take up to twice the memory.
        let entries = self.entities.iter().flat_map(|entity| &entity.components);
        out.reserve(
            64 * self.entities.len()
                + entries
                    .map(|entry| entry.type_path.len() + entry.text.len() + 16)
                    .sum::<usize>(),
        );
        push_entries(&mut out, RESOURCE_INDENT, &self.resources);
        if !self.assets.is_empty() {
            out += &format!("    \"{EMBEDDED_ASSETS}\": {{\n");
            for (id, asset) in &self.assets {
                out += &format!("      \"{id}\": {{\n");
                push_entries(&mut out, COMPONENT_INDENT, asset);
                out += "      },\n";
            }
            out += "    },\n";
        }
        out += "  },\n  entities: {\n";
        for entity in &self.entities {
            out += &format!("    {}: (\n      components: {{\n", entity.id);
            push_entries(&mut out, COMPONENT_INDENT, &entity.components);
            out += "      },\n    ),\n";
        }
        out += "  },\n)\n";
        if !self.model_edits.is_empty() {
            out +=
                "// Edits made inside models. Plain Bevy passes over them; Vantage applies them.\n";
            let edits: String = self.model_edits.iter().map(part_edit).collect();
            out.extend(
                format!("[\n{edits}]")
                    .split('\n')
                    .flat_map(|line| [MODEL_EDIT_MARK, line, "\n"]),
            );
        }
        out
    }
}

fn quoted(text: &str) -> String {
    match text
        .bytes()
        .any(|byte| matches!(byte, b'"' | b'\\' | ..b' ' | 0x7F..))
    {
        true => ron::to_string(text).unwrap_or_default(),
        false => format!("\"{text}\""),
    }
}

fn push_entries(out: &mut String, indent: &str, entries: &[Entry]) {
    for entry in entries {
        out.extend([indent, &quoted(&entry.type_path), ": ", &entry.text, ",\n"]);
    }
}

fn part_edit(edit: &PartEdit) -> String {
    let mut out = format!(
        "    (\n      model: {},\n      part: {},\n",
        edit.model,
        quoted(&edit.part)
    );
    if edit.is_deleted {
        out += "      deleted: true,\n";
    }
    if !edit.components.is_empty() {
        out += "      components: {\n";
        push_entries(&mut out, COMPONENT_INDENT, &edit.components);
        out += "      },\n";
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
