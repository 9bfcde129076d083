//! The file of kept tweaks: one line for each.

use super::address::Address;
use crate::scene::{error::SceneError, syntax::Parser};

const VERSION_LINE: &str = "// Vantage tweaks format ";
const VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq)]
pub struct Tweak {
    pub address: Address,
    /// As RON.
    pub value: String,
}

pub fn read(bytes: &[u8]) -> Result<Vec<Tweak>, SceneError> {
    let text = crate::text::decode(bytes).replace("\r\n", "\n");
    let mut parser = Parser::new(&text);
    let version = text
        .lines()
        .next()
        .and_then(|line| line.strip_prefix(VERSION_LINE)?.trim().parse::<u64>().ok());
    if let Some(newer) = version.filter(|version| *version > VERSION) {
        return Err(parser.error(format!("tweaks format {newer} needs a newer Vantage")));
    }
    let mut tweaks = Vec::new();
    parser.each(['[', ']'], |parser| {
        let (mut address, mut value) = (Address::default(), None);
        parser.fields(|parser, field| match field {
            "entity" => parser.each(['[', ']'], |parser| {
                parser.string().map(|name| address.entity.push(name))
            }),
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

pub fn write<'t>(tweaks: impl Iterator<Item = &'t Tweak>) -> String {
    let quoted = |text: &String| ron::to_string(text).unwrap_or_default();
    let lines = tweaks.map(|Tweak { address, value }| {
        let names: Vec<_> = address.entity.iter().map(quoted).collect();
        let owner = match names.is_empty() {
            true => format!("resource: {}", quoted(&address.component)),
            false => format!(
                "entity: [{}], component: {}",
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
            "  ({owner}{asset}, field: {}, value: {value}),\n",
            quoted(&address.field)
        )
    });
    format!(
        "{VERSION_LINE}{VERSION}\n[\n{}]\n",
        lines.collect::<String>()
    )
}
