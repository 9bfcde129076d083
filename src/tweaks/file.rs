//! The file of kept tweaks: one line for each.

use super::address::Address;
use crate::{
    files::rewriting::{Fate, FileText, LIST, STRUCT, Sequence},
    index::describe::Naming,
    platform,
    scene::{error::SceneError, syntax::Parser},
};
use std::{io, path::Path};

const VERSION_LINE: &str = "// Vantage tweaks format ";
const VERSION: u64 = 2;
/// A file keeps the first format until a tweak in it needs the present labels.
const FIRST_VERSION: u64 = 1;
const PRESENT_LABELS: &str = "2";

#[derive(Clone, Debug, PartialEq)]
pub struct Tweak {
    pub address: Address,
    /// As RON.
    pub value: String,
}

/// The file as it is on disk just now.
#[derive(Default)]
pub struct TweakFile {
    /// Where several set one field, the last wins.
    pub tweaks: Vec<Tweak>,
    /// `None` if there is no file.
    source: Option<FileText>,
}

/// What is to change in a file.
pub struct Amendments {
    /// One for each tweak that it has.
    pub fates: Vec<Fate>,
    pub appended: Vec<Tweak>,
}

impl TweakFile {
    pub fn read(path: &Path) -> Result<Self, SceneError> {
        let source = match platform::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            bytes => FileText::decode(&bytes?),
        };
        Ok(Self {
            tweaks: parse(&source.text)?,
            source: Some(source),
        })
    }

    pub fn exists(&self) -> bool {
        self.source.is_some()
    }

    /// Writes the file anew with no other change, and returns the tweaks that it then holds.
    pub fn amend(&self, path: &Path, amendments: Amendments) -> Result<Vec<Tweak>, SceneError> {
        let none = FileText::default();
        let source = self.source.as_ref().unwrap_or(&none);
        let mut text = source.text.clone();
        if !text.starts_with(VERSION_LINE) {
            text.insert_str(0, &format!("{VERSION_LINE}{FIRST_VERSION}\n"));
        }
        if amendments
            .appended
            .iter()
            .any(|tweak| tweak.address.naming == Naming::Present)
        {
            text = text.replacen(
                &format!("{VERSION_LINE}{FIRST_VERSION}"),
                &format!("{VERSION_LINE}{VERSION}"),
                1,
            );
        }
        if source.is_blank() {
            text = format!("{}\n[\n]\n", text.trim_end());
        }
        let mut list = Sequence::parse(&text, LIST)?;
        for (item, fate) in list.items.iter_mut().zip(amendments.fates) {
            item.fate = match fate {
                Fate::Becomes(_) => {
                    let mut fields = Sequence::parse(item.value, STRUCT)?;
                    fields.decide("value", &fate);
                    Fate::Becomes(fields.rewritten())
                }
                fate => fate,
            };
        }
        list.appended = amendments.appended.iter().map(spell).collect();
        let text = list.rewritten();
        // A file that could not be read again must not replace one that can.
        let tweaks = parse(&text)?;
        if text != source.text {
            platform::write(path, &source.encode(&text))?;
        }
        Ok(tweaks)
    }
}

fn parse(text: &str) -> Result<Vec<Tweak>, SceneError> {
    let mut parser = Parser::new(text);
    let version = text
        .lines()
        .next()
        .and_then(|line| line.strip_prefix(VERSION_LINE)?.trim().parse::<u64>().ok());
    if let Some(newer) = version.filter(|version| *version > VERSION) {
        return Err(parser.error(format!("tweaks format {newer} needs a newer Vantage")));
    }
    let mut tweaks = Vec::new();
    if parser.peek().is_none() {
        return Ok(tweaks);
    }
    parser.each(['[', ']'], |parser| {
        let (mut address, mut value) = (Address::default(), None);
        parser.fields(|parser, field| match field {
            "entity" => parser.each(['[', ']'], |parser| {
                parser.string().map(|name| address.entity.push(name))
            }),
            "labels" => match parser.skip()? {
                PRESENT_LABELS => {
                    address.naming = Naming::Present;
                    Ok(())
                }
                other => Err(parser.error(format!(
                    "`labels` can only be {PRESENT_LABELS}, not {other}"
                ))),
            },
            "component" | "resource" => parser.string().map(|path| address.component = path),
            "asset" => parser.string().map(|path| address.asset = Some(path)),
            "field" => parser.string().map(|path| address.field = path),
            "value" => parser.skip().map(|text| value = Some(text.into())),
            other => Err(parser.error(format!("a tweak has no `{other}`"))),
        })?;
        tweaks.push(Tweak {
            address,
            value: value.ok_or_else(|| parser.error("this tweak has no `value`"))?,
        });
        Ok(())
    })?;
    parser.end().map(|()| tweaks)
}

fn spell(Tweak { address, value }: &Tweak) -> String {
    let quoted = |text: &String| ron::to_string(text).unwrap_or_default();
    let names: Vec<_> = address.entity.iter().map(quoted).collect();
    let labels = match address.naming {
        Naming::Former => String::new(),
        Naming::Present => format!(", labels: {PRESENT_LABELS}"),
    };
    let owner = match names.is_empty() {
        true => format!("resource: {}", quoted(&address.component)),
        false => format!(
            "entity: [{}]{labels}, component: {}",
            names.join(", "),
            quoted(&address.component)
        ),
    };
    let asset = address
        .asset
        .as_ref()
        .map(|asset| format!(", asset: {}", quoted(asset)))
        .unwrap_or_default();
    format!(
        "({owner}{asset}, field: {}, value: {value})",
        quoted(&address.field)
    )
}
